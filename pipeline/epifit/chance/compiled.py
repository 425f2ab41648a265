"""Expressions as native functions over many particles at once."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numba
import numpy as np

from epifit.model.expressions import TIME, Expr
from epifit.solver.program import python_code

_POINTER = numba.types.CPointer(numba.float64)
# Of the time, the inputs, the state, the results, and the number of particles.
_SIGNATURE = numba.void(numba.float64, _POINTER, _POINTER, _POINTER, numba.int64)


def native(expressions: Sequence[Expr]) -> int:
    """The address of a function that fills a row of results for each of a `Program`'s slopes.

    Its text holds only generated names and numbers, and nothing that a user wrote.
    """
    names = sorted(frozenset().union(*(one.names for one in expressions)) - {TIME})
    lines = ["def function(t, p, x, out, n):"]
    lines += [f"    {name} = p[{name[1:]}]" for name in names if name[0] == "p"]
    lines += ["    for i in range(n):"]
    lines += [f"        {name} = x[{name[1:]} * n + i]" for name in names if name[0] == "x"]
    lines += [
        f"        out[{row} * n + i] = {python_code(one)}" for row, one in enumerate(expressions)
    ]
    return int(_compiled("\n".join([*lines, "        pass"])).address)


@cache  # without a limit, since an address is valid only while its function lives
def _compiled(text: str) -> Any:
    space: dict[str, Any] = {"functions": np}
    exec(text, space)
    return numba.cfunc(_SIGNATURE, error_model="numpy")(space["function"])
