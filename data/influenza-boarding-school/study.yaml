title:
  en: Influenza in an English boarding school, 1978
  id: Influenza di sebuah sekolah asrama di Inggris, 1978
model: sir
time_unit: day
data:
  file: cases.csv
  time: day
start: 0
observe:
  in_bed:
    prevalence: I
    noise: negative_binomial
    dispersion: phi_inv
    label: {en: Boys in bed, id: Siswa yang terbaring sakit}
parameters:
  N: 763
  beta: normal(2, 1)
  gamma: normal(0.4, 0.5)
  phi_inv:
    prior: exponential(5)
    description: {en: dispersion of the counts, id: dispersi cacah}
initial: {S: N - 1, I: 1}
sensitivity:
  beta: uniform(1.5, 2)
  gamma: uniform(0.4, 0.7)
scenarios:
  isolation:
    label: {en: "Isolation, gamma = 1.5", id: "Isolasi, gamma = 1,5"}
    gamma: 1.5
horizon: 40
seed: 1
notes:
  en: >-
    Boys confined to bed on each of 14 days, out of 763 (BMJ 1978;1:587). The priors are those of
    Stan's case study on these data.

    The fit takes a boy in bed to be infectious, and one infectious boy on day 0. It has no latent
    period, and an R0 from a boarding school does not carry over to the community.
  id: >-
    Jumlah siswa yang terbaring sakit selama 14 hari, dari 763 siswa (BMJ 1978;1:587). Priornya
    mengikuti studi kasus Stan atas data ini.

    Siswa yang terbaring dianggap infeksius, dengan satu siswa infeksius pada hari ke-0. Model ini
    tanpa masa laten, dan R0 dari sekolah asrama tidak berlaku bagi masyarakat umum.
