import math

import numpy as np
import pytest

from epifit.errors import InputError
from epifit.model.algebra import from_sympy, to_sympy
from epifit.model.calculus import derivative
from epifit.model.parser import parse
from epifit.model.printing import to_text
from epifit.model.typesetting import Latex

VALUES = {"a": 1.3, "b": 0.7, "E": 2.0, "I": 3.0, "lambda": 0.5, "β": 4.0, "t": 2.0}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-a^2", -1.69),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("a - b - 1", -0.4),
        ("8 / 4 / 2", 1),
        ("E * I * lambda * β", 12),
        ("max(a, b, t) + min(a, b)", 2.7),
        ("sin(pi / 2) + cos(0) + log(exp(2)) + sqrt(9)", 7),
        ("1.5e-3 + .5", 0.5015),
        ("a × b − 1", -0.09),
    ],
)
def test_values(text, value):
    assert parse(text).evaluate(VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('__import__("os")', "Use only"),
        ("a.real", "not expected"),
        ("open(a)", "not a known function"),
        ("2 a", "Put \\* between"),
        ("0,004", "decimals with a point"),
        ("(a + b", "ends too early"),
        ("min(a)", "two or more"),
        ("1e999", "too large"),
        ("(" * 500 + "a" + ")" * 500, "limit"),
        ("-" * 5000 + "a", "limit"),
        ("+".join("a" * 5000), "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


def random_text(random, depth):
    if depth == 0:
        return str(random.choice(["a", "b", "2", "0.5"]))
    left, right = random_text(random, depth - 1), random_text(random, random.integers(depth))
    forms = [
        "({}) + ({})",
        "({}) - ({})",
        "({}) * ({})",
        "({}) / (3 + ({})^2)",
        "-({}) * ({})",
        "max({}, 1.1 * ({}) + 0.01)",
    ]
    forms += [
        "exp(-({})^2) * ({})",
        "sqrt(1 + ({})^2) - sin({})",
        "(2 + cos({}))^cos({})",
        "log(2 + abs(0.1 + {})) * ({})",
    ]
    return random.choice(forms).format(left, right)


@pytest.mark.parametrize("seed", range(40))
def test_printing_derivatives_and_sympy_agree_with_python(seed):
    text = random_text(np.random.default_rng(seed), 3)

    def python(a):
        return eval(text.replace("^", "**"), vars(math) | {"a": a, "b": 0.7})

    tree = parse(text)
    assert parse(to_text(tree)).evaluate(VALUES) == pytest.approx(python(1.3))
    assert from_sympy(to_sympy(tree)).evaluate(VALUES) == pytest.approx(python(1.3))
    slope = (python(1.3 + 1e-6) - python(1.3 - 1e-6)) / 2e-6
    assert derivative(tree, "a").evaluate(VALUES) == pytest.approx(slope, rel=1e-5, abs=1e-7)


def test_latex_has_real_symbols():
    assert Latex()(parse("beta_h * I0 / (1 - p)")) == r"\frac{\beta _{h}\,I_{0}}{1 - p}"
