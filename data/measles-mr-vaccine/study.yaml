title:
  en: Measles with and without the MR vaccine, on paper
  id: Campak dengan dan tanpa vaksin MR, kajian teoretis
model: measles_seir
scenarios:
  without_vaccine: {label: {en: Without the MR vaccine, id: Tanpa vaksin MR}, gamma: 0}
horizon: 50
notes:
  en: >-
    The values are those of Sihotang and colleagues, and the baseline has the vaccine. Compartments
    are shares of the population. The paper names no time unit; days are only a label here.

    The disease-free state is stable only while R0 is below 1. Without the vaccine R0 is 2.57, and
    measles stays.
  id: >-
    Nilainya berasal dari Sihotang dkk., dan keadaan dasarnya memakai vaksin. Kompartemen berupa
    proporsi penduduk. Makalahnya tidak menyebut satuan waktu; hari di sini hanya label.

    Keadaan bebas penyakit stabil hanya selama R0 di bawah 1. Tanpa vaksin R0 menjadi 2,57 dan campak
    menetap.
