title: {en: "Measles in Consett, England, 1948", id: "Campak di Consett, Inggris, 1948"}
model: measles_seir
time_unit: week
data:
  file: cases.csv
  time: week
observe:
  cases:
    incidence: onset
    noise: negative_binomial
    dispersion: dispersion
    reporting: reporting
    label: {en: Reported cases, id: Kasus yang dilaporkan}
parameters:
  # Assumed: a life of 70 years, 8 days latent, 5 days infectious, and no vaccine.
  N: 38000
  mu: 1/3650
  sigma: 7/8
  delta: 7/5
  gamma: 0
  p: 0
  # Fitted. The prior for beta is the usual R0 of 12 to 18.
  beta: uniform(16.8, 25.2)
  s0:
    prior: loguniform(0.02, 0.5)
    unit: share
    description: {en: susceptible at the start, id: rentan pada awalnya}
  I0:
    prior: loguniform(0.01, 20)
    unit: people
    description: {en: infectious at the start, id: infeksius pada awalnya}
  reporting:
    prior: loguniform(0.01, 1)
    unit: share
    description: {en: cases reported, id: kasus yang dilaporkan}
  dispersion:
    prior: exponential(1)
    description: {en: dispersion of the counts, id: dispersi cacah}
initial: {S: s0 * N, I: I0, R: N - S - I}
seed: 1
notes:
  en: >-
    Weekly reports for weeks 1 to 42 of 1948, in a town of 38,000 (King, Ionides and Breto,
    Simulation-based Inference for Epidemiological Dynamics).

    Most people were already immune. The data determine R_start, the reproduction number as the
    outbreak began. R0 and the vaccination threshold come from the prior, which is the usual range
    of 12 to 18 for measles.
  id: >-
    Laporan mingguan untuk minggu 1 sampai 42 tahun 1948, di kota berpenduduk 38.000 (King, Ionides,
    dan Breto, Simulation-based Inference for Epidemiological Dynamics).

    Sebagian besar penduduk sudah kebal. Data menentukan R_start, yaitu bilangan reproduksi pada awal
    wabah. R0 dan ambang vaksinasi berasal dari prior, yaitu kisaran lazim 12 sampai 18 untuk campak.
