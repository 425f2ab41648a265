"""The conditions of an optimal control problem, for either typesetter."""

from collections.abc import Callable, Iterator

from epifit.language import Language
from epifit.model.closed_forms import Conditions
from epifit.model.expressions import ZERO, Expr
from epifit.model.parser import parse
from epifit.model.typesetting import Typesetter

Block = tuple[str, list[tuple[str, str]]]  # a heading, and the two sides of each equation


def blocks(
    found: Conditions, say: Language, typeset: Typesetter, long: Callable[[Expr], str] | None = None
) -> Iterator[Block]:
    """`long` sets an expression that may need more than a line."""
    name = typeset.name

    def side(text: str) -> str:
        return (long or typeset)(parse(text))

    objective = typeset.integral(typeset(parse(found.running)))
    if (final := parse(found.final)) != ZERO:
        objective += typeset.operator("+") + typeset.at_end(typeset(final))
    yield say("optimal.objective"), [(name("J"), objective)]
    where = [(name(key), side(text)) for key, text in found.where.items()]
    yield say("optimal.hamiltonian"), [(typeset.hamiltonian, side(found.hamiltonian)), *where]
    adjoints = [(typeset.rate(name(key)), side(text)) for key, text in found.adjoints.items()]
    ends: dict[str, list[str]] = {}
    for key, text in found.ends.items():
        ends.setdefault(text, []).append(name(key) + typeset.brackets(name("t_f")))
    adjoints += [(typeset.operator("=").join(same), side(text)) for text, same in ends.items()]
    yield say("optimal.adjoints"), adjoints
    explicit = {key: one for key, one in found.controls.items() if one.kind == "explicit"}
    if explicit:
        star = typeset.operator("*")
        lines = [(typeset.power(name(key), star), side(c.formula)) for key, c in explicit.items()]
        yield say("optimal.explicit"), lines
    if others := [key for key in found.controls if key not in explicit]:
        lines = [(typeset.slope(name(key)), side(found.controls[key].formula)) for key in others]
        yield say("optimal.slopes"), lines
