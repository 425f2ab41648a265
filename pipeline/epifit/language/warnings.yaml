# Each says what is wrong and what to do. The part of the key before a dot is the warning's code.
leak:
  en: "The term `{term}` takes people out of {compartment}, and they reach no other compartment. Add it to the equation of the compartment that they enter; if it is a death, write it as a flow with `death` in its name."
  id: "Suku `{term}` mengeluarkan orang dari {compartment}, tetapi mereka tidak masuk ke kompartemen lain. Tambahkan suku itu pada persamaan kompartemen tujuannya; bila itu kematian, tulislah sebagai aliran yang namanya memuat `kematian`."
negative:
  en: "The term `{term}` keeps draining {compartment} when it is empty, so it can turn {compartment} negative. A flow out of {compartment} should be proportional to {compartment}."
  id: "Suku `{term}` tetap mengurangi {compartment} ketika sudah kosong, sehingga {compartment} bisa menjadi negatif. Aliran keluar dari {compartment} seharusnya sebanding dengan {compartment}."
negative.rate:
  en: "The flow `{term}` is negative at the stated values. Check that shares lie between 0 and 1, and that rates are not below 0."
  id: "Aliran `{term}` bernilai negatif pada nilai yang diberikan. Pastikan proporsi berada di antara 0 dan 1, dan laju tidak di bawah 0."
unused_parameter:
  en: "The parameter {name} is unused: no flow depends on it. Use it or remove it."
  id: "Parameter {name} tidak terpakai: tidak ada aliran yang bergantung padanya. Pakailah atau hapuslah."
next_generation.import:
  en: "The term `{term}` infects people even when nobody is infected, which breaks a next-generation assumption: there is no disease-free state. R0 is given for the model without that import."
  id: "Suku `{term}` menginfeksi orang meskipun tidak ada yang terinfeksi, sehingga asumsi generasi berikutnya dilanggar: tidak ada keadaan bebas penyakit. R0 dihitung tanpa impor tersebut."
next_generation.carrier:
  en: "In `{term}`, people who are not listed as infected transmit. That breaks a next-generation assumption, and R0 leaves them out. Add their compartment to `infected`."
  id: "Pada `{term}`, orang yang tidak terdaftar sebagai terinfeksi ikut menularkan. Asumsi generasi berikutnya dilanggar dan R0 mengabaikan mereka. Tambahkan kompartemennya ke `infected`."
next_generation.transition:
  en: "In `{term}`, another infected compartment drains {compartment}. That breaks a next-generation assumption, so R0 may not be the threshold. Check the term."
  id: "Pada `{term}`, kompartemen terinfeksi lain mengurangi {compartment}. Asumsi generasi berikutnya dilanggar, sehingga R0 mungkin bukan ambang. Periksalah suku itu."
next_generation.stuck:
  en: "Nobody leaves {compartment} faster than it fills itself, which breaks a next-generation assumption. Give it a recovery or a death."
  id: "Tidak ada yang keluar dari {compartment} lebih cepat daripada pertambahannya sendiri, sehingga asumsi generasi berikutnya dilanggar. Berilah kesembuhan atau kematian."
next_generation.nonlinear:
  en: "Infection by `{term}` vanishes faster than the number infected, so R0 is 0 and is no threshold. Read the equilibria and the scenarios instead."
  id: "Infeksi lewat `{term}` mengecil lebih cepat daripada jumlah terinfeksi, sehingga R0 bernilai 0 dan bukan ambang. Bacalah titik kesetimbangan dan skenarionya."
idle_control:
  en: "The control {name} only changes who starts immune, which R0 leaves out, so it has no threshold. Put the protected people in a compartment that no flow enters, or vaccinate at birth."
  id: "Pengendalian {name} hanya mengubah siapa yang kebal pada awalnya, yang tidak dihitung dalam R0, sehingga tidak memiliki ambang. Tempatkan orang yang terlindungi pada kompartemen tanpa aliran masuk, atau vaksinasi saat lahir."
nobody_infected:
  en: "Nobody is infected at the start, so nothing happens in any run. Give a population and a first case under `initial`."
  id: "Tidak ada yang terinfeksi pada awalnya, sehingga simulasi tidak menunjukkan apa pun. Berikan jumlah penduduk dan kasus pertama di bawah `initial`."
no_cases:
  en: "Every value of '{series}' is zero, so the estimates rest on the assumption that the disease was there. Do not read them as a measurement of its spread."
  id: "Semua nilai '{series}' nol, sehingga taksirannya bersandar pada asumsi bahwa penyakit memang ada. Jangan dibaca sebagai ukuran penyebarannya."
exceeds_population:
  en: "'{series}' comes to {count} cases, in a population of {people}. Correct the population, written without a mark for thousands, or check that this column counts cases."
  id: "'{series}' mencapai {count} kasus, padahal penduduknya {people}. Perbaiki jumlah penduduk, tanpa tanda pemisah ribuan, atau pastikan kolom ini mencacah kasus."
exceeds_population.reported:
  en: "'{series}' comes to {count} cases, more than the population can give if a share of at most {share} is reported. Check the reporting and the population."
  id: "'{series}' berjumlah {count} kasus, lebih dari yang mungkin pada populasi ini bila yang dilaporkan paling banyak {share} bagian. Periksa pelaporan dan populasinya."
negative_prior:
  en: "The prior of {name} reaches {low}, where a flow runs backwards. Begin it at 0."
  id: "Prior {name} mencapai {low}, dan pada nilai itu suatu aliran berbalik arah. Mulailah dari 0."
schedule_apart:
  en: "The table for {name} runs from {first} to {last}, outside the time of the counts, so only its nearest value is used. Check its dates."
  id: "Tabel untuk {name} mencakup {first} sampai {last}, di luar waktu data kasus, sehingga hanya nilai terdekatnya yang dipakai. Periksa tanggalnya."
thousands_mark:
  en: "`{name}: {text}` means {value}, since a point marks decimals here. If {whole} is meant, write that."
  id: "`{name}: {text}` berarti {value}, karena titik di sini menandai desimal. Bila yang dimaksud {whole}, tulislah demikian."
placeholders:
  en: "The study still uses what `epifit init` only guessed: {names}. Replace each in study.yaml, or confirm it by taking it out of `placeholders`."
  id: "Nilai {names} masih berupa tebakan dari `epifit init`. Gantilah di study.yaml, atau tegaskan dengan menghapusnya dari `placeholders`."
looks_endemic:
  en: "'{series}' has had cases for years, but the study starts from a few among people who have never met the disease. The fit will bend other values to hide that. Use `initial: endemic`, or `epifit init --disease`."
  id: "'{series}' sudah bertahun-tahun memiliki kasus, tetapi studi dimulai dari sedikit kasus pada penduduk yang belum pernah terpapar. Pencocokan akan membelokkan nilai lain untuk menutupinya. Gunakan `initial: endemic`, atau `epifit init --disease`."
unsuitable.burns_out:
  en: "The counts look endemic, and in this model every epidemic burns out. Give it births or waning immunity and set `initial: endemic`, or use --disease."
  id: "Datanya tampak endemik, sedangkan dalam model ini setiap wabah akan padam. Tambahkan kelahiran atau kekebalan yang memudar lalu atur `initial: endemic`, atau gunakan --disease."
unsuitable.too_quick:
  en: "This model's infections are over many times within one period of the table, so it is unlikely to fit. Put in the disease's own rates, or use --disease."
  id: "Infeksi dalam model ini selesai berkali-kali dalam satu periode tabel, sehingga kecil kemungkinannya cocok. Masukkan laju penyakit yang sebenarnya, atau gunakan --disease."
missing_font:
  en: "No installed font has the letters {letters}, so figures show boxes for them. Install one that has, such as Noto Sans for that script, and run again with `--forcerun figures summarise`."
  id: "Tidak ada fon terpasang yang memuat huruf {letters}, sehingga gambar menampilkannya sebagai kotak. Pasanglah fon yang memuatnya, misalnya Noto Sans untuk aksara itu, lalu jalankan lagi dengan `--forcerun figures summarise`."
closed_population:
  en: "The population is closed, and left alone it would end with nobody susceptible. R0 is therefore taken with everyone susceptible, and does not show what vaccination over time achieves. Add births, or use scenarios."
  id: "Populasinya tertutup, dan bila dibiarkan tidak akan tersisa orang rentan. Karena itu R0 dihitung saat semua orang rentan, dan tidak menunjukkan hasil vaksinasi dari waktu ke waktu. Tambahkan kelahiran, atau gunakan skenario."
initial_total:
  en: "The compartments start with {total} people, and {parameter} is {size}. In a closed population R0 uses the first number. If the rest are immune, put them in `initial`."
  id: "Kompartemen dimulai dengan {total} orang, sedangkan {parameter} bernilai {size}. Pada populasi tertutup R0 memakai angka pertama. Bila sisanya kebal, masukkan mereka ke `initial`."
time_varying:
  en: "The model changes in steps, so R0, thresholds and equilibria hold only for the phase that includes {time}. A study's table of phases gives the others, and `r0_phase` chooses another."
  id: "Model berubah secara bertahap, sehingga R0, ambang, dan titik kesetimbangan hanya berlaku untuk fase yang memuat {time}. Tabel fase memuat fase lainnya, dan `r0_phase` memilih fase lain."
time_varying.trend:
  en: "The model changes with time in a way that does not plainly repeat, so R0, thresholds and equilibria hold only for {time}. Read a study's table of phases and R(t). If the change is seasonal, give its `period`."
  id: "Model berubah menurut waktu dengan cara yang tidak jelas berulang, sehingga R0, ambang, dan titik kesetimbangan hanya berlaku untuk {time}. Bacalah tabel fase dan R(t). Bila perubahannya musiman, berikan `period`."
time_varying.moment:
  en: "With `r0_at`, R0, thresholds and equilibria hold only for {time}, and leave pulses out. Under seasons or repeating pulses that does not decide whether the disease spreads. Remove `r0_at` for the periodic R0."
  id: "Dengan `r0_at`, R0, ambang, dan titik kesetimbangan hanya berlaku untuk {time}, tanpa intervensi sesaat. Pada model musiman atau berintervensi berulang, nilai itu tidak menentukan apakah penyakit menyebar. Hapus `r0_at` untuk memperoleh R0 periodik."
time_varying.pulses:
  en: "R0 and the thresholds leave out the pulses that do not repeat for good: {names}. Read the scenarios for what they achieve."
  id: "R0 dan ambang tidak memperhitungkan intervensi sesaat yang tidak berulang seterusnya: {names}. Bacalah skenario untuk melihat hasilnya."
endemic.barely:
  en: "R0 is barely above 1, because few are infected and the model exposes everyone alike. Where cases gather in some places or groups, R0 there is higher, and the thresholds are far too low. Use the population at risk."
  id: "R0 hanya sedikit di atas 1, karena yang terinfeksi sedikit dan model menganggap semua orang sama terpaparnya. Bila kasus terpusat di tempat atau kelompok tertentu, R0 di sana lebih tinggi, dan ambangnya jauh terlalu rendah. Gunakan jumlah penduduk berisiko."
endemic.trend:
  en: "'{series}' is not steady: its last years average {ratio} times its first, and the model holds it level. Its forecasts are wrong, and R0 may not be above 1. Let transmission or reporting change with time, or fit only the steady years with `from` and `until`."
  id: "'{series}' tidak mantap: rerata tahun-tahun terakhirnya {ratio} kali rerata tahun-tahun pertamanya, padahal model menganggapnya tetap. Ramalannya keliru, dan R0 belum tentu di atas 1. Biarkan penularan atau pelaporan berubah menurut waktu, atau cocokkan hanya tahun yang mantap dengan `from` dan `until`."
looks_like_percent:
  en: "'{series}' reaches {value}, and what it is compared with is a share. If it is a percentage, set `reporting: 100` for it."
  id: "'{series}' mencapai {value}, padahal yang dibandingkan dengannya adalah proporsi. Bila itu persentase, atur `reporting: 100` untuk deret ini."
endemic.unstable:
  en: "On {percent}% of the draws the endemic state is unstable, so the disease would leave it for larger or less regular waves. Forecasts that stay on it are too smooth."
  id: "Pada {percent}% cuplikan keadaan endemiknya tidak stabil, sehingga penyakit akan meninggalkannya menuju gelombang yang lebih besar atau kurang teratur. Ramalan yang tetap di keadaan itu terlalu mulus."
assumption_conflict:
  en: "The counts fit far better with {name} = {value} than with the stated value (by {gain} in log posterior). Check it and its time unit, or give it a prior."
  id: "Data jauh lebih cocok dengan {name} = {value} daripada dengan nilai yang ditetapkan (selisih log posterior {gain}). Periksa nilai dan satuan waktunya, atau berilah prior."
backward_bifurcation:
  en: "There is a backward bifurcation: bringing R0 below 1 is not enough, so the thresholds understate what elimination needs. If transmission is what is reduced, the disease can persist down to R0 = {critical}; test any other control with a scenario."
  id: "Terdapat bifurkasi mundur: menurunkan R0 di bawah 1 belum cukup, sehingga ambangnya lebih rendah daripada kebutuhan eliminasi. Bila yang dikurangi adalah penularan, penyakit dapat bertahan hingga R0 = {critical}; ujilah pengendalian lain dengan skenario."
not_converged:
  en: "The sampler did not converge in {steps} steps (largest R-hat {rhat}; {ess} effective samples of {target}), so the intervals cannot be trusted. Fix a parameter that the data do not determine, narrow the priors, or raise `max_steps` under `fit`."
  id: "Pencuplikan belum konvergen dalam {steps} langkah (R-hat terbesar {rhat}; {ess} dari {target} sampel efektif), sehingga selangnya tidak dapat dipercaya. Tetapkan parameter yang tidak ditentukan data, persempit prior, atau naikkan `max_steps` di bawah `fit`."
less_precise:
  en: "The sampler converged, with {ess} effective samples of the {target} asked for. The intervals can be trusted, but their last digit is less precise; raise `max_steps` under `fit` for more."
  id: "Pencuplikan konvergen, dengan {ess} dari {target} sampel efektif yang diminta. Selangnya dapat dipercaya, tetapi angka terakhirnya kurang teliti; naikkan `max_steps` di bawah `fit` untuk menambahnya."
approximation:
  en: "The Kalman filter's approximation may matter here: a particle filter would move {name} by about {shift} standard deviations. That is likely with few cases in a period; try longer periods, or `stochastic: true`."
  id: "Pendekatan tapis Kalman mungkin berpengaruh di sini: tapis partikel akan menggeser {name} sekitar {shift} simpangan baku. Ini lazim bila kasus per periode sedikit; cobalah periode yang lebih panjang, atau `stochastic: true`."
coarse_step:
  en: "The length of the step matters: halving it would move {name} by about {shift} standard deviations. State a shorter `step` under `stochastic`."
  id: "Panjang langkah berpengaruh: membaginya dua akan menggeser {name} sekitar {shift} simpangan baku. Tetapkan `step` yang lebih pendek di bawah `stochastic`."
coarse_step.r0:
  en: "The step is so long that an R0 of {R0} acts as {stepped}, so R0 and the thresholds are too low. State a shorter `step` under `stochastic`, or leave it out."
  id: "Langkahnya begitu panjang sehingga R0 sebesar {R0} bekerja sebagai {stepped}; R0 dan ambangnya terlalu rendah. Tetapkan `step` yang lebih pendek di bawah `stochastic`, atau hilangkan."
impossible:
  en: "The model cannot produce {value} in '{series}' in {period}."
  id: "Model tidak dapat menghasilkan {value} pada '{series}' di {period}."
impossible.extinct:
  en: "By then the infection has died out in every run. Raise transmission or the number infected at the start, or add a flow that imports cases."
  id: "Saat itu infeksi sudah padam pada semua simulasi. Naikkan penularan atau jumlah terinfeksi pada awalnya, atau tambahkan aliran kasus impor."
impossible.nobody:
  en: "Nobody is infected at the start, once it is rounded to whole people. Begin with at least one."
  id: "Tidak ada yang terinfeksi pada awalnya, setelah dibulatkan menjadi orang utuh. Mulailah dengan sedikitnya satu."
impossible.zero:
  en: "Its expected value there is 0. Check that transmission and reporting are high enough and what the series counts, or let the model start earlier."
  id: "Nilai harapannya di sana 0. Periksa apakah penularan dan pelaporan cukup tinggi serta apa yang dicacah deret itu, atau mulailah model lebih awal."
impossible.unsolved:
  en: "It cannot be solved at these values. Check that no compartment starts below zero, that the rates suit the time unit, and that an endemic start has R0 above 1."
  id: "Model tidak dapat diselesaikan pada nilai ini. Pastikan tidak ada kompartemen yang dimulai di bawah nol, lajunya sesuai satuan waktu, dan awal endemik memiliki R0 di atas 1."
undefined_draws:
  en: "{name} is undefined on {percent}% of the draws, and its summary describes the others. Narrow the priors to values at which the population settles and no rate is negative."
  id: "{name} tidak terdefinisi pada {percent}% cuplikan; ringkasannya hanya mencakup sisanya. Persempit prior ke nilai yang membuat populasi stabil dan tidak ada laju negatif."
several_optima:
  en: "There are {count} different fits that explain the data, one with {name} near {first} and another near {second}. The intervals span them, and the best fit is only one. Look at the posterior figure, and rule one out with a prior if you can."
  id: "Ada {count} hasil pencocokan berbeda yang menjelaskan data, satu dengan {name} sekitar {first} dan lainnya sekitar {second}. Selangnya mencakup semuanya; kecocokan terbaik hanyalah salah satunya. Lihat gambar posterior, dan singkirkan salah satunya dengan prior bila bisa."
several_optima.outside:
  en: "There are {count} different fits that explain the data, one with {name} near {first} and another near {second}. One of them holds so few draws that the intervals leave it out. Look at the posterior figure, and rule one out with a prior if you can."
  id: "Ada {count} hasil pencocokan berbeda yang menjelaskan data, satu dengan {name} sekitar {first} dan lainnya sekitar {second}. Salah satunya memuat begitu sedikit cuplikan sehingga tidak tercakup dalam selang. Lihat gambar posterior, dan singkirkan salah satunya dengan prior bila bisa."
few_observations:
  en: "There are only {count} observations for {parameters} fitted parameters, so the results lean on the priors and the assumed values. Add data, or fix the parameters that are known."
  id: "Hanya ada {count} pengamatan untuk {parameters} parameter yang dicocokkan, sehingga hasilnya bersandar pada prior dan nilai asumsi. Tambahkan data, atau tetapkan parameter yang sudah diketahui."
prior_driven:
  en: "The data say little about {names}: the posterior is much like the prior. Report these as assumptions, not findings, and give a source for their priors."
  id: "Data hampir tidak memberi informasi tentang {names}: posteriornya mirip prior. Laporkan sebagai asumsi, bukan temuan, dan sebutkan sumber priornya."
prior_driven.headline:
  en: "The values of {names} come from the priors, not from the data. Report them as assumptions, not findings, and give a source for those priors."
  id: "Nilai {names} berasal dari prior, bukan dari data. Laporkan sebagai asumsi, bukan temuan, dan sebutkan sumber priornya."
prior_driven.threshold:
  en: "The threshold for {names} comes from the priors, not from the data. Try other plausible priors before acting on it."
  id: "Ambang untuk {names} berasal dari prior, bukan dari data. Cobalah prior lain yang masuk akal sebelum bertindak."
at_bound:
  en: "{name} presses against its prior's bound of {bound}, so the bound decides its value. Widen the prior if larger or smaller values are possible; if they are not, the model may be wrong."
  id: "{name} menekan batas priornya, yaitu {bound}, sehingga batas itulah yang menentukan nilainya. Lebarkan prior bila nilai di luar itu mungkin; bila tidak, modelnya mungkin keliru."
prior_conflict:
  en: "The data pull {name} far into the tail of its prior, {prior}. Check its time unit, and widen the prior."
  id: "Data menarik {name} jauh ke ekor priornya, {prior}. Periksa satuan waktunya, lalu lebarkan priornya."
poor_fit.coverage:
  en: "Only {inside} of the {count} values of '{series}' lie within the 95% predictive band. The model or its noise does not describe them; look at the fit figure before using any estimate."
  id: "Hanya {inside} dari {count} nilai '{series}' berada dalam pita prediktif 95%. Model atau galatnya tidak menggambarkan data; lihat gambar kecocokan sebelum memakai taksiran apa pun."
poor_fit.runs:
  en: "The model misses the shape of '{series}': the data stay above or below it for long runs, so the estimates may be biased and their intervals too narrow. Let transmission or reporting `drift`, or with few cases set `stochastic: true`; a known change can be `steps`."
  id: "Model tidak mengikuti bentuk '{series}': data berturut-turut berada di atas atau di bawahnya, sehingga taksiran bisa bias dan selangnya terlalu sempit. Biarkan penularan atau pelaporan menghanyut (`drift`), atau bila kasusnya sedikit atur `stochastic: true`; perubahan yang diketahui dapat ditulis sebagai `steps`."
poor_fit.runs.ahead:
  en: "Even one step ahead, the errors in '{series}' run on the same side, so the intervals may be too narrow. Let another parameter drift, widen the prior of a drift's `sd`, or try another model."
  id: "Bahkan untuk satu langkah ke depan, galat pada '{series}' berturut-turut berada di sisi yang sama, sehingga selangnya bisa terlalu sempit. Biarkan parameter lain menghanyut, lebarkan prior `sd` hanyutan, atau coba model lain."
poor_fit.scatter:
  en: "'{series}' is overdispersed: its variance is {ratio} times what Poisson noise allows, so the intervals are too narrow. Use `noise: negative_binomial`."
  id: "'{series}' mengalami overdispersi: ragamnya {ratio} kali yang diizinkan galat Poisson, sehingga selangnya terlalu sempit. Gunakan `noise: negative_binomial`."
may_not_suffice:
  en: "On {percent}% of the draws, no level of {name} within its range brings R0 below 1. Consider combining it with another control."
  id: "Pada {percent}% cuplikan, tidak ada tingkat {name} dalam rentangnya yang menurunkan R0 di bawah 1. Pertimbangkan menggabungkannya dengan pengendalian lain."
sensitivity.constant:
  en: "{output} is constant over the sensitivity ranges, so it has no Sobol indices. Under `sensitivity`, give a range to a parameter on which it depends."
  id: "{output} tetap di seluruh rentang sensitivitas, sehingga tidak memiliki indeks Sobol. Di bawah `sensitivity`, berilah rentang pada parameter yang memengaruhinya."
sensitivity.undefined:
  en: "{output} is undefined or infinite at {percent}% of the sampled points, so it has no Sobol indices. Narrow the ranges under `sensitivity` to where it exists."
  id: "{output} tidak terdefinisi atau tak hingga pada {percent}% titik sampel, sehingga tidak memiliki indeks Sobol. Persempit rentang di bawah `sensitivity`."
sensitivity.wide:
  en: "The Sobol indices of {output} are still imprecise at the largest sample, since a few extreme values carry its variance. Narrow the ranges under `sensitivity`."
  id: "Indeks Sobol untuk {output} masih kurang teliti pada sampel terbesar, karena ragamnya ditentukan oleh sedikit nilai ekstrem. Persempit rentang di bawah `sensitivity`."
unsolved_scenario:
  en: "The scenario '{name}' cannot be solved on {percent}% of the draws, which its results leave out. Check its values and the initial state."
  id: "Skenario '{name}' tidak dapat diselesaikan pada {percent}% cuplikan, yang tidak disertakan dalam hasilnya. Periksa nilainya dan keadaan awalnya."
holdout.not_converged:
  en: "The refit without the last periods did not converge, so its scores are rough. Lower `holdout`."
  id: "Pencocokan ulang tanpa periode terakhir belum konvergen, sehingga skornya kasar. Turunkan `holdout`."
holdout.beaten:
  en: "Repeating the last value forecast '{series}' better than the model did. Do not rely on this model's forecasts."
  id: "Mengulang nilai terakhir meramalkan '{series}' lebih baik daripada model. Jangan andalkan ramalan model ini."
backtest.not_converged:
  en: "The fit before the backtest did not converge, so its scores are rough. Begin it later."
  id: "Pencocokan sebelum uji mundur belum konvergen, sehingga skornya kasar. Mulailah lebih akhir."
backtest.beaten:
  en: "In the backtest, {baseline} forecast '{series}' better than the model did: a score of {theirs} against {ours}. For forecasts alone, prefer it."
  id: "Dalam uji mundur, {baseline} meramalkan '{series}' lebih baik daripada model: skor {theirs} berbanding {ours}. Untuk peramalan saja, pilihlah pembanding itu."
backtest.narrow:
  en: "In the backtest, 95% intervals held only {percent}% of the counts of '{series}'. Expect this model's forecasts to be too sure; a `drift` may help."
  id: "Dalam uji mundur, selang 95% hanya memuat {percent}% cacah '{series}'. Ramalan model ini cenderung terlalu yakin; `drift` mungkin membantu."
too_little_data:
  en: "Not fitted: {reason}"
  id: "Tidak dicocokkan karena datanya terlalu sedikit: {reason}"
failed:
  en: "Not finished: {reason}"
  id: "Tidak selesai: {reason}"
borrowed:
  en: "This region has too little data to stand alone, so its R0 is borrowed in part from the others. Its own counts allow {low} to {high}; anything narrower holds only if the place is like the rest."
  id: "Data wilayah ini terlalu sedikit untuk berdiri sendiri, jadi sebagian R0-nya dipinjam dari wilayah lain. Datanya sendiri memungkinkan {low} sampai {high}; selang yang lebih sempit hanya berlaku bila wilayah ini serupa dengan yang lain."
borrowed.wholly:
  en: "This region has no counts, so all its results are borrowed from the others. They hold only if the place is like the rest."
  id: "Wilayah ini tidak memiliki data, jadi semua hasilnya dipinjam dari wilayah lain. Hasil itu hanya berlaku bila wilayah ini serupa dengan yang lain."
outlier:
  en: "This region is unlike the rest in {name}. Alone it has {median} ({q025} to {q975}), and their centre is {centre}. Pooling pulls it toward them and widens their spread. Check its counts and population; to take it out, give it its own prior under `regions`."
  id: "Wilayah ini berbeda dari yang lain dalam {name}. Sendirian nilainya {median} ({q025} sampai {q975}), sedangkan pusat mereka {centre}. Penggabungan menariknya ke arah mereka dan memperlebar sebarannya. Periksa data dan jumlah penduduknya; untuk mengeluarkannya, beri prior sendiri di bawah `regions`."
not_converged.pool:
  en: "The pooled centre and spread did not converge (R-hat {rhat}, {ess} effective samples). Raise `max_steps` under `fit`, or pool fewer parameters."
  id: "Pusat dan sebaran gabungan tidak konvergen (R-hat {rhat}, {ess} sampel efektif). Naikkan `max_steps` di bawah `fit`, atau gabungkan lebih sedikit parameter."
pool_unsure:
  en: "The pool draws on {count} region(s) that did not converge alone, among them {names}. Raise `max_steps` under `fit`, or give them their own priors under `regions`."
  id: "Gabungan ini memakai {count} wilayah yang tidak konvergen bila sendirian, antara lain {names}. Naikkan `max_steps` di bawah `fit`, atau beri prior sendiri di bawah `regions`."
