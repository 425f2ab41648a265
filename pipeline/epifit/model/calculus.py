"""Derivatives of expressions.

These are trees again, so they evaluate on a whole posterior at once, and no fit waits for sympy.
"""

from collections.abc import Collection

from epifit.model.expressions import MIX, ONE, ZERO, Expr, Name, Num, Op

_TWO = Num(2.0)


def vanishes(expression: Expr, names: Collection[str]) -> bool:
    """Whether the expression's form makes it zero when all of `names` are."""
    return expression.substitute(dict.fromkeys(names, ZERO)) == ZERO


def derivative(expression: Expr, name: str, small: Collection[str] = ()) -> Expr:
    """The partial derivative with respect to `name`.

    With `small`, a factor that vanishes with those names is differentiated alone. Where they are
    zero that is exact. Elsewhere it gives the rate per infected person: beta S I / (S + I + R)
    yields beta S / (S + I + R), as the reproduction number of an epidemic under way needs.
    """
    if name not in expression.names:
        return ZERO
    if isinstance(expression, Name):
        return ONE
    if not isinstance(expression, Op) or expression.op in ("+", "-", "neg", MIX):
        return expression.mapped(lambda child: derivative(child, name, small))
    slopes = [derivative(arg, name, small) for arg in expression.args]
    if len(slopes) == 1:
        return _outer(expression) * slopes[0]
    (a, b), (da, db) = expression.args, slopes
    small_a, small_b = (bool(small) and vanishes(arg, small) for arg in (a, b))
    match expression.op:
        case "*":
            return (ZERO if small_b else da * b) + (ZERO if small_a else a * db)
        case "/":
            return da / b - (ZERO if small_a else a * db / b**_TWO)
        case "^":
            return b * a ** (b - ONE) * da + expression * Op("log", (a,)) * db
    spread = Op("sign", (a - b,)) * (da - db)
    return (da + db + spread if expression.op == "max" else da + db - spread) / _TWO


def _outer(call: Op) -> Expr:
    (inner,) = call.args
    return {
        "exp": call,
        "log": ONE / inner,
        "sqrt": ONE / (_TWO * call),
        "sin": Op("cos", call.args),
        "cos": -Op("sin", call.args),
        "abs": Op("sign", call.args),
        "sign": ZERO,
    }[call.op]
