title: {en: "Measles by age (simulated counts, assumed contacts)", id: "Campak menurut umur (data simulasi, kontak asumsi)"}
model: seir
time_unit: day
groups: [0-4, 5-14, 15-29, 30+]
sizes: [8, 16, 24, 52]                  # ASSUMED shares of N; or a table of ages and people
contacts: contacts.csv                  # ASSUMED; put a survey's matrix here, in any age bands
stages: {E: 2}
data: {file: cases.csv}
observe:
  cases:
    incidence: onset
    by: age                             # the column that holds the ages
    reporting: 0.3                      # ASSUMED
    label: {en: Cases, id: Kasus}
parameters:
  N: 200000
  sigma: 1/6
  gamma: 1/6
  beta:
    prior: lognormal(0.17, 0.2)
    description: {en: infections for each contact, id: penularan per kontak}
  s0:
    by_group: ["uniform(0, 0.6)", "uniform(0, 0.6)", "uniform(0, 0.6)", "uniform(0, 0.6)"]
    unit: share
    description: {en: susceptible at the start, id: rentan pada awalnya}
  I0:
    prior: loguniform(0.1, 100)
    description: {en: infectious in each group at the start, id: infeksius di tiap kelompok pada awalnya}
initial: {S: s0 * N, I: I0, R: N - S - I}
horizon: 280
scenarios:
  under_five:
    label: {en: "Campaign at ages 0-4", id: "Kampanye umur 0-4"}
    pulses: {campaign: {from: S_0to4, to: R, share: 0.8, at: 2025-02-17}}
  school:
    label: {en: "Campaign at ages 5-14", id: "Kampanye umur 5-14"}
    pulses: {campaign: {from: S_5to14, to: R, share: 0.8, at: 2025-02-17}}
notes:
  en: >-
    The counts are simulated from this model, and describe no real place. The truth is beta = 0.17, I0 = 2,
    a dispersion of 0.05, and susceptible shares of 0.3, 0.16, 0.06 and 0.02. The contacts, the sizes, the
    reporting and the campaigns are assumed, and come from no survey.
  id: >-
    Data ini disimulasikan dari model ini, dan tidak menggambarkan tempat mana pun. Nilai sebenarnya adalah beta = 0,17,
    I0 = 2, dispersi 0,05, serta proporsi rentan 0,3, 0,16, 0,06, dan 0,02. Kontak, ukuran kelompok, pelaporan, dan
    kampanyenya adalah asumsi, bukan hasil survei.
