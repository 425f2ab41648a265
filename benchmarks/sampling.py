"""The sampling stage beside a plain odeint and emcee script.

Usage: python benchmarks/sampling.py [PLAIN_STEPS]
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys

import plain
import timing


def main(steps: int = 4000) -> None:
    timing.one_core()
    print(
        "| Posterior | Target | epifit, ESS/s | Plain, ESS/s | Ratio "
        "| R0, epifit | R0, plain | Plain's ESS |"
    )
    for name in plain.PROBLEMS:
        baseline = timing.plain_script(name, steps)
        for target in (4000, 20_000):
            rate, run = timing.product_rate(name, target)
            slow = target / baseline.seconds_for(target)
            numbers = f"{target} | {rate:.0f} | {slow:.1f} | {rate / slow:.0f}"
            print(
                f"| {name} | {numbers} | {run.r0()} | {baseline.r0()} | {baseline.ess:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
