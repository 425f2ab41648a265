title:
  en: Malaria with treatment, vaccination and spraying, on paper
  id: Malaria dengan pengobatan, vaksinasi, dan penyemprotan, kajian teoretis
model: malaria_sirs_si
scenarios:
  treatment: {label: {en: Treatment, id: Pengobatan}, gamma: 0.05}
  vaccination: {label: {en: Vaccination, id: Vaksinasi}, theta: 0.99}
  spraying: {label: {en: Spraying, id: Penyemprotan}, rho: 0.12}
  all_three: {label: {en: All three, id: Ketiganya}, gamma: 0.02, theta: 0.999, rho: 0.03}
horizon: 730
sensitivity:
  a: uniform(0.225, 0.375)
  c: uniform(0.225, 0.375)
  beta_1: uniform(0.015, 0.025)
  beta_3: uniform(0.18, 0.3)
  mu_m: uniform(0.075, 0.125)
  gamma: uniform(0.0075, 0.02)
  theta: uniform(0.998, 1)
  rho: uniform(0, 0.05)
notes:
  en: >-
    Setyowati's paper gives the equations and no values. Every value, range and scenario here is
    illustrative, and describes no real place.
  id: >-
    Makalah Setyowati memberi persamaan tanpa nilai. Semua nilai, rentang, dan skenario di sini hanya
    ilustrasi dan tidak menggambarkan tempat tertentu.
