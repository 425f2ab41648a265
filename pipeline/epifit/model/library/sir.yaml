title: SIR
description:
  en: Susceptible, infectious and recovered people, with equal birth and death rates.
  id: Orang rentan, infeksius, dan sembuh, dengan laju kelahiran dan kematian yang sama.
citation: Kermack and McKendrick (1927), with births and deaths as stated by Setyowati.
time_unit: day
compartments:
  S: {en: susceptible, id: rentan}
  I: {en: infectious, id: infeksius}
  R: {en: recovered, id: sembuh}
infected: [I]
parameters:  # illustrative values
  N: {value: 1000, unit: people, description: {en: population, id: jumlah penduduk}}
  beta: {value: 0.5, unit: 1/time, description: {en: transmission rate, id: laju penularan}}
  gamma: {value: 0.2, unit: 1/time, description: {en: recovery or isolation rate, id: laju kesembuhan atau isolasi}}
  mu: {value: 0, unit: 1/time, description: {en: birth and death rate, id: laju kelahiran dan kematian}}
flows:
  birth: {to: S, rate: mu * N}
  infection: {from: S, to: I, rate: beta * S * I / N}
  recovery: {from: I, to: R, per_capita: gamma}
  death: {from: [S, I, R], per_capita: mu}
initial: {S: N - 1, I: 1}
controls:
  gamma: {range: [0, inf], label: {en: Recovery or isolation rate, id: Laju kesembuhan atau isolasi}}
