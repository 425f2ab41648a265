"""Whole runs from empty results: the shipped studies, and growth with regions and observations.

Usage: python benchmarks/workflow.py one | default | regions [COUNT ...] | observations | plain
       | pooled [COUNT] [--against PYTHON] [--repeats N]

PYTHON is .venv/bin/python of another release's checkout. The two take turns, so that a busy machine
slows both alike.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from scipy.integrate import odeint

ROOT = Path(__file__).parents[1]

STUDY = """
model: sir
time_unit: week
data: {file: cases.csv}
observe: {cases: {incidence: infection, reporting: seen}}
parameters:
  N: 100000
  gamma: 1
  beta: loguniform(0.5, 10)
  I0: loguniform(1, 1000)
  seen: loguniform(0.01, 1)
initial: {S: N - I0, I: I0}
figures: {per_region: false}
"""


def snakemake(python: str, studies: Path) -> tuple[float, float]:
    """Seconds, and the largest process in MB."""
    checkout = Path(python).absolute().parents[2]
    if studies.is_relative_to(ROOT):  # each release runs its own shipped studies
        studies = checkout / studies.relative_to(ROOT)
    command = [python, "-m", "snakemake", "--cores", "4", "-s", checkout / "Snakefile"]
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        with subprocess.Popen(
            [*command, "--config", f"studies={studies}"],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as run:
            _, status, usage = os.wait4(run.pid, 0)
        seconds = time.perf_counter() - began
        assert status == 0, "the run failed"
        for path in Path(folder).glob("results/*/*/summary.json"):
            assert json.loads(path.read_text())["converged"], "a fit did not converge"
    return seconds, usage.ru_maxrss / 1024


def simulated(folder: Path, regions: int, periods: int = 30) -> Path:
    """Outbreaks of 30 weeks with R0 from 1.5 to 3, each observed `periods` times."""
    random, times = np.random.default_rng(1), np.linspace(0, 30, periods + 1)
    rows = ["region,t,cases"]
    for region in range(regions):
        beta = random.uniform(1.5, 3)
        left = odeint(
            lambda y, _, b=beta: [-b * y[0] * y[1] / 1e5, (b * y[0] / 1e5 - 1) * y[1]],
            [99_980, 20],
            times,
            rtol=1e-10,
        )[:, 0]
        counts = random.negative_binomial(20, 20 / (20 + np.maximum(-0.2 * np.diff(left), 1e-9)))
        rows += [
            f"District {region + 1},{t:.2f},{count}"
            for t, count in zip(times[1:], counts, strict=True)
        ]
    (folder / "study.yaml").write_text(STUDY)
    (folder / "cases.csv").write_text("\n".join(rows))
    return folder


def works(what: str, counts: list[int], folder: Path) -> Iterator[tuple[str, Path]]:
    if what == "one":
        yield "Boarding school", ROOT / "data" / "influenza-boarding-school"
    if what == "default":
        yield "Every shipped study", ROOT / "data"
    for regions in counts or (50, 514) if what == "regions" else ():
        yield f"{regions} regions", simulated(folder, regions)
    for regions in counts or (514,) if what == "pooled" else ():
        yield f"{regions} regions apart", simulated(folder, regions)
        pooled = STUDY.replace(
            "loguniform(0.5, 10)", '{prior: "loguniform(0.5, 10)", pooled: true}'
        )
        (folder / "study.yaml").write_text(pooled)
        yield f"{regions} regions pooled", folder
    for periods in counts or (30, 300, 3000) if what == "observations" else ():
        yield f"4 regions of {periods} counts", simulated(folder, 4, periods)


def beside_the_plain_script() -> None:
    import timing

    timing.one_core()
    name = "filariasis-north-sumatra"
    whole = snakemake(sys.executable, ROOT / "data" / name)[0]
    sampling = timing.plain_script(name, 3000).seconds_for(4000)
    print(f"On one core: table to report {whole:.0f} s; the plain sampling alone {sampling:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "what", choices=["one", "default", "regions", "observations", "plain", "pooled"]
    )
    parser.add_argument("counts", nargs="*", type=int)
    parser.add_argument("--against")
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    if options.what == "plain":
        return beside_the_plain_script()
    pythons = [sys.executable, *filter(None, [options.against])]
    with tempfile.TemporaryDirectory() as folder:
        for name, studies in works(options.what, options.counts, Path(folder)):
            turns = [[snakemake(one, studies) for one in pythons] for _ in range(options.repeats)]
            for python, runs in zip(pythons, zip(*turns, strict=True), strict=True):
                times = ", ".join(f"{seconds:.1f}" for seconds, _ in runs)
                print(f"{name}, {python}: {times} s, {max(mb for _, mb in runs):.0f} MB")
            if options.against:
                ratio = median(other[0] / own[0] for own, other in turns)
                print(f"{name}: {ratio:.2f} times as fast", flush=True)


if __name__ == "__main__":
    main()
