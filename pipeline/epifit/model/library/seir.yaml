title: SEIR
description:
  en: SIR with a latent stage, in which people are infected but not yet infectious.
  id: SIR dengan tahap laten, yaitu saat orang sudah terinfeksi tetapi belum menularkan.
citation: Anderson and May (1991), Infectious Diseases of Humans.
time_unit: day
compartments:
  S: {en: susceptible, id: rentan}
  E: {en: latent, id: laten}
  I: {en: infectious, id: infeksius}
  R: {en: recovered, id: sembuh}
infected: [E, I]
parameters:  # illustrative values
  N: {value: 1000, unit: people, description: {en: population, id: jumlah penduduk}}
  beta: {value: 0.5, unit: 1/time, description: {en: transmission rate, id: laju penularan}}
  sigma: {value: 0.25, unit: 1/time, description: {en: rate of becoming infectious, id: laju menjadi infeksius}}
  gamma: {value: 0.2, unit: 1/time, description: {en: recovery or isolation rate, id: laju kesembuhan atau isolasi}}
  mu: {value: 0, unit: 1/time, description: {en: birth and death rate, id: laju kelahiran dan kematian}}
flows:
  birth: {to: S, rate: mu * N}
  infection: {from: S, to: E, rate: beta * S * I / N}
  onset: {from: E, to: I, per_capita: sigma}
  recovery: {from: I, to: R, per_capita: gamma}
  death: {from: [S, E, I, R], per_capita: mu}
initial: {S: N - 1, I: 1}
controls:
  gamma: {range: [0, inf], label: {en: Recovery or isolation rate, id: Laju kesembuhan atau isolasi}}
