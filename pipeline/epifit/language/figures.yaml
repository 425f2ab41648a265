unit.day: {en: day, id: hari}
unit.week: {en: week, id: minggu}
unit.month: {en: month, id: bulan}
unit.quarter: {en: quarter, id: triwulan}
unit.year: {en: year, id: tahun}
unit.period: {en: period, id: periode}
unit.people: {en: people, id: orang}
unit.person: {en: person, id: orang}
unit.mosquito: {en: mosquito, id: nyamuk}
unit.mosquitoes: {en: mosquitoes, id: nyamuk}
unit.share: {en: share, id: proporsi}
unit.count: {en: number, id: jumlah}
units.day: {en: days, id: hari}
units.week: {en: weeks, id: minggu}
units.fortnight: {en: fortnights, id: dua minggu}
units.quarter: {en: quarters, id: triwulan}
units.month: {en: months, id: bulan}
units.year: {en: years, id: tahun}
verdict.determined: {en: determined by the data, id: ditentukan oleh data}
verdict.partly: {en: partly determined, id: ditentukan sebagian}
verdict.prior_driven: {en: driven by the prior, id: ditentukan oleh prior}
verdict.given: {en: "determined, given the rest", id: "ditentukan, bila asumsi benar"}
verdict.untested: {en: "assumptions not tested", id: "asumsi belum diuji"}
shape.closed: {en: bounded on both sides, id: terbatas di kedua sisi}
shape.lower_only: {en: lower limit only, id: hanya batas bawah}
shape.upper_only: {en: upper limit only, id: hanya batas atas}
shape.flat: {en: flat, id: datar}
output.threshold: {en: "the threshold for {name}", id: "ambang {name}"}
output.peak: {en: peak size, id: tinggi puncak}
output.total_cases: {en: total cases, id: jumlah kasus}
figure.months: {en: Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec, id: Jan Feb Mar Apr Mei Jun Jul Agu Sep Okt Nov Des}
figure.time: {en: "Time ({unit})", id: "Waktu ({unit})"}
figure.date: {en: Date, id: Tanggal}
figure.observed: {en: Observed, id: Teramati}
figure.held_out: {en: Held out, id: Disisihkan}
figure.median: {en: Median, id: Median}
figure.credible: {en: 95% credible interval, id: Selang kredibel 95%}
figure.predictive: {en: 95% predictive interval, id: Selang prediktif 95%}
figure.forecast: {en: Last observation, id: Pengamatan terakhir}
figure.prior_median: {en: Prior median, id: Median prior}
figure.prior_band: {en: "{level}% prior predictive", id: "Prediktif prior {level}%"}
figure.residual: {en: Pearson residual, id: Sisaan Pearson}
figure.rt: {en: "Reproduction number, $R(t)$", id: "Bilangan reproduksi, $R(t)$"}
figure.posterior: {en: Posterior, id: Posterior}
figure.prior: {en: Prior, id: Prior}
figure.density: {en: Density, id: Kepekatan}
figure.ensemble: {en: "Ensemble {number}", id: "Ansambel {number}"}
figure.draw_rank: {en: Rank among all draws, id: Peringkat di antara semua sampel}
figure.rank_share: {en: Share of draws, id: Proporsi sampel}
figure.profile: {en: Profile likelihood, id: Profil kemungkinan}
figure.cutoff: {en: 95% limit, id: Batas 95%}
figure.drop: {en: "Fall in\nlog likelihood", id: "Penurunan\nlog kemungkinan"}
figure.S1: {en: First order, id: Orde pertama}
figure.ST: {en: Total, id: Total}
figure.sobol: {en: "Sobol index for {output}", id: "Indeks Sobol untuk {output}"}
figure.S2: {en: "Second-order index for {output}", id: "Indeks orde kedua untuk {output}"}
figure.prcc: {en: "PRCC with {output}", id: "PRCC dengan {output}"}
figure.elasticity: {en: "Elasticity of $R_0$ (% per 1%)", id: "Elastisitas $R_0$ (% per 1%)"}
figure.elasticity_log: {en: "Elasticity of $R_0$ (logarithmic beyond ±1)", id: "Elastisitas $R_0$ (logaritmik di luar ±1)"}
figure.variance_share: {en: "Share of the posterior variance of $R_0$", id: "Bagian dari ragam posterior $R_0$"}
figure.threshold: {en: "Threshold {value}", id: "Ambang {value}"}
figure.certain: {en: "95% certain at {value}", id: "Yakin 95% pada {value}"}
figure.current: {en: Present level, id: Tingkat saat ini}
figure.cheapest: {en: Cheapest mix, id: Kombinasi termurah}
figure.always_below: {en: "$R_0$ is below 1 throughout", id: "$R_0$ di bawah 1 di seluruh rentang"}
figure.unreachable: {en: "$R_0$ stays above 1", id: "$R_0$ tetap di atas 1"}
figure.no_threshold: {en: beyond the range, id: di luar rentang}
figure.baseline: {en: Baseline, id: Keadaan dasar}
figure.infected: {en: Infected, id: Terinfeksi}
figure.cumulative: {en: Cumulative infections, id: Infeksi kumulatif}
figure.endemic: {en: Infected at equilibrium, id: Terinfeksi saat setimbang}
figure.stable: {en: Stable, id: Stabil}
figure.unstable: {en: Unstable, id: Tidak stabil}
figure.this_study: {en: This study, id: Studi ini}
figure.rank: {en: Rank of the region, id: Peringkat wilayah}
figure.threshold_for: {en: "Threshold for {name}", id: "Ambang {name}"}
figure.map.q025: {en: "At least (2.5%)", id: "Paling rendah (2,5%)"}
figure.map.median: {en: Median, id: Median}
figure.map.q975: {en: "At most (97.5%)", id: "Paling tinggi (97,5%)"}
figure.map.no_result: {en: No result, id: Tanpa hasil}
figure.map.beyond: {en: None within the range, id: Tidak ada dalam rentang}
figure.map.per_time: {en: " per {unit}", id: " per {unit}"}
figure.map.per_people: {en: " per 100,000", id: " per 100.000"}
figure.assumed: {en: "Assumed: the counts cannot give it", id: "Asumsi, bukan hasil ukur"}
figure.fixed_ends: {en: "{name}: {low} to {high}", id: "{name}: {low} sampai {high}"}
figure.prior_ends: {en: "prior of {name}: {low} to {high}", id: "prior {name}: {low} sampai {high}"}
figure.low_end: {en: "Low end", id: "Ujung rendah"}
figure.high_end: {en: "High end", id: "Ujung tinggi"}
figure.rejected: {en: "Fits far worse", id: "Jauh kurang cocok"}
figure.residual.ahead: {en: "One-step residual", id: "Sisaan satu langkah"}
figure.effective_share: {en: "Effective share\nof particles", id: "Proporsi efektif\npartikel"}
figure.log_likelihood: {en: "Log likelihood,\ngiven the past", id: "Log kemungkinan,\nbersyarat masa lalu"}
figure.extinct: {en: "Probability of extinction", id: "Peluang padam"}
figure.ahead: {en: "Periods ahead: {count}", id: "Periode ke depan: {count}"}
figure.not_converged: {en: Not converged, id: Belum konvergen}
