"""Names and expressions as mathematics: LaTeX, Matplotlib's subset of it, and MathML."""

import math
import re
from html import escape

from epifit.model.expressions import Expr, Name, Num, Op, Steps
from epifit.model.printing import needs_brackets, precedence

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip(f"{_LOWER} {_UPPER}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
GREEK_COMMANDS = {letter: name for name, letter in GREEK.items()} | {"ε": "varepsilon", "µ": "mu"}


def split_name(name: str) -> tuple[str, str]:
    """The symbol and its subscript: beta_h is β and h, and I0 is I and 0."""
    base, _, below = name.partition("_")
    if numbered := re.fullmatch(r"(\D+)(\d+)", base):
        base, below = numbered[1], f"{numbered[2]}_{below}" if below else numbered[2]
    if len(base) > 2 and base not in GREEK:
        return name, ""
    below = re.sub(r"(?<=\d)plus\b", "+", re.sub(r"(?<=\d)to(?=\d)", "-", below))  # age groups
    return GREEK.get(base, base), ",".join(
        GREEK.get(part, part) for part in below.split("_") if part
    )


class Typesetter:
    """The layout of an expression. Subclasses say how each piece is written."""

    stacks_fractions = True
    hamiltonian: str
    _partial: str
    _integral: str

    def __call__(self, expression: Expr) -> str:
        if isinstance(expression, Num):
            return self.name("pi") if expression.value == math.pi else self.value(expression.value)
        if isinstance(expression, Name):
            return self.name(expression.name)
        if isinstance(expression, Steps):
            return self.call("steps", [self(level) for level in expression.levels[:6]])
        assert isinstance(expression, Op)
        op, args = expression.op, expression.args
        if op == "/" and self.stacks_fractions:
            return self.fraction(self(args[0]), self(args[1]))
        if op == "sqrt":
            return self.root(self(args[0]))
        if precedence(expression) > 3:
            return self.call(op, [self(arg) for arg in args])
        parts = [self.argument(expression, i) for i in range(len(args))]
        if op == "^":
            return self.power(parts[0], self(args[1]))
        if op == "neg":
            return self.operator("-") + parts[0]
        if op == "*":
            digit_follows = isinstance(_leftmost(args[1]), Num) and not needs_brackets(
                expression, 1
            )
            return parts[0] + self.operator("·" if digit_follows else "") + parts[1]
        return parts[0] + self.operator(op) + parts[1]

    def value(self, number: float) -> str:
        mantissa, _, power = f"{number:.12g}".partition("e")
        if not power:
            return self.number(mantissa)
        scale = self.power(self.number("10"), self.number(str(int(power))))
        return scale if mantissa == "1" else self.number(mantissa) + self.operator("×") + scale

    def argument(self, parent: Op, position: int) -> str:
        child = parent.args[position]
        stacked = self.stacks_fractions and isinstance(child, Op) and child.op == "/"
        bare = not needs_brackets(parent, position) or (stacked and parent.op != "^")
        return self(child) if bare else self.brackets(self(child))

    def terms(self, expression: Expr) -> list[tuple[str, str]]:
        """Those of a sum, each with the sign before it, for a line to break between them."""
        found = []
        while isinstance(expression, Op) and expression.op in ("+", "-"):
            found.append((expression.op, self.argument(expression, 1)))
            expression = expression.args[0]
        return [("", self(expression)), *reversed(found)]

    def rate(self, of: str) -> str:
        return self.fraction(self.name("d") + of, self.name("d") + self.name("t"))

    def slope(self, control: str) -> str:
        """Of the Hamiltonian."""
        return self.fraction(self._partial + self.hamiltonian, self._partial + control)

    def integral(self, inner: str) -> str:
        """Over the time of a control problem."""
        step = self.operator("") + self.name("d") + self.name("t")
        return self._integral + self.brackets(inner) + step

    def at_end(self, inner: str) -> str:
        return self.brackets(inner) + self.brackets(self.name("t_f"))

    def name(self, name: str) -> str:
        raise NotImplementedError

    def number(self, digits: str) -> str:
        raise NotImplementedError

    def operator(self, sign: str) -> str:
        raise NotImplementedError

    def brackets(self, inner: str) -> str:
        raise NotImplementedError

    def fraction(self, above: str, below: str) -> str:
        raise NotImplementedError

    def root(self, inner: str) -> str:
        raise NotImplementedError

    def power(self, base: str, exponent: str) -> str:
        raise NotImplementedError

    def call(self, function: str, arguments: list[str]) -> str:
        return self.name(function) + self.brackets(self.operator(",").join(arguments))


def _leftmost(expression: Expr) -> Expr:
    infix = isinstance(expression, Op) and expression.op in ("*", "^")
    return _leftmost(expression.children[0]) if infix else expression


class Latex(Typesetter):
    hamiltonian, _partial, _integral = r"\mathcal{H}", r"\partial ", r"\int_{t_0}^{t_f}"

    def __init__(self, inline: bool = False, comma: bool = False) -> None:
        self.stacks_fractions = not inline
        self._comma = comma

    def name(self, name: str) -> str:
        base, below = (self._letters(part) for part in split_name(name))
        return f"{base}_{{{below}}}" if below else base

    def _letters(self, text: str) -> str:
        letters = "".join(
            f"\\{GREEK_COMMANDS[c]} " if c in GREEK_COMMANDS else c if c.isascii() else "?"
            for c in text
        )
        letters = letters.replace("_", r"\_").replace("-", "{-}")
        return rf"\mathrm{{{letters}}}" if len(text) > 1 and not text.isdigit() else letters

    def number(self, digits: str) -> str:
        return digits.replace(".", "{,}") if self._comma else digits

    def operator(self, sign: str) -> str:
        return {"": r"\,", "·": r" \cdot ", "×": r" \times ", "/": "/", ",": r",\,"}.get(
            sign, f" {sign} "
        )

    def brackets(self, inner: str) -> str:
        return rf"\left({inner}\right)" if r"\frac" in inner else f"({inner})"

    def fraction(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def root(self, inner: str) -> str:
        return rf"\sqrt{{{inner}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"


class MathML(Typesetter):
    hamiltonian, _partial = "<mi>ℋ</mi>", '<mo rspace="0">∂</mo>'
    _integral = "<msubsup><mo>∫</mo>{}</msubsup>".format(
        "".join(f"<msub><mi>t</mi><mi>{end}</mi></msub>" for end in "0f")
    )

    def __init__(self, comma: bool = False) -> None:
        self._comma = comma

    def name(self, name: str) -> str:
        base, below = map(escape, split_name(name))
        if not below:
            return f"<mi>{base}</mi>"
        subscript = self.number(below) if below.isdigit() else f"<mi>{below}</mi>"
        return f"<msub><mi>{base}</mi>{subscript}</msub>"

    def number(self, digits: str) -> str:
        digits = digits.replace("-", "−")
        return f"<mn>{digits.replace('.', ',') if self._comma else digits}</mn>"

    def operator(self, sign: str) -> str:
        return f"<mo>{sign.replace('-', '−')}</mo>" if sign else '<mspace width="0.12em"></mspace>'

    def brackets(self, inner: str) -> str:
        fixed = "" if "<mfrac>" in inner else ' stretchy="false"'
        return f"<mrow><mo{fixed}>(</mo>{inner}<mo{fixed}>)</mo></mrow>"

    def fraction(self, above: str, below: str) -> str:
        return f"<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def power(self, base: str, exponent: str) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{exponent}</mrow></msup>"
