"""What column names and row labels mean, in English and Indonesian."""

import re
import unicodedata
from functools import lru_cache

from epifit.formats.grid import UNSAVED

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "#n/a", ".", "..", "...", "…", "?"}
    | {"no data", "tidak ada data", "tad", "missing"}
)
DASHES = frozenset({"-", "–", "—", "−", "--"})

_MONTH_NAMES = (
    "january januari jan",
    "february februari pebruari feb peb",
    "march maret mar mrt",
    "april apr",
    "may mei",
    "june juni jun",
    "july juli jul",
    "august agustus aug agu ags agt agst agust",
    "september sep sept",
    "october oktober oct okt",
    "november nopember nov nop",
    "december desember dec des",
)
MONTHS = {name: i for i, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

# Tried in order: `week_start` holds dates, and `year_week` holds weeks.
_TIME_ROLES = {
    "start": r"\b(start|starting|begin|beginning|commencing|from|awal|mulai|dari|inicio)\b"
    r"|^(week of|data ini)\b",
    "end": r"\b(end|ending|until|akhir|selesai|sampai)\b|^to$",
    "date": r"\b(date|tanggal|tgl|fecha|onset)\b",
    "fortnight": r"\b(fortnights?|fortnightly|bi ?weeks?|bi ?weekly|(dwi|dua) ?minggu(an)?)\b",
    "week": r"(weeks?|minggu|pekan)\b|\b(wk|mg|mgg|semanas?|semaine|yyyyww|epiwk)\b|^(se|ew)$",
    "month": r"(months?|bulan)\b|\b(bln|mes|mois|yyyymm|ym|yearmon)\b",
    "quarter": r"\b(quarter|triwulan|kuartal|tw)\b",
    "year": r"(years?|tahun)\b|\b(yr|thn|anos?|annee)\b",
    "day": r"\b(days?|hari)\b",
    "time": r"\b(time|period|periode|waktu)\b|^t$",
}
# From the finest level to the coarsest.
_REGION_LEVELS = (
    r"\b(desa|kelurahan|village)\b",
    r"\b(kecamatan|kec|puskesmas|subdistrict)\b",
    r"\b(kabupaten|kab|kota|kabkota|kabkot|district|distrik|regency|city|county"
    r"|districts|counties|cities|municipio|municipality)\b|\badm(in)? 2\b",
    r"\b(provinsi|propinsi|prov|provinces?|states?)\b|\badm(in)? 1\b",
    r"\b(country|countries|negara|entity|pais)\b|\badm(in)? 0\b",
    r"\b(regions?|wilayah|daerah|area|locations?|lokasi|place|org(ani[sz]ation)? ?unit)\b",
)
_IDENTIFIER = re.compile(
    r"\b(id|kode|kd|code|iso|uuid|uid|fips|lat|latitude|lon|lng|long|longitude|index|unnamed"
    r"|nik|ibge|geocode|codigo|zip|postcode|kodepos|objectid|fid|rt|rw)\b"
    r"|^(no|nomor|no urut|nr)$"
)
_CASES = re.compile(r"\b(cases?|kasus|penderita|kesakitan|incidence|count|numeric|value|nilai)\b")
_AGE = re.compile(r"\b(age|usia|umur)\b|\b\d{1,2} (years?|months?|days?|tahun|thn|bulan|hari)\b")
_AMOUNT = re.compile(
    r"\b(cumulative|kumulatif|ytd|max)\b|^(current|this|previous) (week|month)$"
    r"|\b(hari|minggu|bulan) (ini|lalu)$"
)
_BIRTH = re.compile(r"\b(birth|lahir|dob)\b")
_SUNDAY_WEEKS = re.compile(r"\b(mmwr|cdc|epidemiologica)|(^|\+ )se$")
_UNITS_IN_TITLES = {
    "day": r"daily|harian|(per|by) (day|hari)",
    "week": r"weekly|mingguan|(per|by|menurut) (week|minggu)",
    "month": r"monthly|bulanan|(per|by|menurut) (month|bulan)",
}
_TOTAL = re.compile(
    r"^(grand |sub ?)?(total|totals|jumlah|jml)\b|\btotal$"
    r"|^(all|semua|seluruh|rata rata|rerata|average|mean|angka kesakitan)\b|\bper 100\b"
    r"|^(both sexes|l p|laki laki (dan )?perempuan)$"
)
_FOOTNOTE = re.compile(r"^(sumber|source|catatan|notes?|keterangan|ket)\b|^[*#]|:$", re.I)
_PROVINCES = (
    "indonesia|nasional|aceh|riau|jambi|bengkulu|lampung|banten|bali|gorontalo|(dki )?jakarta"
    "|(di )?yogyakarta|(kep|kepulauan) .+|(maluku|papua)( .+)?"
    "|(sumatera|sumatra|jawa|kalimantan|sulawesi|nusa tenggara) .+"
)
_WHOLE = re.compile(rf"^(provinsi|propinsi|prov) |^({_PROVINCES})$")
_DISTRICT = re.compile(r"^(kabupaten|kab|kota|kecamatan|kec) ")


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold()


def words(text: str) -> str:
    """Lower-case words, without accents or punctuation: `Kabupaten/Kota ` is `kabupaten kota`."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", unaccented(text)))


def key(text: str) -> str:
    """What is left of a name when case, spacing and punctuation do not count. `<5` is not `>5`."""
    signs = re.findall(r"[<>≤≥+]|(?<=\()-(?=\))|-$", text)
    return words(text).replace(" ", "") + "".join(signs) or text


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING or text in DASHES


@lru_cache(maxsize=4096)
def header_words(name: str) -> str:
    """As `words`, with `dateRep` taken apart too."""
    return words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))


def time_role(name: str) -> str | None:
    label = header_words(name)
    if any(other.search(label) for other in (_CASES, _AGE, _AMOUNT, _BIRTH)):
        return None  # `cases per week`, `1-4 years`, `current week`
    return next((role for role, pattern in _TIME_ROLES.items() if re.search(pattern, label)), None)


def unit_in_title(title: str) -> str | None:
    found = [u for u, word in _UNITS_IN_TITLES.items() if re.search(rf"\b({word})\b", words(title))]
    return found[0] if len(found) == 1 else None


def names_sunday_weeks(name: str) -> bool:
    return bool(_SUNDAY_WEEKS.search(unaccented(name).replace("_", " ")))


def region_level(name: str) -> int | None:
    label = header_words(name)
    return next((i for i, pattern in enumerate(_REGION_LEVELS) if re.search(pattern, label)), None)


def is_identifier(name: str) -> bool:
    return name == "#" or bool(_IDENTIFIER.search(header_words(name)))


def is_cases(name: str) -> bool:
    return bool(_CASES.search(words(name)))


def is_error(text: str) -> bool:
    """A spreadsheet's mark of a failed formula, such as #DIV/0!."""
    return text == UNSAVED or bool(re.fullmatch(r"#[A-Z][A-Z/0]+[!?]", text))


def is_total(label: str) -> bool:
    text = words(label)
    return bool(_TOTAL.search(text)) or key(label) in ("total", "jumlah")


def is_footnote(label: str) -> bool:
    return bool(_FOOTNOTE.search(label))


def is_province(label: str) -> bool:
    """Whether the label names an Indonesian province, or the country."""
    return bool(_WHOLE.search(words(label)))


def is_place(label: str) -> bool:
    return is_province(label) or bool(_DISTRICT.search(words(label)))
