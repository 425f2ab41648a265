"""Text to expression, by a whitelist grammar: user text is never executed."""

import math
import re
from collections.abc import Collection, Mapping
from functools import reduce

from epifit.errors import InputError, listed, suggest
from epifit.language import Notice, notice
from epifit.model.expressions import FUNCTIONS, MIX, TIME, Expr, Name, Num, Op

MAX_NESTING = 40
MAX_DEPTH = 120
MAX_SIZE = 20_000
RESERVED = frozenset({TIME, "pi", *FUNCTIONS})

DAY = re.compile(r"(?<![\w.])[12]\d{3}-\d\d-\d\d(?![\w.])")

_NAME = r"[^\W\d_]\w*"
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{_NAME}|\*\*|\S")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "²": "^2", "³": "^3"})
_GRAMMAR = f"Use only numbers, names, + - * / ^, brackets and {listed(FUNCTIONS)}."


def parse(text: str, known: Collection[str] | None = None) -> Expr:
    """Parse `text`. With `known`, any other name is an error."""
    if day := DAY.search(text):
        remedy = f"Name it under `parameters`, as in `first: {day[0]}`, and use that name."
        raise InputError(f"the date {day[0]} cannot stand in an expression", remedy)
    if re.search(r"\d\.\d{3}\.\d{3}|\d ?%", text):
        remedy = "Write 1500000 without marks, and 0.01 for 1%."
        raise InputError(f"'{text}' has thousands marks or a percent sign", remedy)
    expression = _Parser(text).whole()
    if known is not None:
        for name in sorted(expression.names.difference(known)):
            raise InputError(f"'{name}' in '{text}' is not a name known here", suggest(name, known))
    return expression


def constant(text: str) -> float:
    """The value of an expression without names, such as 1/70."""
    if text.strip().lower().lstrip("+-.") == "inf":
        return -math.inf if text.strip().startswith("-") else math.inf
    expression = parse(text)
    value = math.nan if expression.names else float(expression.evaluate({}))
    if not math.isfinite(value):
        raise InputError(f"'{text.strip()}' is not a number", "Write a number, such as 0.5 or 1/7.")
    return value


def dotted(texts: Mapping[str, str]) -> list[Notice]:
    """A doubt about each number like 38.000, which may be meant as thousands."""
    return [
        notice(
            "thousands_mark",
            name=name,
            text=text,
            value=f"{float(text):g}",
            whole=text.replace(".", ""),
        )
        for name, text in texts.items()
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text)
    ]


def check_name(name: str) -> None:
    if not re.fullmatch(_NAME, name):
        remedy = "Start with a letter, and use only letters, digits and _."
        raise InputError(f"'{name}' cannot be a name", remedy)
    if name in RESERVED:
        raise InputError(f"'{name}' already has a meaning in expressions", "Choose another name.")


def within_limits(expression: Expr) -> Expr:
    if expression.depth > MAX_DEPTH or expression.size > MAX_SIZE:
        raise InputError(
            f"the expression passes the limit of {MAX_DEPTH} levels or {MAX_SIZE} parts",
            "Simplify it, or spread it over several flows.",
        )
    return expression


class _Parser:
    """Recursive descent, one method for each level of precedence."""

    def __init__(self, text: str) -> None:
        self.text = text if len(text) <= 100 else f"{text[:100]}..."
        self.tokens: list[str] = _TOKEN.findall(text.translate(_TYPOGRAPHY))[::-1]
        self.nesting = 0

    def whole(self) -> Expr:
        expression = self.sum()
        if self.tokens:
            raise self.unexpected()
        return expression

    def sum(self) -> Expr:
        left = self.product()
        while op := self.take("+", "-"):
            left = within_limits(Op(op, (left, self.product())))
        return left

    def product(self) -> Expr:
        left = self.signed()
        while op := self.take("*", "/"):
            left = within_limits(Op(op, (left, self.signed())))
        return left

    def signed(self) -> Expr:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            problem = f"the expression is nested deeper than the limit of {MAX_NESTING}"
            raise InputError(problem, "Remove some brackets.")
        if sign := self.take("+", "-"):
            result = -self.signed() if sign == "-" else self.signed()
        else:
            result = self.atom()
            if self.take("^", "**"):
                result = Op("^", (result, self.signed()))
        self.nesting -= 1
        return result

    def atom(self) -> Expr:
        if self.take("("):
            inner = self.sum()
            self.close()
            return inner
        token = self.tokens[-1] if self.tokens else ""
        if re.match(r"\.?[0-9]", token):
            if math.isinf(value := float(self.tokens.pop())):
                raise InputError(f"{token} is too large a number", "Keep it below 1e308.")
            return Num(value)
        if not re.match(_NAME, token):
            raise self.unexpected()
        self.tokens.pop()
        if self.take("("):
            return self.call(token)
        return Num(math.pi) if token == "pi" else Name(token)

    def call(self, name: str) -> Expr:
        if name not in (*FUNCTIONS, MIX):
            raise InputError(
                f"'{name}' in '{self.text}' is not a known function",
                f"The functions are {listed(FUNCTIONS)}. For a product write {name} * (...); "
                "a distribution belongs under a study's `parameters`.",
            )
        args = [self.sum()]
        while self.take(","):
            args.append(self.sum())
        self.close()
        several = name in ("min", "max")
        if several != (len(args) > 1):
            remedy = f"Give it {'two or more arguments' if several else 'one argument'}."
            raise InputError(f"{name} has {len(args)} argument(s) in '{self.text}'", remedy)
        if several:
            return reduce(lambda a, b: within_limits(Op(name, (a, b))), args)
        return Op(name, (args[0],))

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected()

    def unexpected(self) -> InputError:
        if not self.tokens:
            return InputError(
                f"'{self.text}' ends too early", "Complete it and close every bracket."
            )
        token = self.tokens[-1]
        if token == ",":
            remedy = "Write decimals with a point, and no thousands separators."
        elif token[0].isalnum() or token == "(":
            remedy = "Put * between the factors of a product."
        else:
            remedy = _GRAMMAR
        return InputError(f"'{token}' is not expected in '{self.text}'", remedy)
