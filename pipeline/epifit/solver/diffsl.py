"""Blocks of draws, compiled and solved as one system by pydiffsol."""

from collections import Counter
from functools import lru_cache
from typing import Any

import numpy as np
import pydiffsol

from epifit.arrays import Array
from epifit.model.expressions import TIME, Expr, Name, Num, Op
from epifit.solver.program import CEILING, Program

_MOST_EXPLICIT_STEPS = 1e5
# Rarely the last step rounds to just short of the end, and diffsol panics. Another end then works.
_STRETCHES = (1, 1 + 1e-14, 1 + 3e-14)
_WORTH_KEEPING = 30  # parts, from which a term that recurs is computed only once


class Compiled:
    width = 64

    def __init__(self, program: Program) -> None:
        self._sources = {width: source(program, width) for width in (1, self.width)}
        self._shared = program.shared
        self._own = np.setdiff1d(np.arange(len(program.inputs) + len(program.slopes)), self._shared)

    def solve(
        self, inputs: Array, times: Array, rtol: float, atol: float, explicit: bool, alone: bool
    ) -> Array | None:
        count, width = inputs.shape[1], 1 if alone else self.width
        own = (
            inputs[self._own] if count == width else inputs[self._own][:, np.arange(width) % count]
        )
        solution, given = None, np.append(own, inputs[self._shared, 0])
        for stretch in _STRETCHES:
            ode = compiled(self._sources[width], width > 1)
            ode.ode_solver = pydiffsol.tsit45 if explicit else pydiffsol.bdf
            # BDF's errors build up faster than Tsit5's at the same tolerance.
            ode.rtol, ode.atol = rtol * (1 if explicit else 0.03), atol
            # Tsit5 has no limit on its steps, but gives up when one must be shorter than this.
            ode.options.min_timestep = times[-1] / (_MOST_EXPLICIT_STEPS if explicit else 1e25)
            try:
                solution = ode.solve_dense(given, times * stretch).ys
                break
            except RuntimeError:
                break
            except BaseException as error:
                if type(error).__name__ != "PanicException":  # it cannot be imported
                    raise
                compiled.cache_clear()  # a panic leaves the solver locked
        if solution is None or solution.shape[1] != len(times) or np.isnan(solution).any():
            return None
        return np.asarray(solution.reshape(-1, width, len(times))[:, :count].transpose(0, 2, 1))


@lru_cache(maxsize=32)
def compiled(text: str, stacked: bool) -> Any:
    matrices = pydiffsol.faer_sparse if stacked else pydiffsol.nalgebra_dense
    return pydiffsol.Ode(text, matrix_type=matrices)


def source(program: Program, width: int) -> str:
    """In the language DiffSL."""

    def blocks(entries: list[str]) -> str:
        return ", ".join(f"({i * width}:{(i + 1) * width}): {e}" for i, e in enumerate(entries))

    states, own = (
        range(len(program.slopes)),
        sorted({*range(len(program.inputs))} - {*program.shared}),
    )
    inputs = [f"p{i} = 1" for i in own] + [f"y{i} = 1" for i in states]
    shared = "".join(
        f", ({len(inputs) * width + n}): q{i} = 1" for n, i in enumerate(program.shared)
    )
    named: dict[Expr, str] = {Name(f"p{i}"): f"q{i}" for i in program.shared}
    lines = [
        f"in_i {{ {blocks(inputs)}{shared} }}",
        f"u_i {{ {blocks([f'x{i} = y{i}_i' for i in states])} }}",
    ]
    for index, term in enumerate([*program.waves, *_recurring(program.slopes)]):
        name = f"w{index}" if term in program.waves else f"s{index}_i"
        lines.append(f"{name} {{ {_code(term, named)} }}")
        named[term] = name
    slopes = [_code(one, named) for one in program.slopes]
    # A slope of shared inputs alone would be one number, and not one for each draw.
    slopes = [code if "_i" in code else f"({code} + 0 * y0_i)" for code in slopes]
    slopes = [f"max(min({code}, {CEILING}), -{CEILING})" for code in slopes]
    return "\n".join([*lines, f"F_i {{ {', '.join(slopes)} }}"]).replace("e+", "e")


def _recurring(slopes: list[Expr]) -> list[Expr]:
    """Large terms that stand more than once, as a flow does; the smallest first."""
    seen: Counter[Expr] = Counter()
    waiting = list(slopes)
    while waiting:
        if (term := waiting.pop()).size >= _WORTH_KEEPING:
            seen[term] += 1
            waiting += term.children if seen[term] == 1 else ()
    with_state = (t for t, count in seen.items() if count > 1 and any(n[0] == "x" for n in t.names))
    return sorted(with_state, key=lambda term: term.size)


def _code(expression: Expr, named: dict[Expr, str]) -> str:
    if expression in named:
        return named[expression]
    if isinstance(expression, Name):
        return TIME if expression.name == TIME else f"{expression.name}_i"
    if isinstance(expression, Num):
        return repr(expression.value)
    assert isinstance(expression, Op)
    op, args = expression.op, [_code(arg, named) for arg in expression.args]
    if op in ("+", "-", "*", "/"):
        return f"({args[0]} {op} {args[1]})"
    if op == "neg":
        return f"(0 - {args[0]})"
    return f"{'pow' if op == '^' else op}({', '.join(args)})"
