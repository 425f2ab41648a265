title:
  en: Filariasis with the published values, on paper
  id: Filariasis dengan nilai yang diterbitkan, kajian teoretis
model: filariasis_seir_si
scenarios:
  without_treatment: {label: {en: Without mass treatment, id: Tanpa pengobatan massal}, alpha: 0}
horizon: 10
notes:
  en: >-
    The values and the initial state are those of Mukhlis, Saumi and Nabilla, read as yearly rates.

    R0 is tiny because the stated births sustain less than one person, while the simulation starts
    with 26 million. It therefore says nothing about North Sumatra, and infections rise at first in
    spite of it. The study filariasis-north-sumatra fits the same model to the province's counts.
  id: >-
    Nilai dan keadaan awalnya berasal dari Mukhlis, Saumi, dan Nabilla, dibaca sebagai laju tahunan.

    R0 sangat kecil karena kelahiran yang dinyatakan hanya menopang kurang dari satu orang, padahal
    simulasi dimulai dengan 26 juta orang. Jadi angka ini tidak menggambarkan Sumatera Utara, dan
    infeksi mula-mula tetap naik. Studi filariasis-north-sumatra mencocokkan model yang sama dengan
    data provinsi.
