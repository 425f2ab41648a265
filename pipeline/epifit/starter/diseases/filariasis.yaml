# DAYS is the number of days in the study's time unit, and YEAR the number of those units in a year.
model: |
  title: {en: Lymphatic filariasis with rounds of mass treatment, id: Filariasis limfatik dengan putaran pengobatan massal}
  description:
    en: People are infectious while adult worms live, and can be infected again. Worms need not mate, which errs on the side of more control.
    id: Orang infeksius selama cacing dewasa hidup, dan dapat terinfeksi lagi. Cacing tidak perlu kawin, sehingga kebutuhan pengendalian cenderung ditaksir lebih tinggi.
  time_unit: UNIT
  compartments:
    S: {en: uninfected people, id: manusia tidak terinfeksi}
    E: {en: people with young worms, id: manusia dengan cacing muda}
    I: {en: people with microfilariae, id: manusia dengan mikrofilaria}
    S_v: {en: susceptible mosquitoes, id: nyamuk rentan}
    E_v: {en: latent mosquitoes, id: nyamuk laten}
    I_v: {en: infectious mosquitoes, id: nyamuk infeksius}
  infected: [E, I, E_v, I_v]
  cases: [infection]
  parameters:
    N: {value: 1000000, unit: people, description: {en: population, id: jumlah penduduk}}
    R_h: {value: 2, description: {en: people infected from one carrier without mass treatment, id: orang yang tertular dari satu pembawa tanpa pengobatan massal}}
    latent_days: {value: 150, unit: days, description: {en: time from infection to microfilariae, id: waktu dari infeksi hingga ada mikrofilaria}}
    worm_years: {value: 7, unit: years, description: {en: life of an adult worm, id: lama hidup cacing dewasa}}
    life_years: {value: 72, unit: years, description: {en: length of life, id: lama hidup}}
    extrinsic_days: {value: 14, unit: days, description: {en: incubation in the mosquito, id: masa inkubasi dalam nyamuk}}
    mosquito_days: {value: 6, unit: days, description: {en: life of an adult mosquito, id: lama hidup nyamuk dewasa}}
    uptake: {value: 0.12, unit: 1/day, description: {en: infecting bites by one mosquito on infectious people, id: gigitan menginfeksi seekor nyamuk pada orang infeksius}}
    killed: {value: 0.55, unit: share, description: {en: adult worms that one dose kills, id: cacing dewasa yang mati oleh satu dosis}}
    coverage: {value: 0, unit: share, description: {en: people treated in each round, id: orang yang diobati pada setiap putaran}}
    interval: {value: YEAR, unit: time, description: {en: time between rounds, id: jarak antarputaran}}
    vector: {value: 0, unit: share, description: {en: further cut in mosquitoes, id: pengurangan tambahan jumlah nyamuk}}
    mu: {value: 1 / (YEAR * life_years), unit: 1/time}
    sigma: {value: DAYS / latent_days, unit: 1/time}
    gamma: {value: 1 / (YEAR * worm_years), unit: 1/time}
    kappa: {value: DAYS / extrinsic_days, unit: 1/time}
    nu: {value: DAYS / mosquito_days, unit: 1/time}
    alpha: {value: DAYS * uptake, unit: 1/time}
    # The transmission to people that gives R_h. Mosquitoes are counted as one for each person.
    beta: {value: R_h * (gamma + mu) * (sigma + mu) / sigma * nu * (kappa + nu) / kappa / alpha, unit: 1/time}
  flows:
    birth: {to: S, rate: mu * N}
    infection: {from: S, to: E, rate: beta * S * I_v / N}
    onset: {from: E, to: I, per_capita: sigma}
    worms_die: {from: I, to: S, per_capita: gamma}
    death: {from: [S, E, I], per_capita: mu}
    emergence: {to: S_v, rate: (1 - vector) * nu * N}
    mosquito_infection: {from: S_v, to: E_v, rate: alpha * S_v * I / N}
    maturing: {from: E_v, to: I_v, per_capita: kappa}
    mosquito_death: {from: [S_v, E_v, I_v], per_capita: nu}
  initial: {S: N - 1, I: 1, S_v: N}
  controls:
    coverage:
      range: [0, 1]
      label: {en: Mass treatment, id: Pengobatan massal (POPM)}
      note:
        en: This is the least coverage that makes infection fall if rounds never end and reach people at random. It is no target, since stopping after five rounds takes far more; WHO asks for 65%.
        id: Ini cakupan terendah yang menurunkan infeksi bila putaran tidak pernah berhenti dan menjangkau orang secara acak. Ini bukan target, karena berhenti setelah lima putaran memerlukan jauh lebih banyak; WHO meminta 65%.
    vector: {range: [0, 1], label: {en: Mosquito control, id: Pengendalian nyamuk}}
incidence: onset
prevalence: I
people_per_case: 300
seasons: false  # worms live for years, so counts of people cannot show them
parameters:
  R_h: {value: "lognormal(2, 0.5)", endemic_min: 1, guess: true, source: "we found no published estimate; a microfilaria survey before treatment would give one"}
  worm_years: {value: "lognormal(7, 0.2)", source: "death rates of 0.008 to 0.018 a month (the priors of EdwinMichaelLab/EPIFIL_hindcast)"}
  latent_days: {value: "lognormal(150, 0.3)", source: "larvae mature in 4 to 6 months (DOLF Project, Washington University)"}
  extrinsic_days: {value: "lognormal(14, 0.15)", source: "two weeks (DOLF Project)"}
  mosquito_days: {value: "lognormal(6, 0.35)", source: "a death rate of 5 a month (TRANSFIL, NTD-Modelling-Consortium/LF), and 1.5 to 8.5 (EPIFIL)"}
  killed: {value: "uniform(0.45, 0.65)", source: "DEC with albendazole (EPIFIL). Its months without microfilariae are left out"}
  uptake: {value: 0.12, source: "10 bites a month, of which 0.37 infect (TRANSFIL)"}
  life_years: {value: 72, plausible: [60, 80], source: "Indonesia, 71.9 years in 2020 (UN World Population Prospects 2019)"}
campaign:
  pulse: {from: I, to: S, coverage: coverage, share: killed, every: interval}
  range: [YEAR / 2, 3 * YEAR]
  label: {en: Time between rounds, id: Jarak antarputaran}
notes:
  en: The counts are fitted as if there had been no mass treatment. A register of chronic cases shows infection of many years ago, and not today's.
  id: Data dicocokkan seolah-olah belum pernah ada pengobatan massal. Daftar kasus kronis menunjukkan infeksi bertahun-tahun lalu, bukan infeksi saat ini.
