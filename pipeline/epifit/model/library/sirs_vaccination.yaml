title: {en: SIRS with vaccination, id: SIRS dengan vaksinasi}
description:
  en: Waning immunity, vaccination at any age and mass-action transmission. The defaults are illustrative.
  id: Kekebalan yang memudar, vaksinasi segala umur, dan penularan aksi massa. Nilai bawaan hanya ilustrasi.
citation: >-
  As stated in Setyowati, Penyebaran Penyakit Malaria Model SIRS-SI dengan Pengobatan, Vaksinasi dan
  Penyemprotan.
time_unit: day
compartments:
  S: {en: susceptible, id: rentan}
  I: {en: infectious, id: infeksius}
  R: {en: immune, id: kebal}
infected: [I]
parameters:  # illustrative values; the population settles at b / d
  b: {value: 4, unit: people/time, description: {en: births, id: kelahiran}}
  d: {value: 4e-5, unit: 1/time, description: {en: death rate, id: laju kematian}}
  beta: {value: 3e-6, unit: 1/person/time, description: {en: transmission coefficient, id: koefisien penularan}}
  mu: {value: 0.1, unit: 1/time, description: {en: recovery rate, id: laju kesembuhan}}
  gamma: {value: 1/365, unit: 1/time, description: {en: rate of losing immunity, id: laju hilangnya kekebalan}}
  p: {value: 0, unit: 1/time, description: {en: vaccination rate, id: laju vaksinasi}}
flows:
  birth: {to: S, rate: b}
  infection: {from: S, to: I, rate: beta * I * S}
  recovery: {from: I, to: R, per_capita: mu}
  vaccination: {from: S, to: R, per_capita: p}
  waning: {from: R, to: S, per_capita: gamma}
  death: {from: [S, I, R], per_capita: d}
initial: {S: b / d - 10, I: 10}
controls:
  p: {range: [0, inf], label: {en: Vaccination rate, id: Laju vaksinasi}}
# What `epifit init` starts from, so that births follow the population.
starting_values: {N: 100000, b: d * N}
