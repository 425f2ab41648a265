title: {en: Two strains of tuberculosis, id: Tuberkulosis dua galur}
citation: Jung, Lenhart and Feng 2002, Optimal control of treatments in a two-strain tuberculosis model.
time_unit: year
compartments:
  S: {en: susceptible, id: rentan}
  L1: {en: "latent, usual strain", id: "laten, galur biasa"}
  I1: {en: "infectious, usual strain", id: "infeksius, galur biasa"}
  L2: {en: "latent, resistant strain", id: "laten, galur resistan"}
  I2: {en: "infectious, resistant strain", id: "infeksius, galur resistan"}
  T: {en: treated, id: telah diobati}
infected: [L1, I1, L2, I2]
cases: [resistant_infection, resistance]
parameters:
  N: {value: 30000, unit: people, description: {en: population, id: jumlah penduduk}}
  mu: {value: 0.0143, unit: 1/time, description: {en: birth and death rate, id: laju kelahiran dan kematian}}
  beta_1: {value: 13, unit: 1/time, description: {en: transmission of the usual strain, id: penularan galur biasa}}
  beta_2: {value: 0.029, unit: 1/time, description: {en: transmission of the resistant strain, id: penularan galur resistan}}
  k1: {value: 0.5, unit: 1/time, description: {en: onset of the usual strain, id: awitan galur biasa}}
  k2: {value: 1, unit: 1/time, description: {en: onset of the resistant strain, id: awitan galur resistan}}
  r1: {value: 2, unit: 1/time, description: {en: treatment of the latent, id: pengobatan orang laten}}
  r2: {value: 1, unit: 1/time, description: {en: treatment of the infectious, id: pengobatan orang infeksius}}
  p: {value: 0.4, unit: share, description: {en: unfinished treatments that relapse, id: pengobatan tak tuntas yang kambuh}}
  q: {value: 0.1, unit: share, description: {en: unfinished treatments that breed resistance, id: pengobatan tak tuntas yang menimbulkan resistansi}}
  u1: {value: 0.05, unit: share, description: {en: case finding, id: penemuan kasus}}
  u2: {value: 0.05, unit: share, description: {en: case holding, id: pendampingan pengobatan}}
flows:
  birth: {to: S, rate: mu * N}
  infection: {from: [S, T], to: L1, per_capita: beta_1 * I1 / N}
  resistant_infection: {from: [S, L1, T], to: L2, per_capita: beta_2 * I2 / N}
  onset: {from: L1, to: I1, per_capita: k1}
  resistant_onset: {from: L2, to: I2, per_capita: k2}
  prevention: {from: L1, to: T, per_capita: u1 * r1}
  cure: {from: I1, to: T, per_capita: (1 - (1 - u2) * (p + q)) * r2}
  relapse: {from: I1, to: L1, per_capita: (1 - u2) * p * r2}
  resistance: {from: I1, to: L2, per_capita: (1 - u2) * q * r2}
  death: {from: [S, L1, I1, L2, I2, T], per_capita: mu}
initial: {S: 19000, L1: 9000, I1: 1000, L2: 500, I2: 250, T: 250}
controls:
  u1: {range: [0.05, 0.95], label: {en: Case finding, id: Penemuan kasus}}
  u2: {range: [0.05, 0.95], label: {en: Case holding, id: Pendampingan pengobatan}}
