title:
  en: Malaria SIRS-SI with treatment, vaccination and spraying
  id: SIRS-SI malaria dengan pengobatan, vaksinasi, dan penyemprotan
description:
  en: >-
    Malaria in people and mosquitoes, also passed by transfusion. The paper gives no values; the
    defaults are illustrative.
  id: >-
    Malaria pada manusia dan nyamuk, yang juga menular lewat transfusi. Makalahnya tidak memberi
    nilai; nilai bawaan hanya ilustrasi.
citation: >-
  Setyowati, Penyebaran Penyakit Malaria Model SIRS-SI dengan Pengobatan, Vaksinasi dan Penyemprotan.
time_unit: day
compartments:
  S_h: {en: susceptible people, id: manusia rentan}
  I_h: {en: infectious people, id: manusia infeksius}
  R_h: {en: immune people, id: manusia kebal}
  S_m: {en: susceptible mosquitoes, id: nyamuk rentan}
  I_m: {en: infectious mosquitoes, id: nyamuk infeksius}
infected: [I_h, I_m]
population: N_h
cases: [infection]
parameters:  # illustrative values
  N_h: {value: 100000, unit: people, description: {en: population, id: jumlah penduduk}}
  N_m: {value: 1000000, unit: mosquitoes, description: {en: mosquito population, id: populasi nyamuk}}
  Lambda_h: {value: 4e-5, unit: 1/time, description: {en: human birth rate, id: laju kelahiran manusia}}
  mu_h: {value: 4e-5, unit: 1/time, description: {en: human death rate, id: laju kematian manusia}}
  Lambda_m: {value: 0.1, unit: 1/time, description: {en: mosquito birth rate, id: laju kelahiran nyamuk}}
  mu_m: {value: 0.1, unit: 1/time, description: {en: mosquito death rate, id: laju kematian nyamuk}}
  a: {value: 0.3, unit: 1/time, description: {en: biting rate of infectious mosquitoes, id: laju gigitan nyamuk infeksius}}
  b: {value: 0.001, unit: 1/time, description: {en: transfusion rate, id: laju transfusi}}
  c: {value: 0.3, unit: 1/time, description: {en: biting rate of susceptible mosquitoes, id: laju gigitan nyamuk rentan}}
  beta_1: {value: 0.02, unit: share, description: {en: bites that infect a person, id: gigitan yang menginfeksi manusia}}
  beta_2: {value: 0.5, unit: share, description: {en: transfusions that infect, id: transfusi yang menginfeksi}}
  beta_3: {value: 0.24, unit: share, description: {en: bites that infect a mosquito, id: gigitan yang menginfeksi nyamuk}}
  sigma: {value: 1/730, unit: 1/time, description: {en: rate of losing immunity, id: laju hilangnya kekebalan}}
  gamma: {value: 0.01, unit: 1/time, description: {en: treatment rate, id: laju pengobatan}}
  theta: {value: 1, description: {en: vaccine ineffectiveness, id: ketidakefektifan vaksin}}
  rho: {value: 0, unit: 1/time, description: {en: mosquito deaths by spraying, id: kematian nyamuk akibat penyemprotan}}
definitions:
  lambda: theta * (a * beta_1 * I_m + b * beta_2 * I_h) / N_h
flows:
  birth: {to: S_h, rate: Lambda_h * N_h}
  infection: {from: S_h, to: I_h, per_capita: lambda}
  vaccination: {from: S_h, to: R_h, per_capita: 1 - theta}
  recovery: {from: I_h, to: R_h, per_capita: gamma}
  waning: {from: R_h, to: S_h, per_capita: sigma}
  death: {from: [S_h, I_h, R_h], per_capita: mu_h}
  vector_birth: {to: S_m, rate: Lambda_m * N_m}
  vector_infection: {from: S_m, to: I_m, rate: c * beta_3 * I_h * S_m / N_h}
  vector_death: {from: [S_m, I_m], per_capita: mu_m + rho}
initial: {S_h: 0.99 * N_h, I_h: 0.01 * N_h, S_m: N_m}
controls:
  theta:
    range: [0, 1]
    label: {en: Vaccine ineffectiveness, id: Ketidakefektifan vaksin}
    note:
      en: In this model 1 - theta is also a daily vaccination rate, which is why the threshold lies so near 1.
      id: Dalam model ini 1 - theta juga merupakan laju vaksinasi harian, sehingga ambangnya sangat dekat dengan 1.
  gamma: {range: [0, 1], label: {en: Treatment rate, id: Laju pengobatan}}
  rho: {range: [0, 1], label: {en: Spraying, id: Penyemprotan}}
# What `epifit init` starts from, so that the mosquitoes follow the population.
starting_values: {N_m: 10 * N_h}
