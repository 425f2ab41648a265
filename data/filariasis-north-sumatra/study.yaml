title: {en: Filariasis in North Sumatra, id: Filariasis di Sumatera Utara}
model: filariasis_seir_si
data:
  file: cases.csv
  time: year
observe:
  cases:
    prevalence: I_h
    noise: poisson
    label: {en: People with filariasis, id: Penderita filariasis}
parameters:
  # Assumed: a stable population, one mosquito a person, and no treatment.
  N: 14415049
  mu_h: 1/70
  A_h: mu_h * N
  A_v: mu_v * N
  alpha: 0
  theta: {value: 0, plausible: [0, 1/7]}  # infectious for life, or as long as adult worms live
  # Fitted.
  gamma: loguniform(1e-12, 1e-5)
  beta: lognormal(44, 0.5)
  delta: uniform(1, 2)
  mu_v: lognormal(40, 0.3)
  I0:
    prior: loguniform(20, 200)
    unit: people
    description: {en: infectious people in 2010, id: orang infeksius pada 2010}
initial: {S_h: N - 1.1 * I0, E_h: 0.1 * I0, I_h: I0, S_v: N, I_v: I0 * beta / mu_v}
scenarios:
  mass_treatment:
    label: {en: "Mass treatment, alpha = 0.2", id: "Pengobatan massal, alpha = 0,2"}
    start: 2020
    alpha: 0.2
  worms_die:
    label: {en: Infectious for 7 years, id: Infeksius selama 7 tahun}
    start: 2020
    theta: 1/7
  yearly_rounds:
    label: {en: "Yearly rounds at 65%", id: "Putaran tahunan 65%"}
    start: 2020
    pulses:  # a dose of DEC and albendazole kills 0.55 of adult worms (EPIFIL)
      treatment: {from: I_h, to: S_h, coverage: 0.65, share: 0.55, at: 2020, every: 1}
rounds:
  pulse: treatment
  coverage: [0.5, 0.65, 0.8]
  prevalence: I_h
  below: 14  # assumed: one in a million
  label: {en: the number of people with filariasis, id: jumlah penderita filariasis}
horizon: 25
seed: 1
notes:
  en: >-
    Only four years are known: 2010, 2015, 2016 and 2017. Their sources are in cases.csv, and the
    2010 figure may count new cases. The other years are left blank; to add them, type the health
    office's figures into cases.csv and run again.

    The data fix only the rate of growth, so beta, delta and mu_v return their priors. R0 hangs on
    the assumed infectious period, here a lifetime. Adult worms live about 7 years, so the study
    tests that too.

    A growing register may reflect case finding as much as transmission.

    The plan of rounds shows the method, and is no advice. It takes those on the register for carriers whom
    a dose can cure, but chronic swelling outlasts the worms, and most carriers are on no register. WHO's
    goal is under 1% with microfilariae, which only a survey can show; the goal here is assumed.
  id: >-
    Hanya empat tahun yang diketahui: 2010, 2015, 2016, dan 2017. Sumbernya ada di cases.csv, dan
    angka 2010 mungkin berupa kasus baru. Tahun lainnya dibiarkan kosong; untuk melengkapinya, isikan
    angka dinas kesehatan ke cases.csv lalu jalankan lagi.

    Data hanya menentukan laju pertumbuhan, sehingga beta, delta, dan mu_v kembali ke priornya. R0
    bergantung pada asumsi lama masa infeksius, di sini seumur hidup. Cacing dewasa hidup sekitar
    7 tahun, sehingga studi ini juga menguji lama itu.

    Daftar penderita yang bertambah bisa mencerminkan penemuan kasus, bukan hanya penularan.

    Rencana putaran ini memperagakan metode, dan bukan anjuran. Orang dalam daftar dianggap pembawa yang dapat
    disembuhkan obat, padahal pembengkakan kronis bertahan setelah cacing mati, dan kebanyakan pembawa tidak
    terdaftar. Sasaran WHO adalah mikrofilaria di bawah 1%, yang hanya dapat ditunjukkan survei; sasaran di sini asumsi.
