"""How `epifit read` grows with the size of a table.

Usage: python benchmarks/reading.py [PYTHON], with the Python of another release to time in turn.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from random import Random
from statistics import median

import openpyxl

REPEATS = 3
TABLES = (("csv", 100), ("csv", 100_000), ("csv", 1_000_000), ("csv", 2_000_000), ("xlsx", 100_000))


def simulated(count: int) -> Iterator[list[str]]:
    random = Random(1)
    days = [(date(2015, 1, 1) + timedelta(n)).strftime("%d/%m/%Y") for n in range(2000)]
    yield ["tanggal", "kabupaten", "jumlah kasus"]
    for row in range(count):
        cases = f"{random.randrange(50_000):,}".replace(",", ".")
        yield [days[row % 2000], f"Wilayah {row // 2000}", cases]


def write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w") as file:
            file.writelines(";".join(row) + "\n" for row in simulated(count))
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in simulated(count):
        sheet.append(row)
    book.save(path)


def read(python: str, path: Path) -> tuple[float, float]:
    """Seconds and MB."""
    began, command = time.perf_counter(), [python, "-m", "epifit", "read", str(path)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    assert status == 0
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def main(*others: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for kind, count in TABLES:
            write(path := Path(folder, f"cases.{kind}"), count)
            turns = [[read(one, path) for one in (sys.executable, *others)] for _ in range(REPEATS)]
            results = (
                f"{median(seconds for seconds, _ in runs):.2f} s, {runs[0][1]:.0f} MB"
                for runs in zip(*turns, strict=True)
            )
            print(f"{count:,} rows of {kind}: {'; '.join(results)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
