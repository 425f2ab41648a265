"""The sampling stage beside PINTS, NumPyro with Diffrax, and pySODM.

All start from the same fit, on the same scale and at the same tolerance. It needs Python 3.12:
pip install . pints numpyro diffrax pySODM; python benchmarks/peers.py
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"

import inspect
from collections.abc import Callable
from importlib.metadata import version
from typing import Any, ClassVar

import emcee
import numpy as np

import plain
import timing
from plain import MU_H, PEOPLE, Vector
from timing import Timed, seconds

BOARDING, FILARIASIS = "influenza-boarding-school", "filariasis-north-sumatra"
TARGET = 4000


def with_pints(name: str, steps: int = 15_000, warm_up: int = 1500) -> Timed:
    """Adaptive covariance MCMC, its default, in three chains, on the odeint model."""
    import pints

    starts = timing.starting_points(name, 3)

    class Density(pints.LogPDF):
        def n_parameters(self) -> int:
            return starts.shape[1]

        def __call__(self, z: Vector) -> float:
            return plain.PROBLEMS[name].log_density(z)

    spread = timing.fitted(name)[1][0].covariance
    controller = pints.MCMCController(Density(), 3, starts, spread, method=pints.HaarioBardenetACMC)
    controller.set_max_iterations(warm_up + steps)
    controller.set_log_to_screen(False)
    chains = controller.run()
    each = controller.time() / (warm_up + steps)
    return timing.timed_points(name, chains[:, warm_up:], each * warm_up, each * steps)


def with_numpyro(name: str, steps: int = 3000) -> Timed:
    """NUTS with the fitted covariance as its mass matrix, through Diffrax's Tsit5."""
    import jax
    import numpyro
    from numpyro.infer import MCMC, NUTS

    numpyro.enable_x64()
    density = jax_density(name)
    kernel = NUTS(
        potential_fn=lambda z: -density(z),
        dense_mass=True,
        inverse_mass_matrix=jax.numpy.asarray(timing.fitted(name)[1][0].covariance),
        adapt_mass_matrix=False,
    )
    # Only the step size is left to tune.
    mcmc = MCMC(kernel, num_warmup=150, num_samples=steps, progress_bar=False)
    start = timing.starting_points(name, 1)[0]
    set_up = seconds(
        lambda: jax.block_until_ready(
            (mcmc.warmup(jax.random.key(1), init_params=start), mcmc.post_warmup_state)
        )
    )

    def sample(key: int) -> Vector:
        mcmc.run(jax.random.key(key), init_params=start)
        return np.asarray(mcmc.get_samples())

    # Only the first chain pays for compiling, which counts as setting up.
    chains: list[Vector] = []
    first, *later = (seconds(lambda key=key: chains.append(sample(key))) for key in (2, 3, 4))
    each = min(later)
    return timing.timed_points(name, np.array(chains), set_up + max(first - each, 0), 3 * each)


def jax_density(name: str) -> Callable[[Any], Any]:
    import diffrax
    import jax.numpy as jnp
    from jax.nn import log_sigmoid, sigmoid
    from numpyro.distributions import NegativeBinomial2

    def solve(slopes: Any, start: Any, times: Vector) -> Any:
        return diffrax.diffeqsolve(
            diffrax.ODETerm(lambda t, y, _: jnp.stack(slopes(*y))),
            diffrax.Tsit5(),
            0.0,
            times[-1],
            None,
            jnp.stack(start),
            saveat=diffrax.SaveAt(ts=jnp.asarray(times)),
            stepsize_controller=diffrax.PIDController(**plain.TOLERANCE),
            throw=False,
        ).ys

    def boarding_school(z: Any) -> Any:
        beta, gamma, dispersion = jnp.exp(z)
        ill = solve(lambda s, i: sir(s, i, beta, gamma), [762.0, 1.0], plain.DAYS)[1:, 1]
        counts = NegativeBinomial2(jnp.maximum(ill, 1e-12), 1 / dispersion, validate_args=False)
        prior = -0.5 * (beta - 2) ** 2 - 0.5 * ((gamma - 0.4) / 0.5) ** 2 - 5 * dispersion
        return counts.log_prob(plain.IN_BED).sum() + prior + z.sum()

    def filariasis(z: Any) -> Any:
        rates = 1e-12 * 1e7 ** sigmoid(z[0]), jnp.exp(z[1]), 1 + sigmoid(z[2]), jnp.exp(z[3])
        first = 20 * 10 ** sigmoid(z[4])
        start = [
            PEOPLE - 1.1 * first,
            0.1 * first,
            first,
            1.0 * PEOPLE,
            first * rates[1] / rates[3],
        ]
        mean = jnp.maximum(
            solve(lambda *y: host_vector(*y, *rates), start, plain.YEARS)[:, 2], 1e-12
        )
        prior = (log_sigmoid(z[::2]) + log_sigmoid(-z[::2])).sum()
        prior += plain.lognormal(z[1], 44, 0.5) + plain.lognormal(z[3], 40, 0.3)
        return (plain.REGISTER * jnp.log(mean) - mean).sum() + prior

    return boarding_school if name == BOARDING else filariasis


def sir(s: Any, i: Any, beta: Any, gamma: Any) -> tuple[Any, ...]:
    return -beta * s * i / 763, beta * s * i / 763 - gamma * i


def host_vector(*values: Any) -> tuple[Any, ...]:
    s, e, i, s_v, i_v, gamma, beta, delta, mu_v = values
    human, vector = gamma * s * i_v, beta * s_v * i / PEOPLE
    people = MU_H * (PEOPLE - s) - human, human - (MU_H + delta) * e, delta * e - MU_H * i
    return *people, mu_v * (PEOPLE - s_v) - vector, vector - mu_v * i_v


def with_pysodm(name: str, steps: int = 500, warm_up: int = 50) -> Timed:
    """Its models and its default emcee moves, without the files and plots that its runner writes.

    The likelihood is the benchmark's own, since pySODM's negative binomial has a fixed dispersion.
    """
    from pySODM.models.base import ODE
    from pySODM.optimization.mcmc import run_EnsembleSampler

    class Sir(ODE):
        states: ClassVar = ["S", "I"]
        parameters: ClassVar = ["beta", "gamma"]

        @staticmethod
        def integrate(t: float, S: Any, I: Any, beta: float, gamma: float) -> Any:
            return sir(S, I, beta, gamma)

    class HostVector(ODE):
        states: ClassVar = ["S", "E", "H", "M", "V"]
        parameters: ClassVar = ["gamma", "beta", "delta", "mu_v"]

        @staticmethod
        def integrate(
            t: float,
            S: Any,
            E: Any,
            H: Any,
            M: Any,
            V: Any,
            gamma: float,
            beta: float,
            delta: float,
            mu_v: float,
        ) -> Any:
            return host_vector(S, E, H, M, V, gamma, beta, delta, mu_v)

    kind = Sir if name == BOARDING else HostVector
    model = kind(dict.fromkeys(kind.states, 1.0), dict.fromkeys(kind.parameters, 1.0))

    def solve(rates: list[float], start: list[float], times: Vector, state: str) -> Vector:
        model.parameters.update(zip(kind.parameters, rates, strict=True))
        model.initial_states.update(
            (key, np.array([value])) for key, value in zip(kind.states, start, strict=True)
        )
        method = "RK45" if name == BOARDING else "LSODA"
        return model.sim([0, int(times[-1])], method=method, rtol=1e-6)[state].values[
            times.astype(int)
        ]

    def density(z: Vector) -> float:
        return (plain.boarding_school if name == BOARDING else plain.filariasis)(z, solve)

    start = timing.starting_points(name, 32)
    moves = inspect.signature(run_EnsembleSampler).parameters["moves"].default
    return timing.ensemble(
        name, emcee.EnsembleSampler(*start.shape, density, moves=moves), start, steps, warm_up
    )


def main() -> None:
    timing.one_core()
    print(
        *(f"{name} {version(name)};" for name in ("pints", "numpyro", "diffrax", "jax", "pySODM"))
    )
    print("| Posterior | Sampler | ESS/s | epifit's lead | R0 | ESS measured |")
    for name in (BOARDING, FILARIASIS):
        rate, run = timing.product_rate(name, TARGET)
        print(f"| {name} | epifit | {rate:.0f} | | {run.r0()} | {run.ess:.0f} |", flush=True)
        for peer in (with_pints, with_numpyro, with_pysodm):
            run = peer(name)
            slow = TARGET / run.seconds_for(TARGET)
            print(
                f"| {name} | {peer.__name__[5:]} | {slow:.1f} | {rate / slow:.0f} "
                f"| {run.r0()} | {run.ess:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
