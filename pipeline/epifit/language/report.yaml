# The answer.
answer.r0:
  en: "R0 is {median} (95% credible interval {low} to {high}): {meaning}."
  id: "R0 adalah {median} (selang kredibel 95% {low} sampai {high}): {meaning}."
answer.r0_on_paper:
  en: "At the stated values R0 is {median}: {meaning}."
  id: "Pada nilai yang diberikan, R0 adalah {median}: {meaning}."
answer.no_r0: {en: "These counts cannot give R0.", id: "Data kasus ini tidak dapat memberikan R0."}
answer.r0_assumed:
  en: "From what the study assumes, R0 comes to {median} ({low} to {high}). Do not report that as a finding."
  id: "Menurut asumsi studi, R0 sebesar {median} ({low} sampai {high}). Jangan laporkan angka itu sebagai temuan."
answer.endemic:
  en: "The study takes the disease to be endemic, so R0 is above 1 by assumption; and a level of cases fixes R0 only through the share that is reported and how long immunity or infection lasts."
  id: "Studi ini menganggap penyakitnya endemik, sehingga R0 di atas 1 karena asumsi; dan tingkat kasus hanya menentukan R0 melalui proporsi yang dilaporkan dan lamanya kekebalan atau infeksi."
answer.endemic.on_paper: {en: "Runs begin on the endemic state.", id: "Simulasi dimulai dari keadaan endemik."}
answer.would_tell.endemic:
  en: "A survey of how many people are infected or immune would tell, and so would the ages of the cases."
  id: "R0 dapat diketahui dari survei jumlah orang yang terinfeksi atau kebal, atau dari umur penderita."
answer.would_tell: {en: "A measurement of {names} would give R0.", id: "Dengan pengukuran {names}, R0 dapat diketahui."}
answer.r_start:
  en: "With the fixed values as stated, they do give the reproduction number at the start, when some may have been immune: {value}."
  id: "Bila nilai tetapnya benar, data memberikan bilangan reproduksi pada awal, saat sebagian penduduk mungkin sudah kebal: {value}."
answer.all_fixed: {en: "The values that the study fixes set it alone.", id: "R0 sepenuhnya ditentukan oleh nilai yang ditetapkan studi."}
answer.or: {en: "or", id: "atau"}
answer.same_assumptions:
  en: "The same assumptions, not the counts, set the threshold."
  id: "Ambangnya juga ditentukan oleh asumsi itu, bukan oleh data kasus."
answer.determined:
  en: "The counts determine R0: it withstands every assumption that was tested."
  id: "Data kasus menentukan R0: nilainya bertahan terhadap semua asumsi yang diuji."
answer.partly: {en: "The counts settle R0 only in part.", id: "Data kasus hanya menentukan sebagian dari R0."}
answer.rests_on:
  en: "The assumption that matters most is {name}: R0 is {value} if {clause}."
  id: "Asumsi yang paling berpengaruh adalah {name}: R0 menjadi {value} bila {clause}."
suppose.value: {en: "{name} is {value}", id: "{name} bernilai {value}"}
suppose.prior: {en: "the prior for {name} is centred on {value}", id: "prior {name} berpusat pada {value}"}
suppose.infectious: {en: "people are infectious for {time} ({name} = {value})", id: "orang infeksius selama {time} ({name} = {value})"}
suppose.stage: {en: "people stay in {stage} for {time} ({name} = {value})", id: "orang berada di {stage} selama {time} ({name} = {value})"}
answer.squared:
  en: "This R0 counts each bite as a generation; from host to host it is {value}."
  id: "R0 ini menghitung setiap gigitan sebagai satu generasi; dari inang ke inang nilainya {value}."
answer.in_force:
  en: "It is the value under present control, with {controls}."
  id: "Ini nilai di bawah pengendalian saat ini, dengan {controls}."
answer.seasons: {en: "It holds over a whole cycle of the seasons.", id: "Nilai ini berlaku untuk satu siklus musim penuh."}
answer.pulses:
  en: "It assumes that these pulses go on for good: {names}."
  id: "Nilai ini mengandaikan intervensi sesaat berikut berlangsung seterusnya: {names}."
answer.phases:
  en: "That is its value at {time}, and it changes: {phases}."
  id: "Itu nilainya pada {time}, dan nilainya berubah: {phases}."
answer.phases.cycle:
  en: "That is its value at one moment, {time}. Over whole cycles, which is what decides spread, it is {phases}."
  id: "Itu nilainya pada satu saat, {time}. Untuk siklus penuh, yang menentukan penyebaran, nilainya {phases}."
answer.phase: {en: "{value} from {time}", id: "{value} sejak {time}"}
answer.fades_for_now:
  en: "that is below 1, but the disease is not controlled for good"
  id: "nilai itu di bawah 1, tetapi penyakit belum terkendali untuk seterusnya"
answer.below_for_now:
  en: "The present level of {control} does not certainly keep R0 below 1: the table of phases gives what each needs."
  id: "Tingkat {control} saat ini belum pasti menjaga R0 di bawah 1: tabel fase memuat kebutuhan tiap fase."
answer.idle_interval:
  en: "While its pulse reaches nobody, {control} does not change R0."
  id: "Selama intervensi sesaatnya tidak menjangkau siapa pun, {control} tidak mengubah R0."
answer.rounds: {en: " That is with a round every {every}, for good.", id: " Itu dengan satu putaran setiap {every}, seterusnya."}
answer.schedules:
  en: "By the time between rounds, {name} must reach: {parts}."
  id: "Menurut jarak antarputaran, {name} harus mencapai: {parts}."
answer.schedule: {en: "every {every}, {needed}", id: "setiap {every}, {needed}"}
answer.too_seldom: {en: "no share is enough", id: "tidak ada cakupan yang cukup"}
answer.spreads: {en: the disease can spread where nobody has met it before, id: penyakit dapat menyebar pada penduduk yang belum pernah terpapar}
answer.fades: {en: a few cases would die out, id: sedikit kasus akan padam dengan sendirinya}
answer.undecided: {en: the data leave open whether the disease can spread, id: data belum memastikan apakah penyakit dapat menyebar}
answer.borderline: {en: the disease is on the edge of spreading, id: penyakit berada di ambang menyebar}
answer.persists: {en: "a few cases would die out, but an established disease can persist", id: "sedikit kasus akan padam, tetapi penyakit yang sudah menetap dapat bertahan"}
answer.no_threshold: {en: for this model that does not decide whether the disease spreads, id: pada model ini nilai itu tidak menentukan apakah penyakit menyebar}
answer.above: {en: above, id: di atas}
answer.below: {en: below, id: di bawah}
answer.reachable:
  en: "R0 falls below 1 with {control} {side} {value}{interval}."
  id: "R0 turun di bawah 1 bila {control} {side} {value}{interval}."
answer.interval: {en: " ({low} to {high})", id: " ({low} sampai {high})"}
answer.certain: {en: "; {level} makes that 95% certain", id: "; pada {level} keyakinannya 95%"}
answer.never_certain: {en: "; no level in its range makes that 95% certain", id: "; tidak ada tingkat dalam rentangnya yang memberi keyakinan 95%"}
answer.beyond: {en: beyond its range, id: di luar rentangnya}
answer.already_below:
  en: "R0 is already below 1, and stays so with {control} {side} {value}{interval}."
  id: "R0 sudah di bawah 1, dan tetap demikian selama {control} {side} {value}{interval}."
answer.probably_below:
  en: "R0 is below 1 at the best fit, but only with probability {chance}; 95% certainty needs {control} {side} {level}."
  id: "R0 di bawah 1 pada kecocokan terbaik, tetapi peluangnya hanya {chance}; keyakinan 95% memerlukan {control} {side} {level}."
answer.always_below:
  en: "R0 is already below 1, at every level of {control}."
  id: "R0 sudah di bawah 1, pada setiap tingkat {control}."
answer.unreachable:
  en: "On its own, {control} cannot bring R0 below 1: the lowest R0 that it reaches is {lowest}."
  id: "Dengan {control} saja R0 tidak dapat turun di bawah 1: R0 terendah yang dicapai adalah {lowest}."
answer.no_control:
  en: "The model names no control, so there is no threshold."
  id: "Model tidak menyebut pengendalian apa pun, jadi tidak ada ambang."
answer.driver:
  en: "Over the ranges examined, R0 depends most on {name}, with a total Sobol index of {index}."
  id: "Pada rentang yang diperiksa, R0 paling bergantung pada {name}, dengan indeks Sobol total {index}."
answer.extinct:
  en: "With nothing changed, the probability that nobody is infected is {then} by {end}."
  id: "Tanpa perubahan, peluang bahwa tidak ada yang terinfeksi adalah {then} pada {end}."
answer.extinct.now:
  en: "The probability that nobody is infected was {now} at the last count, and with nothing changed is {then} by {end}."
  id: "Peluang bahwa tidak ada yang terinfeksi adalah {now} pada cacah terakhir, dan tanpa perubahan menjadi {then} pada {end}."
answer.forecasts.few:
  en: "The backtest of '{series}' has {count} count(s), too few to judge its forecasts by."
  id: "Uji mundur '{series}' hanya memuat {count} cacah, terlalu sedikit untuk menilai ramalannya."
answer.forecasts:
  en: "In the backtest on {count} counts, forecasts of '{series}' beat every baseline: their error was {ratio} times that of the best, {baseline}, and 95% intervals held {covered} of the counts."
  id: "Dalam uji mundur pada {count} cacah, ramalan '{series}' mengungguli semua pembanding: galatnya {ratio} kali galat pembanding terbaik, yaitu {baseline}, dan selang 95% memuat {covered} cacah."
answer.forecasts.beaten:
  en: "In the backtest on {count} counts, {baseline} forecast '{series}' better than the model, whose error was {ratio} times as large. The model's 95% intervals held {covered} of the counts."
  id: "Dalam uji mundur pada {count} cacah, {baseline} meramalkan '{series}' lebih baik daripada model, yang galatnya {ratio} kali lipat. Selang 95% model memuat {covered} cacah."
answer.doubt: {en: "The chief reason for doubt: {reason}", id: "Alasan utama untuk berhati-hati: {reason}"}
answer.doubt_fitted:
  en: "The intervals assume that the model and its fixed values are right."
  id: "Selangnya mengandaikan bahwa model dan nilai tetapnya benar."
answer.doubt_on_paper:
  en: "No data were fitted, so these numbers are only as good as the stated values."
  id: "Tidak ada data yang dicocokkan, jadi angka ini hanya sebaik nilai yang diberikan."
answer.mix:
  en: "The cheapest mix that brings R0 below 1{certain} is {levels}, at a cost of {cost}."
  id: "Kombinasi termurah yang menurunkan R0 di bawah 1{certain} adalah {levels}, dengan biaya {cost}."
answer.mix_certain: {en: " with 95% certainty", id: " dengan keyakinan 95%"}
answer.no_mix:
  en: "No mix of {names} within their ranges is enough."
  id: "Tidak ada kombinasi {names} dalam rentangnya yang mencukupi."

# Headings.
page.answer: {en: The answer, id: Jawaban}
page.assumptions: {en: "What it rests on", id: "Dasar jawabannya"}
page.warnings: {en: Warnings, id: Peringatan}
page.no_warnings: {en: No check raised a warning., id: Tidak ada peringatan.}
page.notes: {en: Source and assumptions, id: Sumber dan asumsi}
page.thresholds_assumed:
  en: "These thresholds follow from what the study assumes, and not from the counts."
  id: "Ambang berikut berasal dari asumsi studi, bukan dari data kasus."
page.data: {en: Data as read, id: Data yang terbaca}
page.model: {en: Model, id: Model}
page.reproduction: {en: Reproduction number, id: Bilangan reproduksi}
page.fit: {en: Fit, id: Pencocokan}
page.checks: {en: Checks of the fit, id: Pemeriksaan pencocokan}
page.sensitivity: {en: Sensitivity, id: Sensitivitas}
page.thresholds: {en: Thresholds, id: Ambang}
page.scenarios: {en: Scenarios, id: Skenario}
page.methods: {en: Methods, id: Metode}
page.provenance: {en: Provenance, id: Asal-usul hasil}
page.index: {en: Results, id: Hasil}
page.regions: {en: Regions, id: Wilayah}
page.not_converged:
  en: "Not converged. The sampler stopped before its draws could be trusted; do not publish these intervals."
  id: "Belum konvergen. Pencuplikan berhenti sebelum hasilnya dapat dipercaya; jangan terbitkan selang ini."
page.rows_cut: {en: "The first {count} rows are shown; cases.csv has them all.", id: "Hanya {count} baris pertama yang ditampilkan; selengkapnya ada di cases.csv."}
page.source: {en: "Source: {citation}", id: "Sumber: {citation}"}
page.next_generation:
  en: "R0 is the spectral radius of the next-generation matrix K = FV⁻¹, over the infected compartments {names}."
  id: "R0 adalah radius spektral matriks generasi berikutnya K = FV⁻¹, atas kompartemen terinfeksi {names}."
page.next_generation.periodic:
  en: "R0 is periodic: the number by which F(t) must be divided for a small infection in {names} neither to grow nor to shrink over a cycle. It has no closed form. F and V are taken along the disease-free cycle."
  id: "R0 bersifat periodik: bilangan pembagi F(t) agar infeksi kecil di {names} tidak bertambah maupun berkurang selama satu siklus. Tidak ada bentuk tertutupnya. F dan V diambil sepanjang siklus bebas penyakit."
page.orbit: {en: "Disease-free cycle", id: "Siklus bebas penyakit"}
page.floquet:
  en: "The cycle lasts {period} {units}. Over whole cycles a small infection grows at the rate {rate} per {unit}, the Floquet exponent."
  id: "Siklusnya berlangsung {period} {units}. Sepanjang siklus penuh, infeksi kecil tumbuh dengan laju {rate} per {unit}, yaitu eksponen Floquet."
page.assumptions_key:
  en: "The model was fitted again at both ends of each fixed value's plausible range, and each prior was moved by one standard deviation either way. The numbers are medians. Those in square brackets come from a value that fits the counts far worse. Only one thing changes at a time, and the model's structure is not tested."
  id: "Model dicocokkan ulang pada kedua ujung rentang wajar setiap nilai tetap, dan setiap prior digeser satu simpangan baku ke kedua arah. Angkanya adalah median. Angka dalam kurung siku berasal dari nilai yang jauh kurang cocok dengan data. Hanya satu hal yang diubah setiap kali, dan struktur model tidak diuji."
page.as_stated: {en: "As stated", id: "Sesuai studi"}
page.fixed: {en: "fixed value", id: "nilai tetap"}
page.prior_median: {en: "prior's median", id: "median prior"}
page.schedules:
  en: "What coverage, how often: the share that each round must reach to bring R0 below 1, if the rounds go on for good."
  id: "Berapa cakupan, seberapa sering: proporsi yang harus dijangkau tiap putaran agar R0 di bawah 1, bila putaran berlangsung seterusnya."
page.phases:
  en: "R0 and the thresholds in each phase, as if it lasted for good."
  id: "R0 dan ambang pada setiap fase, seandainya fase itu berlangsung seterusnya."
page.assumed:
  en: "In {count} of {total} regions the counts cannot give R0. There R0 and the thresholds repeat what the study assumes, so do not compare or rank regions by them. Each report says what would help."
  id: "Di {count} dari {total} wilayah, data kasus tidak dapat memberikan R0. Di sana R0 dan ambangnya hanya mengulang asumsi studi, jadi jangan dipakai untuk membandingkan atau memeringkat wilayah. Setiap laporan menyebutkan apa yang dapat membantu."
page.no_formula: {en: "No closed form was found, so only numbers are given.", id: "Bentuk tertutup tidak ditemukan, jadi hanya angka yang diberikan."}
page.at_best: {en: "Numbers in this section are at the best fit.", id: "Angka pada bagian ini dihitung pada kecocokan terbaik."}
page.squared:
  en: "This R0 counts each passage, from host to vector or back, as a generation. From host to host it is R0² = {value}."
  id: "R0 ini menghitung setiap perpindahan, dari inang ke vektor atau sebaliknya, sebagai satu generasi. Dari inang ke inang nilainya R0² = {value}."
page.r_start:
  en: "R_start is the reproduction number in the initial state, where not everyone need be susceptible."
  id: "R_start adalah bilangan reproduksi pada keadaan awal, saat belum tentu semua orang rentan."
page.jacobian: {en: Jacobian, id: Matriks Jacobi}
page.disease_free: {en: Disease-free equilibrium, id: Titik kesetimbangan bebas penyakit}
page.endemic: {en: Endemic equilibrium, id: Titik kesetimbangan endemik}
page.no_endemic: {en: "No endemic equilibrium was found at these values.", id: "Tidak ditemukan titik kesetimbangan endemik pada nilai ini."}
page.stable: {en: locally stable, id: stabil lokal}
page.unstable: {en: unstable, id: tidak stabil}
page.marginal: {en: on the border of stability, id: pada batas kestabilan}
page.eigenvalues: {en: Eigenvalues, id: Nilai eigen}
page.neutral:
  en: "{count} zero eigenvalue(s) reflect a conserved total or a counting compartment, and are no sign of instability."
  id: "{count} nilai eigen nol mencerminkan jumlah yang kekal atau kompartemen pencacah, dan bukan tanda ketidakstabilan."
page.polynomial: {en: Characteristic polynomial, id: Polinom karakteristik}
page.conditions: {en: "By Routh–Hurwitz, it is stable when all of these hold:", id: "Menurut Routh–Hurwitz, titik ini stabil bila semua syarat ini terpenuhi:"}
page.routh: {en: "First column of the Routh array (stable if all are positive)", id: "Kolom pertama tabel Routh (stabil bila semuanya positif)"}
page.combination:
  en: "The data fix the combination {formula} = {median} ({low} to {high})."
  id: "Data menentukan kombinasi {formula} = {median} ({low} sampai {high})."
page.check:
  en: "'{series}': {inside} of {count} values lie within the 95% predictive band. Data simulated from the fit show longer runs of residuals with probability {runs}, and more scatter with probability {scatter}; below 0.001 gives a warning."
  id: "'{series}': {inside} dari {count} nilai berada dalam pita prediktif 95%. Data simulasi dari hasil pencocokan menunjukkan runtun sisaan yang lebih panjang dengan peluang {runs}, dan sebaran yang lebih besar dengan peluang {scatter}; di bawah 0,001 muncul peringatan."
page.sobol_caveat:
  en: "These indices describe R0 over the ranges in the table, varied independently. They are not the posterior uncertainty of R0."
  id: "Indeks ini menggambarkan R0 pada rentang dalam tabel, yang diubah secara saling bebas. Ini bukan ketidakpastian posterior R0."
page.measure_next:
  en: "The parameter to measure next is {name}: knowing it would remove {share} of the posterior variance of R0."
  id: "Parameter yang sebaiknya diukur berikutnya adalah {name}: mengetahuinya akan menghilangkan {share} ragam posterior R0."
page.uncrossed:
  en: "Of {draws} draws, {unreachable} never reach R0 < 1 within the range, and {always} are below 1 throughout; all are counted in the interval."
  id: "Dari {draws} cuplikan, {unreachable} tidak pernah mencapai R0 < 1 dalam rentang dan {always} selalu di bawah 1; semuanya dihitung dalam selang."
page.scenario_key:
  en: "Cases are all new infections of hosts, reported or not, up to the horizon. The target is {target} infected, and the time to fall to it for good counts from each scenario's start."
  id: "Kasus adalah semua infeksi baru pada inang, dilaporkan atau tidak, hingga akhir simulasi. Targetnya {target} terinfeksi, dan waktu untuk turun ke sana dihitung sejak awal tiap skenario."
page.not_reached: {en: not reached, id: tidak tercapai}
page.holdout:
  en: "The model was refitted without the last {count} periods, and scored on them. A lower weighted interval score (WIS) is better."
  id: "Model dicocokkan ulang tanpa {count} periode terakhir, lalu dinilai pada periode itu. Skor selang berbobot (WIS) yang lebih rendah lebih baik."
forecast.model: {en: "the model", id: "model"}
forecast.baseline: {en: "the last value", id: "nilai terakhir"}
forecast.last_value: {en: "the last value", id: "nilai terakhir"}
forecast.calendar_mean: {en: "the calendar mean", id: "rerata kalender"}
forecast.autoregression: {en: "a seasonal autoregression", id: "autoregresi musiman"}
forecast.last_value.plain: {en: "the last value", id: "nilai terakhir"}
forecast.calendar_mean.plain: {en: "the mean so far", id: "rerata sejauh ini"}
forecast.autoregression.plain: {en: "an autoregression", id: "autoregresi"}
page.backtest: {en: "Backtest", id: "Uji mundur"}
page.backtest_key:
  en: "The parameters were fitted to the counts before {first}. From each period since, the next {count} were forecast from the counts up to it. The weighted interval score (WIS) is of log(count + 1), and lower is better."
  id: "Parameter dicocokkan dengan data sebelum {first}. Dari setiap periode sesudahnya, {count} periode berikutnya diramalkan dari data hingga periode itu. Skor selang berbobot (WIS) dihitung pada log(cacah + 1); makin rendah makin baik."
page.one_step:
  en: "The fitted curve follows the counts, so it is no test. These checks predict each count from the earlier ones alone."
  id: "Kurva hasil pencocokan mengikuti data, sehingga bukan merupakan uji. Pemeriksaan ini meramalkan setiap cacah hanya dari cacah sebelumnya."
page.parting:
  en: "The baseline follows the counts to their end. A scenario that starts sooner does not see the later counts, and its cases averted are against a baseline that does not either. Peaks are those after {time}."
  id: "Garis dasar mengikuti data hingga akhir. Skenario yang mulai lebih awal tidak memakai data sesudahnya, dan kasus yang dicegahnya dihitung terhadap garis dasar yang juga demikian. Puncak dihitung sesudah {time}."
page.software: {en: Software, id: Perangkat lunak}
page.seed: {en: Seed, id: Benih acak}
page.own_rows: {en: this region's counts, id: cacah wilayah ini}
status.done: {en: done, id: selesai}
status.on_paper: {en: on paper, id: kajian teoretis}
status.not_converged: {en: not converged, id: belum konvergen}
status.failed: {en: not fitted, id: tidak dicocokkan}
status.reachable: {en: reachable, id: dapat dicapai}
status.already_below: {en: already below 1, id: sudah di bawah 1}
status.below_for_now: {en: "below 1 at one time only", id: "di bawah 1 hanya untuk sementara"}
status.probably_below: {en: "below 1 with probability {chance}", id: "di bawah 1 dengan peluang {chance}"}
status.unreachable: {en: unreachable, id: tidak dapat dicapai}

# Column headings.
column.quantity: {en: Quantity, id: Besaran}
column.parameter: {en: Parameter, id: Parameter}
column.meaning: {en: Meaning, id: Arti}
column.value: {en: Value, id: Nilai}
column.unit: {en: Unit, id: Satuan}
column.prior: {en: Prior, id: Prior}
column.best: {en: Best fit, id: Terbaik}
column.interval: {en: Median (95% interval), id: Median (selang 95%)}
column.prior_interval: {en: Prior 95%, id: Prior 95%}
column.verdict: {en: Verdict, id: Penilaian}
column.rhat: {en: R-hat, id: R-hat}
column.ess: {en: ESS, id: ESS}
column.range: {en: Range, id: Rentang}
column.S1: {en: First order, id: Orde pertama}
column.ST: {en: Total, id: Total}
column.prcc: {en: PRCC, id: PRCC}
column.elasticity: {en: Elasticity, id: Elastisitas}
column.control: {en: Control, id: Pengendalian}
column.status: {en: Status, id: Status}
column.current: {en: Present, id: Saat ini}
column.needed: {en: "R0 < 1 when", id: "R0 < 1 bila"}
column.level_95: {en: 95% certain at, id: Yakin 95% pada}
column.lowest: {en: Lowest R0, id: R0 terendah}
column.assumption: {en: "Assumption", id: "Asumsi"}
column.kind: {en: "Kind", id: "Jenis"}
column.low_high: {en: "Low / high", id: "Rendah / tinggi"}
column.from: {en: "From", id: "Sejak"}
column.every: {en: "Every", id: "Setiap"}
column.share_needed: {en: "Share needed", id: "Cakupan yang diperlukan"}
column.scenario: {en: Scenario, id: Skenario}
column.cases_averted: {en: Cases averted, id: Kasus yang dicegah}
column.peak: {en: Peak infected, id: Puncak terinfeksi}
column.time_to_target: {en: "Time to target ({unit})", id: "Waktu ke target ({unit})"}
column.starts: {en: "Counted from", id: "Dihitung sejak"}
column.extinct: {en: "Died out by the horizon", id: "Padam pada akhir simulasi"}
column.period: {en: Period, id: Periode}
column.series: {en: Series, id: Deret}
column.forecast: {en: Forecast, id: Ramalan}
column.coverage: {en: "Within {level}%", id: "Dalam {level}%"}
column.profile: {en: 95% profile interval, id: Selang profil 95%}
column.region: {en: Region, id: Wilayah}
column.threshold: {en: "Threshold for {name}", id: "Ambang {name}"}
column.warnings: {en: Warnings, id: Peringatan}

# Methods.
methods.fit:
  en: "We fitted the model “{model}” to {count} observations ({series}). The priors were {priors}. The posterior mode was found with lmfit from {starts} starts. The posterior was sampled with emcee in {ensembles} independent ensembles of {walkers} walkers, for {steps} steps including warm-up; the largest rank-normalised R-hat was {rhat} and the smallest bulk effective sample size {ess}."
  id: "Model “{model}” dicocokkan dengan {count} pengamatan ({series}). Priornya adalah {priors}. Modus posterior dicari dengan lmfit dari {starts} titik awal. Posterior dicuplik dengan emcee dalam {ensembles} ansambel yang saling bebas, masing-masing {walkers} pejalan, selama {steps} langkah termasuk pemanasan; R-hat ternormalisasi peringkat terbesar adalah {rhat} dan ukuran sampel efektif terkecil {ess}."
methods.series: {en: "{name} as {kind} with {noise} noise", id: "{name} sebagai {kind} dengan galat {noise}"}
methods.incidence: {en: incidence, id: insidensi}
methods.prevalence: {en: prevalence, id: prevalensi}
methods.poisson: {en: Poisson, id: Poisson}
methods.negative_binomial: {en: negative binomial, id: binomial negatif}
methods.normal: {en: normal, id: normal}
methods.lognormal: {en: lognormal, id: lognormal}
methods.cut: {en: "{prior} on [{low}, {high}]", id: "{prior} pada [{low}; {high}]"}
methods.on_paper:
  en: "We analysed the model “{model}” at stated parameter values, without fitting it to data."
  id: "Model “{model}” dianalisis pada nilai parameter yang diberikan, tanpa dicocokkan dengan data."
methods.r0:
  en: "R0 is the spectral radius of the next-generation matrix at the disease-free state."
  id: "R0 adalah radius spektral matriks generasi berikutnya pada keadaan bebas penyakit."
methods.r0.periodic:
  en: "R0 is the periodic reproduction number of Bacaër and Guernaoui (2006) and Wang and Zhao (2008), along the disease-free cycle."
  id: "R0 adalah bilangan reproduksi periodik menurut Bacaër dan Guernaoui (2006) serta Wang dan Zhao (2008), sepanjang siklus bebas penyakit."
methods.endemic:
  en: "Each set of values began on its own endemic state, and those without one were excluded; this assumes that conditions had long been as they were at the start."
  id: "Setiap himpunan nilai dimulai dari keadaan endemiknya sendiri, dan yang tidak memilikinya dikeluarkan; ini mengandaikan bahwa keadaannya sudah lama sama seperti pada awal."
methods.endemic.cycle:
  en: "Each set of values began on its own endemic cycle, which repeats with the seasons, and those without one were excluded; this assumes that conditions had long been as they were at the start."
  id: "Setiap himpunan nilai dimulai dari siklus endemiknya sendiri, yang berulang mengikuti musim, dan yang tidak memilikinya dikeluarkan; ini mengandaikan bahwa keadaannya sudah lama sama seperti pada awal."
methods.assumptions:
  en: "The model was fitted again at both ends of each fixed value's plausible range, and each prior was shifted by importance weighting."
  id: "Model dicocokkan ulang pada kedua ujung rentang wajar setiap nilai tetap, dan setiap prior digeser dengan pembobotan kepentingan."
methods.no_chance:
  en: "The model is deterministic and omits process noise, so its intervals reflect only observation error and uncertainty in the fitted parameters."
  id: "Model ini deterministik dan mengabaikan derau proses, sehingga selangnya hanya mencerminkan galat pengamatan dan ketidakpastian parameter yang dicocokkan."
methods.drift:
  en: "These drifted from period to period by a Gaussian factor on the log scale, which is 1 for R0 and the thresholds: {names}."
  id: "Parameter berikut menghanyut dari periode ke periode dengan faktor Gauss pada skala log, yang bernilai 1 untuk R0 dan ambang: {names}."
methods.whole:
  en: "People were whole, and moved by Euler-multinomial steps of at most {step} time units."
  id: "Individu dicacah utuh, dan berpindah dengan langkah Euler-multinomial paling lama {step} satuan waktu."
methods.stepped:
  en: "R0 and the thresholds are those of continuous time. In these steps people stay a little longer, so that an R0 of {R0} acts as {value}."
  id: "R0 dan ambang dihitung untuk waktu kontinu. Dengan langkah ini orang tinggal sedikit lebih lama, sehingga R0 sebesar {R0} bekerja sebagai {value}."
methods.noise: {en: "Gamma white noise multiplied the rate of {names}.", id: "Derau putih gamma mengalikan laju {names}."}
methods.exact:
  en: "The likelihood came from a filter of {count} particles (standard deviation of its log {sd}), so the draws are exact up to Monte Carlo error. The optimiser only supplied the start."
  id: "Kemungkinan dihitung dengan tapis berisi {count} partikel (simpangan baku lognya {sd}), sehingga cuplikannya eksak hingga galat Monte Carlo. Pengoptimal hanya memberi titik awal."
methods.kalman:
  en: "The likelihood was approximated by an extended Kalman filter on the log scale. A particle filter would move the mean of R0 by {shift} ± {se} posterior standard deviations, and none by more than {most} ({name})."
  id: "Kemungkinan didekati dengan tapis Kalman diperluas pada skala log. Tapis partikel akan menggeser rerata R0 sebesar {shift} ± {se} simpangan baku posterior, dan tidak ada yang bergeser lebih dari {most} ({name})."
methods.halved:
  en: "Halving the step would move the mean of R0 by {shift} ± {se} posterior standard deviations, and none by more than {most} ({name})."
  id: "Membagi dua langkahnya akan menggeser rerata R0 sebesar {shift} ± {se} simpangan baku posterior, dan tidak ada yang bergeser lebih dari {most} ({name})."
methods.assumptions.peak:
  en: "At both ends of each fixed value's plausible range, each answer was moved as far as the peak of a smooth approximation moved; each prior was shifted by importance weighting."
  id: "Pada kedua ujung rentang wajar setiap nilai tetap, setiap jawaban digeser sejauh pergeseran puncak suatu pendekatan mulus; setiap prior digeser dengan pembobotan kepentingan."
methods.r0_time: {en: "Parameters that change were taken at {time}.", id: "Parameter yang berubah diambil pada {time}."}
methods.sobol:
  en: "Sobol indices were estimated with SALib from {samples} base samples of independent inputs, and PRCC from the same samples."
  id: "Indeks Sobol ditaksir dengan SALib dari {samples} sampel dasar masukan yang saling bebas, dan PRCC dari sampel yang sama."
methods.thresholds: {en: "Each threshold solves R0 = 1 for one control, with the others held.", id: "Setiap ambang menyelesaikan R0 = 1 untuk satu pengendalian, dengan yang lain tetap."}
methods.thresholds_draws: {en: "This was done on each of {draws} posterior draws.", id: "Ini dilakukan pada masing-masing dari {draws} cuplikan posterior."}
methods.software: {en: "All of it was computed with epifit {version}, with seed {seed}.", id: "Semuanya dihitung dengan epifit {version}, dengan benih acak {seed}."}

# Captions. A figure named sobol_peak or threshold_rho takes the caption of its first word.
caption.overview: {en: "The main results.", id: "Hasil utama."}
caption.diagram: {en: "Compartments and flows. Infected compartments have a heavy border; an arrow out of a compartment shows its rate for each member. Dashed arrows are infection across populations.", id: "Kompartemen dan aliran. Kompartemen terinfeksi bergaris tebal; panah keluar dari kompartemen menunjukkan laju per anggota. Panah putus-putus adalah penularan antarpopulasi."}
caption.fit: {en: "The data and the fitted model. The inner band is the model's expected value; the outer band is where new observations would fall.", id: "Data dan model yang dicocokkan. Pita dalam adalah nilai harapan model; pita luar adalah tempat pengamatan baru akan jatuh."}
caption.residuals: {en: "Residuals, in standard deviations of the noise. Long runs on one side mean that the model misses the shape.", id: "Sisaan, dalam simpangan baku galat. Runtun panjang di satu sisi berarti model tidak mengikuti bentuk data."}
caption.prior_predictive: {en: "What the priors alone predict. The data should be possible under them.", id: "Ramalan dari prior saja. Data seharusnya mungkin terjadi menurut prior."}
caption.reproduction: {en: "The reproduction number over time, as the susceptible share and the parameters change.", id: "Bilangan reproduksi dari waktu ke waktu, seiring perubahan proporsi rentan dan parameter."}
caption.posterior: {en: "Each posterior against its prior. Where the two agree, the data have added little.", id: "Setiap posterior dibandingkan dengan priornya. Bila keduanya mirip, data hanya sedikit menambah informasi."}
caption.pairs: {en: "The most correlated pairs of parameters; darker is more probable.", id: "Pasangan parameter yang paling berkorelasi; makin gelap makin besar peluangnya."}
caption.trace: {en: "Rank plots: where the draws of each ensemble fall among those of all. If they agree, every line stays near the dashed one.", id: "Plot peringkat: letak sampel setiap ansambel di antara semua sampel. Bila ansambelnya sepakat, setiap garis tetap dekat garis putus-putus."}
caption.profiles: {en: "Profile likelihoods. Values below the dashed line are compatible with the data.", id: "Profil kemungkinan. Nilai di bawah garis putus-putus sesuai dengan data."}
caption.holdout: {en: "A refit without the last periods, and its forecast of them.", id: "Pencocokan ulang tanpa periode terakhir, dan ramalannya untuk periode itu."}
caption.sobol: {en: "The share of variance due to each parameter alone, and with its interactions, with 95% confidence intervals.", id: "Bagian ragam dari setiap parameter sendiri, dan bersama interaksinya, dengan selang kepercayaan 95%."}
caption.interactions: {en: "The strongest interactions between pairs of parameters, with 95% confidence intervals.", id: "Interaksi terkuat antara pasangan parameter, dengan selang kepercayaan 95%."}
caption.prcc: {en: "Partial rank correlation coefficients over the same ranges.", id: "Koefisien korelasi peringkat parsial pada rentang yang sama."}
caption.elasticities: {en: "The percentage change in R0 for a 1% rise in each parameter.", id: "Persentase perubahan R0 untuk kenaikan 1% pada setiap parameter."}
caption.variance_shares: {en: "How much of the posterior variance of R0 each parameter explains. Correlated parameters share it, so the bars need not add up to 1.", id: "Bagian ragam posterior R0 yang dijelaskan setiap parameter. Parameter yang berkorelasi saling berbagi, sehingga jumlahnya tidak harus 1."}
caption.assumptions:
  en: "How far the median moves when one assumption does. A bar that leaves the pale band shows doubt that the interval does not hold."
  id: "Seberapa jauh median bergeser bila satu asumsi diubah. Batang yang keluar dari pita pucat menunjukkan keraguan yang tidak tercakup dalam selang."
caption.drift:
  en: "The path of each drifting parameter, given all the counts. Where several drift, the counts may not tell them apart."
  id: "Lintasan setiap parameter yang menghanyut, berdasarkan seluruh data. Bila beberapa menghanyut, data mungkin tidak dapat membedakannya."
caption.filter:
  en: "The particle filter at each count. Where few particles survive, the model found that count surprising."
  id: "Tapis partikel pada setiap cacah. Bila hanya sedikit partikel bertahan, cacah itu mengejutkan bagi model."
caption.extinction:
  en: "The probability that nobody is infected, by each date."
  id: "Peluang bahwa tidak ada yang terinfeksi, pada setiap tanggal."
caption.backtest:
  en: "Forecasts that used nothing after their origin, beside what then happened."
  id: "Ramalan yang tidak memakai data setelah titik asalnya, dibandingkan dengan yang kemudian terjadi."
caption.threshold: {en: "R0 against one control, with the others held.", id: "R0 terhadap satu pengendalian, dengan yang lain tetap."}
caption.frontier: {en: "R0 under two controls together. On the pale side of the line, R0 is below 1.", id: "R0 dengan dua pengendalian sekaligus. Di sisi garis yang lebih terang, R0 di bawah 1."}
caption.bifurcation: {en: "Equilibria as all transmission is scaled up or down.", id: "Titik kesetimbangan saat seluruh penularan diperbesar atau diperkecil."}
caption.scenarios: {en: "Infection under each scenario. Bands, where there is a fit, are 95% credible intervals.", id: "Infeksi pada setiap skenario. Bila ada pencocokan, pitanya adalah selang kredibel 95%."}
caption.compartments: {en: "Each compartment under each scenario.", id: "Setiap kompartemen pada setiap skenario."}
caption.map_incidence:
  en: "The reported counts, averaged over each region's periods. Regions may differ in how much they report."
  id: "Cacah yang dilaporkan, dirata-ratakan atas periode tiap wilayah. Kelengkapan pelaporan dapat berbeda antarwilayah."
caption.map_probability:
  en: "The probability that R0 is above 1. Under an endemic start it is so by assumption."
  id: "Peluang bahwa R0 di atas 1. Dengan awal endemik, hal itu sudah diasumsikan."
caption.map:
  en: "Each region's estimate, between the ends of its 95% credible interval. A hatched or dotted one says little of that place."
  id: "Taksiran tiap wilayah, di antara kedua ujung selang kredibel 95%-nya. Taksiran yang diarsir atau bertitik hanya sedikit menggambarkan tempat itu."
caption.regions: {en: "The regions in order, with 95% credible intervals. Those whose counts cannot give R0 are not ranked.", id: "Wilayah secara berurutan, dengan selang kredibel 95%. Wilayah yang datanya tidak dapat memberikan R0 tidak diperingkat."}
