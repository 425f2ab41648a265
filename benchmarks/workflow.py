"""The whole default run beside the plain script, and how a run grows with regions and observations.

Usage: python benchmarks/workflow.py default | regions [COUNT ...] | observations
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.integrate import odeint

import timing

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


def snakemake(folder: str, *config: str) -> tuple[float, float]:
    """Seconds from empty results, and the largest process in MB."""
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--cores",
        "4",
        "-s",
        ROOT / "Snakefile",
        "--config",
        *config,
    ]
    began = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as run:
        _, status, usage = os.wait4(run.pid, 0)
    assert status == 0, "the run failed"
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def default() -> None:
    with tempfile.TemporaryDirectory() as folder:
        seconds, memory = snakemake(folder, f"studies={ROOT / 'data'}")
    slow = timing.plain_script("filariasis-north-sumatra", 6000).seconds_for(4000)
    print(f"Every shipped study: {seconds:.0f} s, largest process {memory:.0f} MB")
    print(f"Plain script, 4000 ESS of filariasis: {slow:.0f} s; ratio {seconds / slow:.2f}")


def simulated(regions: int, periods: int = 30) -> tuple[float, float]:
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
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "simulated")
        study.mkdir()
        (study / "study.yaml").write_text(STUDY)
        (study / "cases.csv").write_text("\n".join(rows))
        measured = snakemake(folder, "studies=simulated")
        assert ",False," not in Path(folder, "results/simulated/regions.csv").read_text(), (
            "a fit did not converge"
        )
    return measured


def main(what: str = "default", *counts: str) -> None:
    if what == "default":
        default()
    for regions in map(int, counts or (50, 514)) if what == "regions" else ():
        seconds, memory = simulated(regions)
        print(
            f"{regions} regions: {seconds:.0f} s, largest process {memory:.0f} MB",
            flush=True,
        )
    for periods in (30, 300, 3000) if what == "observations" else ():
        seconds, memory = simulated(4, periods)
        print(
            f"4 regions of {periods} values: {seconds:.0f} s, largest process {memory:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
