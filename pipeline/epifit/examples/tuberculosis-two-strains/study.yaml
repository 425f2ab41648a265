title: {en: Optimal control of two strains of tuberculosis, id: Kendali optimal tuberkulosis dua galur}
model: model.yaml
horizon: 5
optimal:
  minimise: L2 + I2 + 25 * u1^2 + 250 * u2^2
  controls: [u1, u2]
notes:
  en: The values and weights are the paper's, and describe no real place. Cases are new infections with the resistant strain.
  id: Nilai dan bobotnya berasal dari makalah, dan tidak menggambarkan tempat tertentu. Kasus adalah infeksi baru oleh galur resistan.
