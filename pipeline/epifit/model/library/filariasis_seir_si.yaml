title: {en: Filariasis SEIR-SI with mass treatment, id: SEIR-SI filariasis dengan pengobatan massal}
description:
  en: Lymphatic filariasis in people and mosquitoes, with preventive mass treatment.
  id: Filariasis limfatik pada manusia dan nyamuk, dengan pengobatan pencegahan massal.
citation: >-
  Mukhlis, Saumi and Nabilla, Analisis Penyebaran Penyakit Filariasis Mengunakan Model SEIR di
  Provinsi Sumatera Utara.
time_unit: year
compartments:
  S_h: {en: susceptible people, id: manusia rentan}
  E_h: {en: latent people, id: manusia laten}
  I_h: {en: infectious people, id: manusia infeksius}
  R_h: {en: protected people, id: manusia terlindungi}
  S_v: {en: susceptible mosquitoes, id: nyamuk rentan}
  I_v: {en: infectious mosquitoes, id: nyamuk infeksius}
infected: [E_h, I_h, I_v]
cases: [infection]
parameters:  # the paper's values
  N: {value: 4500, unit: people, description: {en: population, id: jumlah penduduk}}
  A_h: {value: 0.01, unit: people/time, description: {en: human births, id: kelahiran manusia}}
  A_v: {value: 0.1, unit: mosquitoes/time, description: {en: mosquito births, id: kelahiran nyamuk}}
  mu_h: {value: 0.05, unit: 1/time, description: {en: human death rate, id: laju kematian manusia}}
  mu_v: {value: 0.008, unit: 1/time, description: {en: mosquito death rate, id: laju kematian nyamuk}}
  alpha: {value: 0.8, description: {en: preventive mass treatment, id: pengobatan pencegahan massal}}
  gamma: {value: 3.4e-6, unit: 1/mosquito/time, description: {en: transmission to people, id: penularan ke manusia}}
  delta: {value: 0.09, unit: 1/time, description: {en: rate of becoming infectious, id: laju menjadi infeksius}}
  beta: {value: 0.00014, unit: 1/time, description: {en: transmission to mosquitoes, id: penularan ke nyamuk}}
  theta: {value: 0, unit: 1/time, description: {en: removal of infectious people, id: pengurangan orang infeksius}}
flows:
  birth: {to: S_h, rate: A_h}
  infection: {from: S_h, to: E_h, rate: (1 - alpha) * gamma * S_h * I_v}
  onset: {from: E_h, to: I_h, per_capita: delta}
  mass_treatment: {from: S_h, to: R_h, per_capita: alpha}
  removal: {from: I_h, per_capita: theta}
  death: {from: [S_h, E_h, I_h, R_h], per_capita: mu_h}
  vector_birth: {to: S_v, rate: A_v}
  vector_infection: {from: S_v, to: I_v, rate: beta * S_v * I_h / N}
  vector_death: {from: [S_v, I_v], per_capita: mu_v}
initial: {S_h: 14415049, E_h: 157, I_h: 187, R_h: 11532039, S_v: 3000, I_v: 1500}
controls:
  alpha:
    range: [0, 1]
    label: {en: Preventive mass treatment, id: Pengobatan pencegahan massal}
    note:
      en: >-
        In this model alpha is both a share and a yearly rate, and treatment protects for life. Its
        threshold is therefore not comparable with WHO's 65% coverage target.
      id: >-
        Dalam model ini alpha adalah proporsi sekaligus laju tahunan, dan pengobatan melindungi seumur
        hidup. Karena itu ambangnya tidak dapat dibandingkan dengan target cakupan 65% dari WHO.
  theta:
    range: [0, 1]
    label: {en: Removal of infectious people, id: Pengurangan orang infeksius}
# What `epifit init` starts from, since the defaults do not describe a real population.
starting_values: {mu_h: 1/70, A_h: mu_h * N, A_v: mu_v * N, mu_v: 40, beta: 44, delta: 1.5, alpha: 0}
