"""The tuberculosis problem, by epifit and by casadi in turn. Needs `pip install casadi`.

casadi does direct multiple shooting with IPOPT, on the same 200 intervals. Both times include
building the problem, and neither includes imports.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import time
from statistics import median

import casadi
import numpy as np

from epifit.stages import optimal
from epifit.starter.examples import folders
from epifit.study.loading import Study
from epifit.workflow.together import Together

INTERVALS = 200
START = np.array([19000, 250, 9000, 1000, 500, 250]) / 1000  # in thousands, which suits IPOPT
REGION = Study(folders()["tuberculosis-two-strains"]).ready()


def by_casadi() -> float:
    x, u = casadi.SX.sym("x", 7), casadi.SX.sym("u", 2)
    (S, T, L1, I1, L2, I2, _), (u1, u2) = casadi.vertsplit(x), casadi.vertsplit(u)
    a, b, mu = 13 * I1 / 30, 0.029 * I2 / 30, 0.0143
    slopes = casadi.vertcat(
        mu * 30 - (a + b + mu) * S,
        2 * u1 * L1 + (1 - 0.5 * (1 - u2)) * I1 - (a + b + mu) * T,
        a * (S + T) - (mu + 0.5 + 2 * u1 + b) * L1 + 0.4 * (1 - u2) * I1,
        0.5 * L1 - (mu + 1) * I1,
        0.1 * (1 - u2) * I1 - (mu + 1) * L2 + b * (S + L1 + T),
        L2 - mu * I2,
        L2 + I2 + 0.025 * u1**2 + 0.25 * u2**2,
    )
    step = casadi.simpleRK(casadi.Function("f", [x, u], [slopes]), 1, 4).expand()
    problem = casadi.Opti()
    states, levels = problem.variable(7, INTERVALS + 1), problem.variable(2, INTERVALS)
    reached = step.map(INTERVALS)(states[:, :-1], levels, 5 / INTERVALS)
    problem.subject_to([states[:, 0] == [*START, 0], states[:, 1:] == reached])
    problem.subject_to(problem.bounded(0.05, casadi.vec(levels), 0.95))
    problem.set_initial(states, np.tile([*START, 0], (INTERVALS + 1, 1)).T)
    problem.set_initial(levels, 0.5)
    problem.minimize(states[-1, -1])
    problem.solver("ipopt", {"print_time": False}, {"print_level": 0, "sb": "yes"})
    return 1000 * problem.solve().value(states[-1, -1])


def by_epifit() -> float:
    solver, names = optimal.optimiser(REGION, {}, {}), ["u1", "u2"]
    return solver.best(names, solver.best_constant(names)).cost


def whole_stage() -> float:
    """With the formulas, each subset, and the compartments."""
    return Together([REGION]).results[REGION.name][optimal.Optimal].schedules[optimal.BEST].cost


if __name__ == "__main__":
    seconds = {solve: [] for solve in (by_casadi, by_epifit, whole_stage)}
    costs = {solve: solve() for solve in seconds}
    for _ in range(5):
        for solve, taken in seconds.items():
            began = time.perf_counter()
            solve()
            taken.append(time.perf_counter() - began)
    for solve, taken in seconds.items():
        ratio = median(np.divide(taken, seconds[by_casadi]))
        print(f"{solve.__name__}: {costs[solve]:.4f} in {median(taken):.2f} s, ratio {ratio:.1f}")
