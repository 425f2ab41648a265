"""One table, written in random combinations of forms, always reads back the same."""

import csv
import gzip
import io
from datetime import date, timedelta
from random import Random

import openpyxl
import pytest

import epifit
from epifit.cases.meaning import Tally
from epifit.cases.reader import read_table
from epifit.cases.request import Request
from epifit.cases.schema import read_options
from epifit.errors import InputError

REGIONS = ["Aceh", "NA", "Kota Bogor", "Réunion", "Toba, Samosir"]
MONTHS = {
    "en": [
        "January",
        "February",
        "March",
        "April",
        "May",
        "June",
        "July",
        "August",
        "September",
        "October",
        "November",
        "December",
    ],
    "id": [
        "Januari",
        "Februari",
        "Maret",
        "April",
        "Mei",
        "Juni",
        "Juli",
        "Agustus",
        "September",
        "Oktober",
        "November",
        "Desember",
    ],
}
WORDS = {
    "en": {
        "year": "year",
        "month": "month",
        "week": "week",
        "date": "date",
        "region": "district",
        "cases": "cases",
        "total": "Total",
    },
    "id": {
        "year": "tahun",
        "month": "bulan",
        "week": "minggu",
        "date": "tanggal",
        "region": "kabupaten/kota",
        "cases": "jumlah kasus",
        "total": "Jumlah",
    },
}


def random_periods(random, language):
    """The names of the time columns, and each period's label with its cells."""
    count, kind = random.randint(3, 7), random.choice(["year", "month", "week", "date"])
    if kind == "year":
        return ["year"], {str(2010 + i): [str(2010 + i)] for i in range(count)}
    if kind == "date":
        first = date(2020, random.randint(1, 12), random.randint(1, 20))
        days = [first + timedelta(n) for n in sorted(random.sample(range(12), count))]
        form = random.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y"])
        return ["date"], {day.isoformat(): [day.strftime(form)] for day in days}
    last = 12 if kind == "month" else 53
    pairs = [(2020 + n // last, n % last + 1) for n in range(last - 2, last - 2 + count)]
    if kind == "month":
        names = MONTHS[language]
        forms = [
            lambda y, m: [f"{y}-{m:02}"],
            lambda y, m: [f"{names[m - 1]} {y}"],
            lambda y, m: [str(y), names[m - 1]],
            lambda y, m: [str(y), str(m)],
        ]
    else:
        forms = [
            lambda y, w: [f"{y}-W{w:02}"],
            lambda y, w: [f"{y}W{w}"],
            lambda y, w: [str(y), str(w)],
        ]
    form = random.choice(forms)
    periods = {f"{y}-{'W' * (kind == 'week')}{n:02}": form(y, n) for y, n in pairs}
    return ["year", kind][2 - len(form(2020, 1)) :], periods


def random_table(random):
    language = random.choice(["en", "id"])
    style = random.choice([str, str.upper, str.title, lambda word: f" {word} "])
    word = {key: style(text) for key, text in WORDS[language].items()}
    columns, periods = random_periods(random, language)
    regions = random.sample(REGIONS, random.randint(2, 4))
    truth = {
        (r, p): int(10 ** random.uniform(0, 7))
        for r in regions
        for p in periods
        if random.random() < 0.9
    }
    mark, blank = random.choice(["", ".", ",", " ", None]), random.choice(["", "-", "NA", "n/a"])

    def number(value):
        return (
            blank
            if value is None
            else f"{value}.00000"
            if mark is None
            else f"{value:,}".replace(",", mark)
        )

    times, options = [word[name] for name in columns], {}
    layout = random.choice(["long", "regions across"] + ["periods across"] * (len(columns) == 1))
    if layout == "long":
        head = [[word["region"], *times, word["cases"]]]
        body = [
            [r, *cells, number(truth.get((r, p)))] for r in regions for p, cells in periods.items()
        ]
    elif layout == "regions across":
        head, options = [[*times, *regions]], {"region": regions}
        body = [
            [*cells, *(number(truth.get((r, p))) for r in regions)] for p, cells in periods.items()
        ]
    else:
        labels = [cells[0] for cells in periods.values()]
        two_rows = [[word["region"], word["cases"], *[""] * (len(labels) - 1)], ["", *labels]]
        head = random.choice([[[word["region"], *labels]], two_rows])
        body = [[r, *(number(truth.get((r, p))) for p in periods)] for r in regions]
    random.shuffle(body)
    width = len(head[0])
    extras = [
        [[word["total"], *[""] * (width - 2), number(123456)]],
        [[]],
        [["Sumber: Dinas Kesehatan, 2021"]],
    ]
    rows = [["Cases by district, 2010-2021"], []] * random.randint(0, 1) + head + body
    rows += [row for extra in extras if random.random() < 0.5 for row in extra]
    if random.random() < 0.5:
        rows = [row + [""] * (width - len(row)) for row in rows]
    return (
        [[""] * margin + row for margin in [random.randint(0, 1)] for row in rows],
        truth,
        options,
        periods,
    )


def save(random, rows, path):
    if random.random() < 0.2:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
        book.save(path)
        return
    text = io.StringIO()
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text,
        delimiter=random.choice(",;\t"),
        lineterminator=random.choice(["\n", "\r\n", "\r"]),
        quoting=quoting,
    ).writerows(rows)
    path.write_bytes(
        text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    )


def check(seed, path):
    random = Random(seed)
    rows, truth, options, periods = random_table(random)
    save(random, rows, path)
    dates = [date.fromisoformat(label) for label, cells in periods.items() if "/" in cells[0]]
    if dates and all(day.day <= 12 for day in dates):
        with pytest.raises(InputError, match=r"ambiguous.*day_order"):
            epifit.read(path, **options)
        return
    frame = epifit.read(path, **options)
    assert len(frame) == len(truth)
    assert (
        dict(zip(zip(frame.region, frame.period, strict=True), frame.value, strict=True)) == truth
    )


@pytest.mark.parametrize("first", range(0, 600, 100))
def test_the_same_counts_or_a_real_ambiguity(tmp_path, first):
    for seed in range(first, first + 100):
        check(seed, tmp_path / f"seed-{seed}")


CASES = ["cases", "positif", "jumlah_kasus", "Confirmed", "new cases", "jumlah dbd"]
OTHERS = {
    "kasus_meninggal": lambda count, size: count // 9,
    "Deaths": lambda count, size: count // 7,
    "case_fatality_rate": lambda count, size: count % 9,
    "IR per 100.000": lambda count, size: f"{1e5 * count / size:.2f}",
    "population 2020": lambda count, size: size,
    "kode_wilayah": lambda count, size: size // 100,
    "sembuh": lambda count, size: count // 2,
}
WEEK_FORMS = [
    (["periode"], lambda n, day: [f"{day}/{day + timedelta(6)}"]),
    (["epiweek"], lambda n, day: [f"2022{n:02}"]),
    (["week"], lambda n, day: [f"2022-S{n:02}"]),
    (["Tahun", "Minggu ke"], lambda n, day: ["2022", str(n)]),
    (["start date", "end date"], lambda n, day: [str(day), str(day + timedelta(6))]),
]


def misleading_rows(random, truth):
    """Weekly counts among other numbers, with names carried down and totals."""
    times, cells = random.choice(WEEK_FORMS)
    name = random.choice(CASES)
    columns = [name, *random.sample(list(OTHERS), random.randint(0, 3))]
    random.shuffle(columns)
    makers = OTHERS | {name: lambda count, size: count}
    grouped, rows, seen = random.random() < 0.4, [], set()
    for (region, week), count in truth.items():
        size = 250_000 + 7_100 * REGIONS.index(region)
        rows.append(
            [
                "" if grouped and region in seen else region,
                *cells(week, date.fromisocalendar(2022, week, 1)),
                *(str(makers[column](count, size)) for column in columns),
            ]
        )
        seen.add(region)
    if label := random.choice([None, ["Jumlah"], [""]]):
        total = str(sum(truth.values()))
        rows.append([*label, *[""] * len(times), *(total * (one == name) for one in columns)])
    return ["kecamatan", *times, *columns], rows


def line_list(random, truth):
    rows = [
        [f"P{n}", str(random.randint(1, 90)), region, str(date.fromisocalendar(2022, week, day))]
        for (region, week), count in truth.items()
        for n, day in enumerate(random.choices(range(1, 8), k=count))
    ]
    random.shuffle(rows)
    return ["nama", "umur", "kecamatan", "tanggal sakit"], rows


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_the_cases_are_found_among_what_might_be_taken_for_them(tmp_path, first):
    for seed in range(first, first + 100):
        random = Random(seed)
        begin, regions = random.randint(1, 40), random.sample(REGIONS, random.randint(2, 4))
        weeks = range(begin, begin + random.randint(4, 7))
        truth = {(r, w): random.choice([0, *range(1, 30)]) for r in regions for w in weeks}
        truth |= {(r, w): random.randint(1, 30) for r in regions for w in (weeks[0], weeks[-1])}
        listed = random.random() < 0.25
        options = {"count": "rows", "period": "week"} if listed else {}
        header, rows = (line_list if listed else misleading_rows)(random, truth)
        cut = random.randrange(1, len(rows)) if listed else len(rows)
        paths = []
        for part in filter(None, (rows[:cut], rows[cut:])):
            paths.append(path := tmp_path / f"seed-{seed}-{'ab'[len(paths)]}")
            save(random, [header, *part], path)
            if random.random() < 0.2:
                path.write_bytes(gzip.compress(path.read_bytes()))
        if random.random() < 0.3:
            weeks = weeks[1:-1]
            options |= {"from": f"2022-W{weeks[0]:02}", "until": f"2022-W{weeks[-1]:02}"}
        table = read_table(paths, read_options(options), Request(cases=Tally.NEW))
        found = {(region, period): value for region, period, _, value in table.rows()}
        wanted = {(r, f"2022-W{w:02}"): n for (r, w), n in truth.items() if w in weeks}
        assert found == wanted, seed
