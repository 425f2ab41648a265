title: {en: "Malaria in Papua, on paper", id: "Malaria di Papua, kajian teoretis"}
model: malaria_seir
scenarios:
  low_transmission:
    label: {en: "1: beta = 0.014", id: "1: beta = 0,014"}
    beta: 0.014
  high_transmission:
    label: {en: "2: beta = 0.083", id: "2: beta = 0,083"}
    beta: 0.083
  vaccinate_21:
    label: {en: "3: 21% vaccinated", id: "3: 21% divaksinasi"}
    rho: 0.21
  vaccinate_80:
    label: {en: "4: 80% vaccinated", id: "4: 80% divaksinasi"}
    rho: 0.8
horizon: 400
sensitivity:
  mu: uniform(0.002, 0.006)
  beta: uniform(0.014, 0.083)
  delta: uniform(0.0135, 0.0405)
  epsilon: uniform(0.0055, 0.0165)
  rho: uniform(0, 0.8)
notes:
  en: >-
    The values and the four scenarios are Fuadi's; nothing is fitted. The baseline is scenario 2.
    The curves differ from those of the accompanying slides, whose program gives head counts to
    equations written for shares.
  id: >-
    Nilai dan keempat skenario berasal dari Fuadi; tidak ada yang dicocokkan dengan data. Keadaan
    dasarnya sama dengan skenario 2. Kurvanya berbeda dari salindia pendampingnya, karena program di
    sana memasukkan jumlah orang ke persamaan untuk proporsi.
