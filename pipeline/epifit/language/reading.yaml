# What the table reader inferred, skipped or doubted.
read.text:
  en: "Read as {encoding} text, separated by '{delimiter}'."
  id: "Dibaca sebagai teks {encoding}, dipisahkan oleh '{delimiter}'."
read.code_page:
  en: "Windows-1252 is a guess. If names look wrong, set `encoding` (or --encoding)."
  id: "Windows-1252 hanya dugaan. Bila nama tampak keliru, atur `encoding` (atau --encoding)."
read.sheet:
  en: "Read the sheet '{sheet}'."
  id: "Lembar '{sheet}' dibaca."
read.title:
  en: "Skipped the title: {title}"
  id: "Judul dilewati: {title}"
read.header:
  en: "The header is on line {lines}."
  id: "Kepala tabel ada di baris {lines}."
read.title_year:
  en: "Took the year {year} from the title; set `year` if that is wrong."
  id: "Tahun {year} diambil dari judul; atur `year` bila keliru."
read.periods_across:
  en: "Periods run across the columns, from {first} to {last}."
  id: "Periode berjajar pada kolom, dari {first} sampai {last}."
read.regions_across:
  en: "Regions run across the columns: {regions}."
  id: "Wilayah berjajar pada kolom: {regions}."
read.other_columns:
  en: "These columns are not periods, and are not read as counts: {columns}."
  id: "Kolom ini bukan periode, dan tidak dibaca sebagai cacah: {columns}."
read.carried:
  en: "Blank cells of '{column}' repeat the cell above."
  id: "Sel kosong pada '{column}' mengulang sel di atasnya."
read.skipped:
  en: "Skipped {count} heading or footer line(s): {lines}."
  id: "{count} baris judul kelompok atau catatan kaki dilewati: {lines}."
read.totals:
  en: "Skipped {count} line(s) of totals: {lines}."
  id: "{count} baris jumlah dilewati: {lines}."
read.whole:
  en: "Skipped '{region}', which is the total of the other regions; `totals: keep` keeps it."
  id: "'{region}' dilewati karena merupakan jumlah wilayah lainnya; `totals: keep` mempertahankannya."
read.no_region:
  en: "{count} line(s) name no region and may be totals; a study does not fit them: {lines}."
  id: "{count} baris tidak menyebut wilayah dan mungkin berupa jumlah; studi tidak memakainya: {lines}."
read.negative:
  en: "Negative counts are treated as missing, on line {lines}."
  id: "Cacah negatif dianggap kosong, pada baris {lines}."
negative_count:
  en: "'{series}' has a negative count on line {lines}. A study refuses it until it is corrected, or `negative: missing` is set."
  id: "'{series}' memuat cacah negatif pada baris {lines}. Studi menolaknya sampai diperbaiki, atau `negative: missing` diatur."
read.where:
  en: "Kept the rows where {column} is {value}, and left out {left}."
  id: "Baris dengan {column} = {value} dipakai; {left} baris lainnya tidak."
read.numbers:
  en: "In '{column}', {text} is read as {value}, and the rest alike."
  id: "Pada '{column}', {text} dibaca sebagai {value}, demikian pula yang lain."
read.excel_dates:
  en: "The numbers in '{column}' are read as Excel dates."
  id: "Angka pada '{column}' dibaca sebagai tanggal Excel."
read.dmy:
  en: "Dates in '{column}' have the day before the month."
  id: "Tanggal pada '{column}' menulis hari sebelum bulan."
read.mdy:
  en: "Dates in '{column}' have the month before the day."
  id: "Tanggal pada '{column}' menulis bulan sebelum hari."
read.weeks:
  en: "Weeks are {system} weeks; `weeks` sets that."
  id: "Minggu mengikuti sistem {system}; atur dengan `weeks`."
read.summed:
  en: "Added up {rows} rows into {sums}."
  id: "{rows} baris dijumlahkan menjadi {sums}."
read.time:
  en: "Time: '{column}', from {first} to {last}."
  id: "Waktu: '{column}', dari {first} sampai {last}."
read.region:
  en: "Regions: {count}, from '{column}'."
  id: "Wilayah: {count}, dari '{column}'."
read.series:
  en: "Series '{series}': {count} values."
  id: "Deret '{series}': {count} nilai."
read.missing:
  en: "Missing from {series} ({region}), {count} period(s): {periods}."
  id: "Kosong pada {series} ({region}), {count} periode: {periods}."
read.more_missing:
  en: "{count} more regions have missing values."
  id: "{count} wilayah lain juga memiliki nilai kosong."
read.dash:
  en: "'-' is read as missing; `dash: zero` (or --dash zero) reads it as 0."
  id: "'-' dibaca sebagai kosong; `dash: zero` (atau --dash zero) membacanya sebagai 0."
read.lowered:
  en: "{series}, {period}: the running total {given} is lowered to {used}, a later total."
  id: "{series}, {period}: jumlah kumulatif {given} diturunkan menjadi {used}, sesuai jumlah sesudahnya."
read.widened:
  en: "Each date stands for the {days} days or so between dates; `period: day` under `data` counts single days instead."
  id: "Setiap tanggal mewakili sekitar {days} hari di antara dua tanggal; `period: day` di bawah `data` menghitungnya per hari."
read.population:
  en: "{parameter} = {value}, from '{column}'."
  id: "{parameter} = {value}, dari '{column}'."
maybe_total:
  en: "'{region}' equals the sum of the other regions and is kept. If it is their total, delete its rows."
  id: "'{region}' sama dengan jumlah wilayah lainnya dan tetap dipakai. Bila itu baris jumlah, hapuslah."
similar_regions:
  en: "'{a}' and '{b}' are near-identical names. If they are one region, merge them with `aliases: {{{b}: {a}}}` under `data`."
  id: "Nama '{a}' dan '{b}' hampir sama. Bila keduanya satu wilayah, gabungkan dengan `aliases: {{{b}: {a}}}` di bawah `data`."
looks_cumulative:
  en: "'{series}' almost never falls, so it may be cumulative. If it is a running total, set `cumulative: true`."
  id: "'{series}' hampir tidak pernah turun, jadi mungkin kumulatif. Bila benar, atur `cumulative: true`."
looks_like_rates:
  en: "'{series}' is not whole numbers, so it may be rates, not counts. Use the counts behind them, or set `noise: lognormal` and a `reporting` that converts people to the rate."
  id: "'{series}' bukan bilangan bulat, jadi mungkin berupa angka kejadian, bukan cacah. Pakailah cacah aslinya, atau atur `noise: lognormal` dengan `reporting` yang mengubah orang menjadi angka tersebut."
running_totals:
  en: "'{series}' is fitted as a running total (cumulative). Each total repeats the earlier errors, so the intervals are too narrow. Observe `incidence` with `cumulative: true` instead."
  id: "'{series}' dicocokkan sebagai jumlah kumulatif. Setiap jumlah mengulang galat sebelumnya, sehingga selangnya terlalu sempit. Gunakan `incidence` dengan `cumulative: true`."
sparse_dates:
  en: "The dates of '{series}' are about {days} days apart, and each count is taken to cover one day. If it covers a week or a month, set `period` under `data`."
  id: "Tanggal pada '{series}' berjarak sekitar {days} hari, dan setiap cacah dianggap mencakup satu hari. Bila mencakup seminggu atau sebulan, atur `period` di bawah `data`."
first_total:
  en: "The first running total of '{series}', {value}, is far more than one period adds, so it is only a baseline. To fit it too, set `start` to when counting began."
  id: "Jumlah kumulatif pertama pada '{series}', yaitu {value}, jauh melebihi tambahan satu periode, sehingga hanya menjadi titik awal. Agar ikut dicocokkan, atur `start` ke saat pencacahan dimulai."
time_unit:
  en: "The column '{column}' holds plain numbers, which are taken to be in the model's unit, the {unit}. If they are not, set `time_unit` and give rates to match."
  id: "Kolom '{column}' berisi angka biasa, yang dianggap dalam satuan model, yaitu {unit}. Bila bukan, atur `time_unit` dan sesuaikan lajunya."
