# Who is infected, population size, groups, stages and fitted dates.
also_infected:
  en: "Taken as infected, although the model does not say so: {names}. People there lead to infection without being infected anew, as in a relapse or as carriers. Complete `infected`."
  id: "{names} diperlakukan sebagai terinfeksi walaupun tidak tercantum dalam model: kompartemen itu menimbulkan infeksi tanpa tertular lagi, seperti pada kekambuhan atau karier. Tambahkan ke `infected`."
next_generation.contradicted:
  en: "The stability of the disease-free state contradicts R0, so no verdict is given on any control. Check that every infected person can recover or die, and read the equilibria and the scenarios instead."
  id: "Kestabilan keadaan bebas penyakit bertentangan dengan R0, sehingga tidak ada putusan untuk kendali mana pun. Pastikan setiap orang terinfeksi dapat sembuh atau meninggal, lalu bacalah titik kesetimbangan dan skenarionya."
growing:
  en: "Without the disease the population changes by {percent}% a {unit}, so its shares settle but its size does not. R0 says whether the number infected grows. Their share of the population grows only if {share} is above 1; it is {value}."
  id: "Tanpa penyakit, populasi berubah {percent}% per {unit}, sehingga proporsinya menetap tetapi ukurannya tidak. R0 menyatakan apakah jumlah orang terinfeksi bertambah. Proporsi mereka dalam populasi hanya bertambah bila {share} di atas 1; nilainya {value}."
growing.number: {en: "R0 with that change counted as a loss", id: "R0 dengan perubahan itu dihitung sebagai kehilangan"}
size_matters:
  en: "R0 depends on the population's size, which never settles. It is {R0} at the starting size, and {later} once that has doubled or halved. Divide transmission by the population if crowding is not meant."
  id: "R0 bergantung pada ukuran populasi, yang tidak pernah menetap. Nilainya {R0} pada ukuran awal, dan {later} setelah ukuran itu menjadi dua kali atau separuhnya. Bagilah penularan dengan jumlah penduduk bila kepadatan bukan yang dimaksud."
far_from_start:
  en: "The disease-free state has {settled} people, which is far from the {first} at the start. R0 = {R0} describes that distant state; at the start the reproduction number is R_start = {R_start}. Check that births are the death rate times the population."
  id: "Keadaan bebas penyakit memiliki {settled} orang, jauh dari {first} orang pada awalnya. R0 = {R0} menggambarkan keadaan yang jauh itu; pada awalnya bilangan reproduksinya R_start = {R_start}. Pastikan kelahiran sama dengan laju kematian dikali jumlah penduduk."
answer.fades_at_that_size: {en: "that is below 1, but only for a population of another size than this one has or will have", id: "nilai itu di bawah 1, tetapi hanya untuk ukuran populasi yang berbeda dari ukuran sekarang atau nanti"}
answer.no_verdict: {en: "No threshold is given for {control}: in this model R0 does not decide whether the disease dies out.", id: "Tidak ada ambang untuk {control}: pada model ini R0 tidak menentukan apakah penyakit akan padam."}
answer.below_for_now.size: {en: "The present level of {control} keeps R0 below 1 only at the population's present size.", id: "Tingkat {control} saat ini hanya menjaga R0 di bawah 1 pada ukuran populasi sekarang."}
status.undecided: {en: "no verdict", id: "tanpa putusan"}
page.shares.stable: {en: "The population has no equilibrium. While few are infected, their number falls.", id: "Populasi tidak memiliki kesetimbangan. Selama yang terinfeksi masih sedikit, jumlahnya turun."}
page.shares.unstable: {en: "The population has no equilibrium. While few are infected, their number grows.", id: "Populasi tidak memiliki kesetimbangan. Selama yang terinfeksi masih sedikit, jumlahnya bertambah."}
page.shares.marginal: {en: "The population has no equilibrium. While few are infected, their number stays level.", id: "Populasi tidak memiliki kesetimbangan. Selama yang terinfeksi masih sedikit, jumlahnya tetap."}
page.named: {en: "{name} stands for {value}{sum}.", id: "{name} melambangkan {value}{sum}."}
page.named.size: {en: "{name} is the starting size of {sum}, which is {value}.", id: "{name} adalah ukuran awal {sum}, yaitu {value}."}

answer.date: {en: "The date of {name} is {date}.", id: "Tanggal {name} adalah {date}."}
answer.date.start: {en: "The fitted start is {date}; it rests on the number taken to be infected then.", id: "Tanggal awal menurut pencocokan adalah {date}; tanggal itu bergantung pada jumlah yang dianggap terinfeksi saat itu."}

page.stages: {en: "{name} is the total of {count} stages in a row, with the same mean wait.", id: "{name} adalah jumlah dari {count} tahap berurutan, dengan rerata lama tinggal yang sama."}
page.one_group:
  en: "The equations are those of one group; the groups are {groups}. mix(x) adds up x over the groups, each weighted by the contacts that a person has with it."
  id: "Persamaan ini berlaku untuk satu kelompok; kelompoknya adalah {groups}. mix(x) menjumlahkan x atas semua kelompok, masing-masing dibobot dengan kontak seseorang dengan kelompok itu."
page.ageing: {en: "People also age from each group into the next, and all are born into the first.", id: "Orang juga menua dari tiap kelompok ke kelompok berikutnya, dan semua lahir ke kelompok pertama."}
page.too_large: {en: "The matrices are too large to print; `analysis.json` has them.", id: "Matriksnya terlalu besar untuk dicetak; semuanya ada di `analysis.json`."}
page.eigenvalues.leading: {en: "Leading eigenvalues", id: "Nilai eigen utama"}
page.groups: {en: "Each group alone", id: "Tiap kelompok sendiri"}
page.groups_key:
  en: "One campaign reaches a share of one group at random, and makes them immune. The reproduction number is taken just afterwards; births and ageing then wear the effect off. Divide a share by the vaccine's effectiveness to get the coverage. The worth of a dose is that of the first doses, and it falls as more are given."
  id: "Satu kampanye menjangkau sebagian dari satu kelompok secara acak, dan membuat mereka kebal. Bilangan reproduksi dihitung tepat sesudahnya; kelahiran dan penuaan kemudian mengikis efeknya. Bagilah proporsi dengan efektivitas vaksin untuk mendapatkan cakupan. Manfaat satu dosis berlaku untuk dosis-dosis pertama, dan menurun bila dosis bertambah."
methods.stages: {en: "The wait in {name} is Erlang, with {count} stages.", id: "Lama tinggal di {name} berdistribusi Erlang, dengan {count} tahap."}
methods.groups: {en: "The population is divided into the groups {groups}, which meet by a contact matrix.", id: "Populasi dibagi menjadi kelompok {groups}, yang bertemu menurut matriks kontak."}
methods.ageing: {en: "People are born into the first group, and age through the others at constant rates.", id: "Orang lahir ke kelompok pertama, lalu menua melalui kelompok lainnya dengan laju tetap."}
groups.R0: {en: "R0", id: "R0"}
groups.R_start: {en: "the reproduction number at the start", id: "bilangan reproduksi pada awalnya"}
groups.best: {en: "A dose of vaccine lowers {number} most in the group {group}{chance}.", id: "Satu dosis vaksin paling menurunkan {number} pada kelompok {group}{chance}."}
groups.chance: {en: " (with probability {chance})", id: " (dengan peluang {chance})"}
groups.alike: {en: "A dose of vaccine lowers {number} about equally in every group.", id: "Satu dosis vaksin menurunkan {number} hampir sama besar pada setiap kelompok."}
groups.share: {en: "a share of {share} of the group {group}{people}", id: "proporsi {share} dari kelompok {group}{people}"}
groups.people: {en: " (about {count} people)", id: " (sekitar {count} orang)"}
groups.enough: {en: "A campaign in one group alone brings it to 1 by making immune {parts}.", id: "Kampanye pada satu kelompok saja menurunkannya hingga 1 dengan mengebalkan {parts}."}
groups.none: {en: "No group is enough alone to bring it below 1.", id: "Tidak ada kelompok yang sendirian cukup untuk menurunkannya di bawah 1."}
groups.not_enough: {en: "not enough alone", id: "tidak cukup sendiri"}
column.group: {en: Group, id: Kelompok}
column.size: {en: People, id: Jumlah orang}
column.all_immune: {en: "With all of it immune", id: "Bila semuanya kebal"}
column.dose: {en: "Fall (%) for doses to 1% of the population", id: "Penurunan (%) untuk dosis bagi 1% penduduk"}
figure.met: {en: "Group that is met", id: "Kelompok yang ditemui"}
figure.meeting: {en: "Group of the person", id: "Kelompok orang itu"}
figure.contacts: {en: "Contacts for each person", id: "Kontak per orang"}
figure.dose: {en: "Fall in {name} (%) for doses to 1% of the population", id: "Penurunan {name} (%) untuk dosis bagi 1% penduduk"}
figure.share_needed: {en: "Share of the group to make immune, for {name} = 1", id: "Proporsi kelompok yang dikebalkan agar {name} = 1"}
figure.not_enough: {en: "not enough: with all immune, {name} = {value}", id: "tidak cukup: bila semua kebal, {name} = {value}"}
caption.contacts: {en: "The contacts that one person of each row's group has with people of each column's, as the model uses them.", id: "Kontak satu orang dari kelompok pada baris dengan orang dari kelompok pada kolom, seperti yang dipakai model."}
caption.groups: {en: "A campaign in one group alone: what its first doses are worth, and the share that it must reach. Lines, where there is a fit, are 95% intervals.", id: "Kampanye pada satu kelompok saja: manfaat dosis-dosis pertamanya, dan proporsi yang harus dijangkau. Bila ada pencocokan, garisnya adalah selang 95%."}

contacts.uneven:
  en: "The contacts are not reciprocal: with these sizes, {percent}% of those between groups are not returned by the other group. Set `reciprocal: true` under `contacts` to average the two directions, or `false` to keep them."
  id: "Kontaknya tidak timbal balik: dengan ukuran kelompok ini, {percent}% kontak antarkelompok tidak dibalas oleh kelompok lainnya. Tulis `reciprocal: true` di bawah `contacts` untuk merata-ratakan kedua arah, atau `false` untuk membiarkannya."
contacts.turned:
  en: "The contact matrix seems to be transposed: {percent}% of the contacts between groups are not returned as it stands, and {turned}% the other way round. A row must hold the contacts of one person of that group. Set `transpose: true` under `contacts`, or `reciprocal: false` to keep it."
  id: "Matriks kontak tampaknya tertukar baris dan kolomnya: {percent}% kontak antarkelompok tidak dibalas dalam bentuk sekarang, dan {turned}% bila ditukar. Satu baris harus memuat kontak satu orang dari kelompok itu. Tulis `transpose: true` di bawah `contacts`, atau `reciprocal: false` untuk membiarkannya."
group_sizes:
  en: "Every group has {name} = {value} people. Add `sizes` to share one population among them, or give {name} `by_group`."
  id: "Setiap kelompok memiliki {name} = {value} orang. Tambahkan `sizes` untuk membagi satu populasi di antara mereka, atau beri {name} `by_group`."
group_sizes.unused:
  en: "The model names no parameter as its population, so every group is a whole copy of it, whatever `sizes` says. Give `initial` and the births `by_group`, or name the parameter under `population`."
  id: "Model tidak menyebut parameter untuk jumlah penduduknya, sehingga setiap kelompok adalah salinan utuh model, apa pun isi `sizes`. Beri `initial` dan kelahiran `by_group`, atau sebutkan parameternya di bawah `population`."
group_inflow:
  en: "Every group gets the whole inflow {names}, although the groups differ in size, and that changes R0. Write it in terms of {name}, or give it `by_group`."
  id: "Setiap kelompok mendapat seluruh aliran masuk {names}, padahal ukuran kelompoknya berbeda, dan itu mengubah R0. Tulislah dalam {name}, atau beri `by_group`."
ageing:
  en: "At this birth rate it takes {years} years to fill the group {group}, which is {width} years wide. Check the birth rate, its time unit, and the sizes."
  id: "Dengan laju kelahiran ini diperlukan {years} tahun untuk mengisi kelompok {group}, yang lebarnya {width} tahun. Periksa laju kelahiran, satuan waktunya, dan ukuran kelompok."
ages_left_out:
  en: "Rows with {labels} in the column '{column}' belong to no group, and were left out."
  id: "Baris dengan {labels} pada kolom '{column}' tidak termasuk kelompok mana pun, dan tidak dipakai."
read.no_rows: {en: "The column '{column}' has no rows for {groups}, so no count is fitted there.", id: "Kolom '{column}' tidak memiliki baris untuk {groups}, sehingga tidak ada data yang dicocokkan di sana."}
read.contacts.none: {en: "There are no `contacts`, so everyone is assumed to meet everyone alike.", id: "Tidak ada `contacts`, sehingga setiap orang diasumsikan bertemu semua orang secara merata."}
read.contacts.bands: {en: "The contacts have no labels. Their 16 rows are taken as the ages 0-4, 5-9 and so on to 75+; `ages` overrules that.", id: "Kontak tidak berlabel. Keenam belas barisnya dianggap umur 0-4, 5-9, dan seterusnya hingga 75+; `ages` dapat menggantinya."}
read.contacts.regrouped: {en: "The contacts were regrouped from {count} age bands to {groups}, weighted by the sizes.", id: "Kontak dikelompokkan ulang dari {count} kelompok umur menjadi {groups}, dibobot dengan ukurannya."}
read.contacts.reciprocal: {en: "The contacts were made reciprocal; {percent}% of those between groups had not been returned.", id: "Kontak dibuat timbal balik; sebelumnya {percent}% kontak antarkelompok tidak dibalas."}
ageing.stated:
  en: "At the stated rate, people spend {years} years in the group {group}, which is {width} years wide. Give the rates in the model's time unit."
  id: "Dengan laju yang dinyatakan, orang berada {years} tahun dalam kelompok {group}, yang lebarnya {width} tahun. Nyatakan lajunya dalam satuan waktu model."
uncounted:
  en: "People are infected into {name}, which is not listed under `infected`, so they count neither as cases nor in a peak. List it, even if they infect nobody."
  id: "Orang yang tertular masuk ke {name}, yang tidak tercantum pada `infected`, sehingga tidak terhitung sebagai kasus maupun dalam puncak. Cantumkanlah, walaupun mereka tidak menularkan."
read.sizes.outside: {en: "{percent}% of the people in the table of sizes are in no group. They and their contacts are left out.", id: "{percent}% penduduk pada tabel ukuran tidak masuk kelompok mana pun. Mereka dan kontaknya tidak disertakan."}
page.rising: {en: "still rising", id: "masih naik"}
time.start: {en: "the start", id: "waktu awal"}
read.sizes.cut: {en: "An age band of the sizes had to be cut. It is assumed to have as many people at each of its ages.", id: "Satu kelompok umur pada tabel ukuran harus dipotong. Kelompok itu diasumsikan berpenduduk sama banyak pada setiap umurnya."}
