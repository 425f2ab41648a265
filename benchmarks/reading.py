"""How `epifit read` grows with the size of a table. Usage: python benchmarks/reading.py"""

import os
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path
from random import Random


def main() -> None:
    random = Random(1)
    days = [(date(2015, 1, 1) + timedelta(n)).strftime("%d/%m/%Y") for n in range(2000)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        for rows in (100_000, 1_000_000, 2_000_000):
            with path.open("w") as file:
                file.write("tanggal;kabupaten;jumlah kasus\n")
                for row in range(rows):
                    count = f"{random.randrange(50_000):,}".replace(",", ".")
                    file.write(f"{days[row % 2000]};Wilayah {row // 2000};{count}\n")
            began = time.perf_counter()
            command = [sys.executable, "-m", "epifit", "read", path]
            with subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            ) as run:
                _, status, usage = os.wait4(run.pid, 0)
            assert status == 0
            print(
                f"{rows:,} rows: {time.perf_counter() - began:.1f} s, "
                f"{usage.ru_maxrss / 1024:.0f} MB"
            )


if __name__ == "__main__":
    main()
