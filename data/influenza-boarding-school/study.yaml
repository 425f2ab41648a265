title:
  en: Influenza in an English boarding school, 1978
  id: Influenza di sebuah sekolah asrama di Inggris, 1978
model: sir                    # a name from `epifit models`, or the path of a model file
time_unit: day                # every rate below is per day
data:
  file: cases.csv             # put your own table here; `epifit check` shows how it is read
  time: day
start: 0                      # when the initial state holds
observe:
  in_bed:                     # a column of the table
    prevalence: I             # people ill at a time; for new cases, `incidence: infection`
    noise: negative_binomial
    dispersion: phi_inv
    label: {en: Boys in bed, id: Siswa yang terbaring sakit}
parameters:                   # a number is fixed, and a distribution is fitted
  N: 763
  beta: normal(2, 1)
  gamma: normal(0.4, 0.5)
  phi_inv:
    prior: exponential(5)
    description: {en: dispersion of the counts, id: dispersi cacah}
initial: {S: N - 1, I: 1}
sensitivity:                  # optional: the ranges for the Sobol indices
  beta: uniform(1.5, 2)
  gamma: uniform(0.4, 0.7)
scenarios:                    # optional: changes to compare with the fit
  isolation:
    label: {en: "Isolation, gamma = 1.5", id: "Isolasi, gamma = 1,5"}
    gamma: 1.5
horizon: 40                   # how far the scenarios run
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
