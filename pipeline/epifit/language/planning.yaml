# Surveys, rounds, costs and optimal control.
region_unmatched:
  en: "The rows for {names} in a series' own table match no region of the study's table, and were left out. Spell them alike, or give `aliases`."
  id: "Baris untuk {names} pada tabel milik suatu deret tidak cocok dengan wilayah mana pun di tabel studi, sehingga dilewati. Samakan ejaannya, atau berikan `aliases`."
poor_fit.scatter.survey:
  en: "'{series}' is overdispersed: its variance is {ratio} times what binomial noise allows, so the intervals are too narrow. Use `noise: beta_binomial`."
  id: "'{series}' mengalami overdispersi: ragamnya {ratio} kali yang diizinkan galat binomial, sehingga selangnya terlalu sempit. Gunakan `noise: beta_binomial`."
figure.positive: {en: "share positive", id: "proporsi positif"}
methods.binomial: {en: "binomial", id: "binomial"}
methods.beta_binomial: {en: "beta-binomial", id: "beta-binomial"}

rounds.share:
  en: "Each coverage takes the place of the whole share of {name}, which is {share}. If part of that is the drug's effect, keep only that part as `share`, and give the rest as the pulse's `coverage`."
  id: "Setiap cakupan menggantikan seluruh proporsi {name}, yaitu {share}. Bila sebagiannya adalah khasiat obat, tulislah hanya bagian itu sebagai `share`, dan sisanya sebagai `coverage`."
plan.assumed: {en: "This plan rests on the study's assumptions, since the counts cannot give R0.", id: "Rencana ini bertumpu pada asumsi studi, karena data kasus tidak dapat memberikan R0."}
rounds.goal: {en: "The goal is {what} below {level}, from {before} when the plan begins.", id: "Sasarannya adalah {what} di bawah {level}, dari {before} pada awal rencana."}
rounds.goal.met: {en: "The goal, {what} below {level}, is met before any round: it is {before}.", id: "Sasarannya, {what} di bawah {level}, sudah tercapai sebelum putaran apa pun: nilainya {before}."}
rounds.prevalence: {en: "prevalence", id: "prevalensi"}
rounds.takes: {en: "it takes {parts}{certain}.", id: "diperlukan {parts}{certain}."}
rounds.first: {en: "{count} rounds at {coverage}", id: "{count} putaran dengan cakupan {coverage}"}
rounds.first.one: {en: "1 round at {coverage}", id: "1 putaran dengan cakupan {coverage}"}
rounds.next: {en: "{count} at {coverage}", id: "{count} dengan cakupan {coverage}"}
rounds.certain: {en: ", with 95% certainty", id: ", dengan keyakinan 95%"}
rounds.short: {en: "even at {coverage} coverage, no number of rounds up to {count} meets it{certain}.", id: "pada cakupan {coverage}, sampai {count} putaran pun sasaran belum tercapai{certain}."}
rounds.best_chance: {en: "The best chance is {chance}.", id: "Peluang tertingginya {chance}."}
rounds.never: {en: "That allows for {share} of people whom no round reaches.", id: "Ini sudah memperhitungkan {share} penduduk yang tidak pernah terjangkau."}
rounds.returns:
  en: "Without rounds R0 is above 1{chance}, so infection returns: after {plan}, the goal is lost {time} {unit} after the last round."
  id: "Tanpa putaran, R0 di atas 1{chance}, sehingga infeksi kembali: setelah {plan}, angkanya naik melewati batas lagi dalam {time} {unit} sejak putaran terakhir."
rounds.returns.late:
  en: "Without rounds R0 is above 1{chance}, but after {plan} the goal most likely holds for over {years} years."
  id: "Tanpa putaran, R0 di atas 1{chance}, tetapi setelah {plan} sasaran kemungkinan besar bertahan lebih dari {years} tahun."
rounds.stays: {en: "Without rounds R0 is below 1{chance}, so a few cases would not start it again.", id: "Tanpa putaran, R0 di bawah 1{chance}, sehingga sedikit kasus tidak akan memulainya lagi."}
plan.chance: {en: " (probability {chance})", id: " (peluang {chance})"}
page.rounds: {en: "Rounds", id: "Putaran"}
page.rounds_key:
  en: "The goal is read one interval after the last round. Resurgence is the time from the last round until the goal is lost, where R0 is above 1. The model has no extinction by chance and no imported cases."
  id: "Sasaran dibaca satu selang setelah putaran terakhir. Kemunculan kembali adalah waktu sejak putaran terakhir sampai angkanya kembali di atas batas, bila R0 di atas 1. Model ini tidak memuat kepunahan karena kebetulan maupun kasus impor."
column.coverage_tried: {en: "Coverage", id: "Cakupan"}
column.rounds: {en: "Rounds", id: "Putaran"}
column.rounds_likely: {en: "Rounds for an even chance", id: "Putaran untuk peluang 50%"}
column.rounds_certain: {en: "Rounds for 95% certainty", id: "Putaran untuk keyakinan 95%"}
column.resurgence: {en: "Resurgence ({unit})", id: "Kemunculan kembali ({unit})"}
figure.rounds: {en: "Number of rounds", id: "Jumlah putaran"}
figure.goal_met: {en: "Probability of meeting the goal", id: "Peluang sasaran tercapai"}
figure.coverage: {en: "{share} coverage", id: "Cakupan {share}"}
figure.goal: {en: "Goal", id: "Sasaran"}
caption.rounds:
  en: "The probability that the goal is met after each number of rounds; the dotted line is 95%."
  id: "Peluang sasaran tercapai setelah sejumlah putaran; garis titik-titik adalah 95%."
caption.rounds.on_paper: {en: "What remains one interval after each number of rounds.", id: "Yang tersisa satu selang setelah sejumlah putaran."}
column.rounds_at: {en: "Rounds at {share}", id: "Putaran pada {share}"}
taken_as.survey:
  en: "'{series}' is fitted as cases, but '{tested}' suggests a survey. If it is one, write `{{prevalence: I / N, noise: binomial, tested: {tested}}}` under `observe`."
  id: "'{series}' dicocokkan sebagai kasus, padahal '{tested}' menandakan survei. Bila memang survei, tulislah `{{prevalence: I / N, noise: binomial, tested: {tested}}}` pada `observe`."
answer.endemic.survey:
  en: "The study takes the disease to be endemic, so R0 is above 1 by assumption; and a prevalence fixes R0 only through who is exposed and how long immunity or infection lasts."
  id: "Studi menganggap penyakit ini endemis, sehingga R0 di atas 1 menurut asumsi; dan prevalensi hanya menentukan R0 melalui siapa yang terpapar serta lamanya kekebalan atau infeksi."
answer.endemic.pulses: {en: "The study takes the disease to be endemic at its start.", id: "Studi menganggap penyakit ini endemis pada awalnya."}
answer.probably_below.never:
  en: "R0 is below 1 at the best fit, but only with probability {chance}; no level of {control} makes that 95% certain."
  id: "R0 di bawah 1 pada kecocokan terbaik, tetapi peluangnya hanya {chance}; tidak ada tingkat {control} yang memberi keyakinan 95%."
answer.unused_control: {en: "The study makes no use of {control}, so that has no threshold.", id: "Studi ini tidak memakai {control}, sehingga kendali itu tidak memiliki ambang."}
methods.rounds:
  en: "Rounds were simulated on the same draws for each coverage, reaching people independently from round to round, and the goal was read one interval after the last."
  id: "Putaran disimulasikan pada sampel yang sama untuk setiap cakupan, dengan jangkauan yang saling bebas antarputaran, dan sasaran dibaca satu selang setelah putaran terakhir."

option.no_control: {en: "No control", id: "Tanpa pengendalian"}
option.best_constant: {en: "Best constant levels", id: "Tingkat tetap terbaik"}
option.optimal: {en: "Optimal schedule", id: "Jadwal optimal"}
option.subset: {en: "Optimal {names}", id: "{names} optimal"}
costs.choice: {en: "At {price} for each case averted, the best value is “{option}”.", id: "Pada {price} untuk setiap kasus yang dicegah, pilihan paling efektif biaya adalah “{option}”."}
costs.choice.uncertain:
  en: "At {price} for each case averted, the best value on average is “{option}”; the probability that it is the best is {chance}."
  id: "Pada {price} untuk setiap kasus yang dicegah, pilihan yang rata-rata paling efektif biaya adalah “{option}”; peluangnya menjadi yang terbaik {chance}."
costs.ladder: {en: "The best value depends on what a case averted is worth: {parts}.", id: "Pilihan paling efektif biaya bergantung pada nilai satu kasus yang dicegah: {parts}."}
costs.below: {en: "“{option}” below {price}", id: "“{option}” di bawah {price}"}
costs.from: {en: "“{option}” from {price}", id: "“{option}” mulai {price}"}
costs.dominant: {en: "No option costs less than “{option}”, or averts more.", id: "Tidak ada pilihan yang lebih murah atau mencegah lebih banyak kasus daripada “{option}”."}
costs.efficient: {en: "efficient", id: "efisien"}
costs.dominated: {en: "dominated", id: "terdominasi"}
costs.extended: {en: "dominated by a mix", id: "terdominasi oleh campuran"}
page.costs: {en: "Costs", id: "Biaya"}
page.costs_key:
  en: "From {start} to {end}, against “{reference}”. ACER is the added cost of each case averted; below 0 it is a saving. ICER is that of each further case, over the efficient option before. An option is dominated if another, or a mix of two, averts as much for no more."
  id: "Dari {start} sampai {end}, dibandingkan dengan “{reference}”. ACER adalah tambahan biaya per kasus yang dicegah; nilai di bawah 0 berarti penghematan. ICER adalah biaya per kasus tambahan, terhadap pilihan efisien sebelumnya. Suatu pilihan terdominasi bila pilihan lain, atau campuran dua pilihan, mencegah sama banyak tanpa biaya lebih."
page.costs_means: {en: "Costs and cases are means over the posterior, with 95% intervals.", id: "Biaya dan kasus adalah rerata posterior, dengan selang 95%."}
page.costs_discount: {en: "Costs are discounted at {costs} a year, and cases at {cases}.", id: "Biaya didiskonto {costs} per tahun, dan kasus {cases}."}
page.costs_implied: {en: "The study gives no unit costs, so the cost is what the controls add to the objective.", id: "Studi tidak memuat biaya satuan, sehingga biayanya adalah tambahan dari kendali pada fungsi tujuan."}
page.costs_cases: {en: "Cases are {cases}, added up over time.", id: "Kasus adalah {cases}, dijumlahkan sepanjang waktu."}
more_cases:
  en: "“{name}” gives more new infections than no control does, as when the cured can be infected again. If the burden is what matters, say what to count with `cases` under `costs`, such as the number infected."
  id: "“{name}” menghasilkan lebih banyak infeksi baru daripada tanpa pengendalian, misalnya karena orang yang sembuh dapat terinfeksi lagi. Bila yang penting adalah bebannya, nyatakan apa yang dihitung dengan `cases` pada `costs`, misalnya jumlah orang terinfeksi."
column.option: {en: "Option", id: "Pilihan"}
column.cost: {en: "Total cost", id: "Biaya total"}
column.probability_best: {en: "Best at {price}", id: "Terbaik pada {price}"}
figure.added_cost: {en: "Added cost", id: "Tambahan biaya"}
figure.willingness: {en: "Willingness to pay for a case averted", id: "Kesediaan membayar per kasus yang dicegah"}
figure.probability_best: {en: "Probability of being the best", id: "Peluang menjadi yang terbaik"}
caption.cost_plane:
  en: "What each option adds in cost and averts in cases. The line joins the efficient options, and open marks are dominated. Small dots are posterior draws."
  id: "Tambahan biaya dan kasus yang dicegah setiap pilihan. Garis menghubungkan pilihan yang efisien, dan tanda kosong berarti terdominasi. Titik kecil adalah sampel posterior."
caption.cost_plane.on_paper:
  en: "What each option adds in cost and averts in cases. The line joins the efficient options, and open marks are dominated."
  id: "Tambahan biaya dan kasus yang dicegah setiap pilihan. Garis menghubungkan pilihan yang efisien, dan tanda kosong berarti terdominasi."
figure.times.6: {en: "million", id: "juta"}
figure.times.9: {en: "billion", id: "miliar"}
page.costs_never: {en: "Here every round reaches people afresh: `never` holds only for the plan of rounds.", id: "Di sini setiap putaran menjangkau orang secara acak: `never` hanya berlaku untuk rencana putaran."}
unpriced:
  en: "No cost is given for {names}, so it counts as free. Add its price under `costs`."
  id: "Biaya {names} tidak diberikan, sehingga dianggap gratis. Tambahkan harganya pada `costs`."
caption.acceptability:
  en: "How probable it is that each option has the highest net benefit, at each willingness to pay; a grey line is the stated one. Options that are never the best are left out."
  id: "Peluang setiap pilihan memberi manfaat bersih tertinggi, pada setiap kesediaan membayar; garis abu-abu adalah nilai yang dinyatakan. Pilihan yang tidak pernah menjadi yang terbaik tidak ditampilkan."
methods.costs:
  en: "Options were ranked by mean cost, and incremental ratios taken after removing simple and extended dominance; acceptability is the share of draws with the highest net benefit."
  id: "Pilihan diurutkan menurut rerata biaya, dan rasio inkremental dihitung setelah dominasi sederhana dan dominasi diperluas disisihkan; keberterimaan adalah proporsi sampel dengan manfaat bersih tertinggi."

optimal.not_converged:
  en: "No optimal schedule is given: the best one found does not satisfy Pontryagin's principle. Make the objective smooth: square each control, and any `max`, `min` or `abs`. Or shorten the `horizon`."
  id: "Jadwal optimal tidak diberikan: jadwal terbaik yang ditemukan tidak memenuhi prinsip Pontryagin. Haluskan fungsi tujuannya: kuadratkan setiap kendali, juga setiap `max`, `min`, atau `abs`. Atau perpendek `horizon`."
optimal.too_hard:
  en: "No optimal schedule is given: the objective is undefined, or the model changes too fast for so long a `horizon`. Check `minimise`, shorten the horizon, or put the fastest compartments at their balance."
  id: "Jadwal optimal tidak diberikan: fungsi tujuannya tidak terdefinisi, atau model berubah terlalu cepat untuk `horizon` sepanjang ini. Periksa `minimise`, perpendek horizon, atau setimbangkan kompartemen yang paling cepat."
optimal.rough:
  en: "The schedule is the best on its intervals, but one that changes more often may cost less. Shorten the `horizon` to find out."
  id: "Jadwal ini yang terbaik pada selang-selangnya, tetapi jadwal yang lebih sering berubah mungkin lebih murah. Perpendek `horizon` untuk memastikannya."
optimal.subset: {en: "No optimal schedule was found for {names} alone, so the cost table leaves it out.", id: "Jadwal optimal untuk {names} saja tidak ditemukan, sehingga tidak masuk tabel biaya."}
optimal.singular:
  en: "The problem is linear in {name}, which stays between its limits for a while: a singular arc. The cost is reliable there, but quite different schedules come close to it."
  id: "Masalah ini linear dalam {name}, yang untuk beberapa waktu berada di antara batas-batasnya: suatu busur singular. Biayanya dapat dipercaya, tetapi jadwal yang cukup berbeda memberi biaya yang hampir sama."
optimal.answer:
  en: "The optimal schedule brings the objective to {best}, against {none} without control and {constant} at the best constant levels ({levels})."
  id: "Jadwal optimal menurunkan fungsi tujuan menjadi {best}, dibandingkan {none} tanpa pengendalian dan {constant} pada tingkat tetap terbaik ({levels})."
optimal.posterior:
  en: "That is at the best fit. Over the posterior it gives {best}, and beats those constant levels with probability {chance}."
  id: "Itu pada kecocokan terbaik. Pada seluruh posterior hasilnya {best}, dan jadwal ini mengungguli tingkat tetap tersebut dengan peluang {chance}."
optimal.none: {en: "No optimal schedule was found; the warnings say why.", id: "Jadwal optimal tidak ditemukan; alasannya ada pada peringatan."}
page.optimal: {en: "Optimal control", id: "Kendali optimal"}
optimal.objective: {en: "The objective to minimise", id: "Fungsi tujuan yang diminimumkan"}
optimal.hamiltonian: {en: "The Hamiltonian", id: "Hamiltonian"}
optimal.adjoints: {en: "The adjoint equations, and their values at the horizon", id: "Persamaan adjoin, dan nilainya pada waktu akhir"}
optimal.explicit: {en: "Controls that minimise the Hamiltonian", id: "Kendali yang meminimumkan Hamiltonian"}
optimal.slopes:
  en: "Each of these controls is at its lower limit where the slope is positive, and at its upper limit where it is negative. It lies between them only where the slope is 0"
  id: "Setiap kendali berikut berada di batas bawahnya bila turunan ini positif, dan di batas atasnya bila negatif. Kendali berada di antara keduanya hanya bila turunannya 0"
optimal.pulses: {en: "At a pulse, the adjoints jump by the transpose of the pulse's transfer.", id: "Pada suatu intervensi sesaat, adjoin melompat menurut transpos perpindahannya."}
optimal.too_large: {en: "The conditions are too large to print.", id: "Syarat-syaratnya terlalu besar untuk dicetak."}
column.objective: {en: "Objective", id: "Fungsi tujuan"}
column.over_posterior: {en: "Over the posterior", id: "Pada posterior"}
caption.optimal: {en: "Each control over time: the optimal schedule, the best constant level, and no control.", id: "Setiap kendali dari waktu ke waktu: jadwal optimal, tingkat tetap terbaik, dan tanpa pengendalian."}
caption.optimal_compartments: {en: "Each compartment under the optimal schedule, no control, and the best constant levels. Bands, where there is a fit, are 95% credible intervals.", id: "Setiap kompartemen pada jadwal optimal, tanpa pengendalian, dan tingkat tetap terbaik. Bila ada pencocokan, pitanya adalah selang kredibel 95%."}
methods.optimal:
  en: "Controls were held constant on 200 intervals, cut finer wherever that lowered the cost, and found by L-BFGS-B with adjoint gradients, from three starts; the result was checked against Pontryagin's minimum principle and with halved steps."
  id: "Kendali dibuat tetap pada 200 selang, yang diperhalus bila itu menurunkan biaya, dan dicari dengan L-BFGS-B memakai gradien adjoin, dari tiga titik awal; hasilnya diperiksa terhadap prinsip minimum Pontryagin dan dengan langkah separuh."

page.details: {en: "Open a section for the detail. All of them print.", id: "Bukalah suatu bagian untuk rinciannya. Semua bagian ikut tercetak."}
page.overview: {en: "One figure for a paper", id: "Satu gambar untuk makalah"}
page.value: {en: "Value for money", id: "Efektivitas biaya"}
