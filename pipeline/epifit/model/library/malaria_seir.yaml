title: {en: Malaria SEIR with vaccination at birth, id: SEIR malaria dengan vaksinasi saat lahir}
description:
  en: Malaria in people alone, with the mosquito folded into the transmission rate.
  id: Malaria pada manusia saja; peran nyamuk tercakup dalam laju penularan.
citation: Fuadi, Pemodelan Matematika Penyakit Malaria dengan Model SEIR.
time_unit: month
compartments:
  S: {en: susceptible, id: rentan}
  E: {en: latent, id: laten}
  I: {en: infectious, id: infeksius}
  R: {en: immune, id: kebal}
infected: [E, I]
parameters:  # the paper's values for Papua
  N: {value: 127720, unit: people, description: {en: population, id: jumlah penduduk}}
  mu: {value: 0.004, unit: 1/time, description: {en: birth and death rate, id: laju kelahiran dan kematian}}
  beta: {value: 0.083, unit: 1/time, description: {en: transmission rate, id: laju penularan}}
  delta: {value: 0.027, unit: 1/time, description: {en: rate of becoming infectious, id: laju menjadi infeksius}}
  epsilon: {value: 0.011, unit: 1/time, description: {en: recovery rate, id: laju kesembuhan}}
  rho: {value: 0, unit: share, description: {en: newborns vaccinated, id: bayi yang divaksinasi}}
flows:
  birth: {to: S, rate: (1 - rho) * mu * N}
  vaccinated_birth: {to: R, rate: rho * mu * N}
  infection: {from: S, to: E, rate: beta * S * I / N}
  onset: {from: E, to: I, per_capita: delta}
  recovery: {from: I, to: R, per_capita: epsilon}
  death: {from: [S, E, I, R], per_capita: mu}
initial: {S: 0.4 * N, E: 0.15 * N, I: 0.25 * N, R: 0.2 * N}
controls:
  rho: {range: [0, 1], label: {en: Newborns vaccinated, id: Bayi yang divaksinasi}}
