title: {en: Seasonal malaria with short immunity, id: Malaria musiman dengan kekebalan singkat}
description:
  en: Mosquitoes are part of the transmission rate, and everyone is exposed alike.
  id: Nyamuk termasuk dalam laju penularan, dan semua orang terpapar sama.
time_unit: month
compartments:
  S: {en: susceptible, id: rentan}
  I: {en: infected, id: terinfeksi}
  R: {en: immune for a while, id: kebal sementara}
infected: [I]
parameters:
  N: {value: 500000, unit: people, description: {en: population, id: jumlah penduduk}}
  beta: {value: 0.45, unit: 1/time, description: {en: mean transmission, id: rerata penularan}}
  a: {value: 0.3, description: {en: size of the seasons, id: besar pengaruh musim}}
  peak: {value: 2, unit: months, description: {en: time of highest transmission, id: waktu penularan tertinggi}}
  gamma: {value: 1/5, unit: 1/time, description: {en: recovery, id: kesembuhan}}
  omega: {value: 1/6, unit: 1/time, description: {en: loss of immunity, id: hilangnya kekebalan}}
  nets: {value: 0, unit: share, description: {en: bites that nets prevent, id: gigitan yang dicegah kelambu}}
flows:
  infection: {from: S, to: I, rate: (1 - nets) * beta * (1 + a * cos(2 * pi * (t - peak) / 12)) * S * I / N}
  recovery: {from: I, to: R, per_capita: gamma}
  waning: {from: R, to: S, per_capita: omega}
initial: {S: N - 1, I: 1}
controls:
  nets: {range: [0, 1], label: {en: Bed nets, id: Kelambu}}
