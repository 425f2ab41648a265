title: {en: "Simulated data: endemic malaria in a province", id: "Data simulasi: malaria endemis di sebuah provinsi"}
model: model.yaml
data: cases.csv
observe:
  cases:
    incidence: infection
    reporting: reporting
    label: {en: Simulated cases, id: Kasus simulasi}
  positive:
    data: surveys.csv
    prevalence: I / N
    noise: binomial
    tested: examined
    label: {en: Simulated surveys, id: Survei simulasi}
initial: endemic
parameters:
  beta: loguniform(0.1, 5)
  a: uniform(0, 1)
  peak: uniform(-3, 9)
  gamma: {value: 1/5, plausible: [1/6, 1/4]}
  omega: {value: 1/6, plausible: [1/8, 1/4]}
  reporting: {prior: "loguniform(0.001, 1)", unit: share}
notes:
  en: >-
    The counts and surveys are simulated, and describe no real place. They come from this model at its stated values, where R0 is
    2.25, with 2% of infections reported and negative binomial noise of dispersion 0.05.
  id: >-
    Cacah dan survei ini hasil simulasi, dan tidak menggambarkan tempat nyata. Asalnya model ini pada nilai yang tertulis, dengan R0
    2,25, sebanyak 2% infeksi dilaporkan, dan galat binomial negatif berdispersi 0,05.
