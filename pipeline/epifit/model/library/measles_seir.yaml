title: {en: Measles SEIR with immunisation and MR vaccine, id: SEIR campak dengan imunisasi dan vaksin MR}
description:
  en: >-
    Immunisation at birth, and a vaccine given at any age. The paper names no time unit, so a study
    should set its own.
  id: >-
    Imunisasi saat lahir dan vaksin yang diberikan pada segala umur. Makalahnya tidak menyebut satuan
    waktu, sehingga studi sebaiknya menetapkannya sendiri.
citation: >-
  Sihotang, Simbolon, Hartiny, Tindaon and Sinaga (2019), Analisis Kestabilan Model SEIR Penyebaran
  Penyakit Campak dengan Pengaruh Imunisasi dan Vaksin MR.
time_unit: day
compartments:
  S: {en: susceptible, id: rentan}
  E: {en: latent, id: laten}
  I: {en: infectious, id: infeksius}
  R: {en: immune, id: kebal}
infected: [E, I]
parameters:  # the paper's values; with N = 1 the compartments are shares
  N: {value: 1, unit: people, description: {en: population, id: jumlah penduduk}}
  mu: {value: 0.1, unit: 1/time, description: {en: birth and death rate, id: laju kelahiran dan kematian}}
  beta: {value: 0.8, unit: 1/time, description: {en: transmission rate, id: laju penularan}}
  sigma: {value: 0.1, unit: 1/time, description: {en: rate of becoming infectious, id: laju menjadi infeksius}}
  delta: {value: 0.04, unit: 1/time, description: {en: recovery rate, id: laju kesembuhan}}
  gamma: {value: 0.5, unit: 1/time, description: {en: MR vaccination rate, id: laju vaksinasi MR}}
  p: {value: 0.1, unit: share, description: {en: newborns immunised, id: bayi yang diimunisasi}}
flows:
  birth: {to: S, rate: (1 - p) * mu * N}
  immunised_birth: {to: R, rate: p * mu * N}
  infection: {from: S, to: E, rate: beta * S * I / N}
  onset: {from: E, to: I, per_capita: sigma}
  recovery: {from: I, to: R, per_capita: delta}
  vaccination: {from: [S, E, I], to: R, per_capita: gamma}
  death: {from: [S, E, I, R], per_capita: mu}
initial: {S: 0.8 * N, E: 0.1 * N, I: 0.1 * N}
controls:
  p: {range: [0, 1], label: {en: Newborns immunised, id: Bayi yang diimunisasi}}
  gamma: {range: [0, 1], label: {en: MR vaccination rate, id: Laju vaksinasi MR}}
# What `epifit init` starts from, since the defaults do not describe a real population.
starting_values: {mu: 1/25550, sigma: 1/8, delta: 1/5, gamma: 0, p: 0}
