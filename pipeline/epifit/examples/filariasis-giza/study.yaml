title: {en: Rounds against filariasis in Giza, id: Putaran pengobatan filariasis di Giza}
model: model.yaml
data: {file: cases.csv, time: year}
observe:
  positive:
    prevalence: I / N
    noise: binomial
    tested: examined
    label: {en: Microfilariae, id: Mikrofilaria}
initial: endemic
parameters:
  h: {prior: "beta(2, 4)", source: assumed}
  beta: {prior: "lognormal(0.25, 0.7)", source: assumed}
  gamma: {prior: "lognormal(0.125, 0.2)", source: "0.0104 a month, from 0.008 to 0.018 (EPIFIL)"}
  regrowth: {value: 10, source: "microfilariae turn over at 0.1 a month (EPIFIL)"}
  cured:
    prior: beta(11, 9)
    unit: share
    description: {en: carriers whose worms one dose kills, id: pembawa yang cacingnya mati oleh satu dosis}
    source: "DEC with albendazole kills 0.55 of the worms (EPIFIL), taken here as about that share of carriers"
  cleared:
    value: 0.95
    unit: share
    description: {en: other carriers cleared of microfilariae, id: pembawa lain yang bersih dari mikrofilaria}
    source: EPIFIL
  price: {value: 0.5, description: {en: cost of treating one person, id: biaya mengobati satu orang}, source: assumed}
pulses:
  treatment:                      # the five rounds as they were given
    coverage: {column: coverage}
    moves: &dose
      - {from: [I, Z], to: S, share: cured}
      - {from: I, to: Z, share: (1 - cured) * cleared}
scenarios:                        # five rounds at WHO's 65%, with each regimen
  DA:
    label: {en: DEC and albendazole, id: DEC dan albendazol}
    pulses: &yearly
      treatment: {coverage: 0.65, moves: *dose, at: 0, every: 1, until: 4}
  IA:
    label: {en: Ivermectin and albendazole, id: Ivermektin dan albendazol}
    cured: cured * 0.35 / 0.55
    cleared: 0.99
    pause: 9
    pulses: *yearly
  IDA:
    label: {en: All three drugs, id: Ketiga obat}
    cleared: 1
    pause: 120
    price: 0.7
    pulses: *yearly
  none:
    label: {en: No treatment, id: Tanpa pengobatan}
    pulses: {treatment: {from: I, to: S, share: 0, at: 0}}
rounds:
  pulse: treatment
  coverage: [0.5, 0.65, 0.8]
  prevalence: I / N
  below: 0.01
  label: {en: microfilaria prevalence, id: prevalensi mikrofilaria}
costs: {pulses: {treatment: price}, against: none, discount: 0.03, willingness: 50, currency: USD}
horizon: 20
notes:
  en: >-
    Surveys in Giza, Egypt, before and after each of five yearly rounds of DEC and albendazole (Ramzy et al. 2006,
    Lancet 367:992), as tabulated in EdwinMichaelLab/EPIFIL_hindcast. The drugs' effects are EPIFIL's. The baseline is
    the programme as it ran.

    The population, the prices and the willingness to pay are assumed, to show the method.

    A carrier is cured or not, whatever the number of worms, and every round reaches people afresh. Both make rounds
    look better than they are; `never` under `rounds` tests the second. Worms need not mate, which makes them look worse.
  id: >-
    Survei di Giza, Mesir, sebelum dan sesudah setiap dari lima putaran tahunan DEC dan albendazol (Ramzy dkk. 2006,
    Lancet 367:992), menurut tabel di EdwinMichaelLab/EPIFIL_hindcast. Khasiat obat diambil dari EPIFIL. Keadaan dasar
    adalah program sebagaimana dijalankan.

    Jumlah penduduk, harga, dan kesediaan membayar adalah asumsi, untuk memperagakan metodenya.

    Seorang pembawa sembuh atau tidak, berapa pun jumlah cacingnya, dan setiap putaran menjangkau orang secara acak. Keduanya
    membuat putaran tampak lebih ampuh; `never` pada `rounds` menguji yang kedua. Cacing tidak perlu kawin, yang berakibat sebaliknya.
