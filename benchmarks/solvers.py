"""Fitting with SciPy in place of pydiffsol, on one core. Usage: python benchmarks/solvers.py"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import time
from unittest.mock import patch

import numpy as np

import plain
import timing
from epifit import software
from epifit.inference.fitting import best_fits, draw_posterior
from epifit.inference.posterior import Posterior
from epifit.study.loading import Study


def main() -> None:
    timing.one_core()
    import lmfit  # noqa: F401  (so that neither solver's time holds the import)

    print("| Study | Solver | Seconds | R0 |")
    for name in ("influenza-boarding-school", "filariasis-north-sumatra", "measles-consett"):
        region = Study(plain.DATA / name).ready()
        for solver in ("pydiffsol", "SciPy"):
            with patch.object(software, "has_compiled_solver", return_value=solver != "SciPy"):
                began, posterior = time.perf_counter(), Posterior(region)
                chains = draw_posterior(region, posterior, best_fits(region, posterior))
            r0 = np.quantile(chains.draws["R0"], [0.025, 0.5, 0.975]).round(2)
            print(f"| {name} | {solver} | {time.perf_counter() - began:.1f} | {r0} |", flush=True)


if __name__ == "__main__":
    main()
