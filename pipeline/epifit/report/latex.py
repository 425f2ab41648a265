"""Tables and equations as LaTeX that needs only amsmath, booktabs and graphicx."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby

from epifit.language import Language
from epifit.model.closed_forms import ClosedForms, Conditions
from epifit.model.expressions import Expr
from epifit.model.parser import parse
from epifit.model.system import Model
from epifit.model.typesetting import GREEK_COMMANDS, Latex
from epifit.report.notation import layers, named
from epifit.report.pontryagin import blocks
from epifit.report.tables import Cell, Display

_SPECIAL = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "*": "{*}",
    "\xa0": "~",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "×": r"$\times$",
    "±": r"$\pm$",
    "∞": r"$\infty$",
    "…": r"\ldots{}",
    "’": "'",
    "“": "``",
    "”": "''",
}
_SYMBOLS = "≠ne ≤le ≥ge ≈approx ≡equiv ∼sim ∝propto ÷div ·cdot →to ←leftarrow ↔leftrightarrow"
_SYMBOLS += " ↑uparrow ↓downarrow ∈in ∑sum ∂partial √surd •bullet µmu"
_SPECIAL |= {entry[0]: f"$\\{entry[1:]}$" for entry in _SYMBOLS.split()}
_SPECIAL |= {
    "°": r"$^\circ$",
    "‘": "`",
    "‰": r"\textperthousand{}",
    "€": r"\texteuro{}",
    "£": r"\pounds{}",
}
_SPECIAL |= {letter: letter for letter in "ßøØæÆœŒłŁı§©®"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_SPECIAL |= {letter: f"$\\{name}$" for letter, name in GREEK_COMMANDS.items()}
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_LINE = 230  # characters of LaTeX that fill about a line
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,booktabs,graphicx}
\setcounter{MaxMatrixCols}{40}
% Shrinks what is wider than the page.
\newcommand{\fitted}[1]{\begin{center}\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}\end{center}}
\begin{document}"""


def escaped(text: str) -> str:
    """Text that stays text."""
    parts = re.split("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", unicodedata.normalize("NFC", text))
    return "".join(
        f"$^{{{part.translate(_RAISED)}}}$" if i % 2 else "".join(_letters(part))
        for i, part in enumerate(parts)
    )


def _letters(text: str) -> Iterator[str]:
    for known, run in groupby(text, lambda letter: _letter(letter) is not None):
        letters = "".join(run)
        if known:
            yield from (_letter(letter) or "" for letter in letters)
        else:
            # XeLaTeX and LuaLaTeX set the letters themselves, and pdfLaTeX says which they are.
            codes = " ".join(f"U+{ord(letter):04X}" for letter in letters)
            yield rf"{{\ifdefined\Umathchar {letters}\else[{codes}]\fi}}"


def _letter(letter: str) -> str | None:
    """None if pdfLaTeX has no way to set it."""
    if letter in _SPECIAL or letter.isascii() or not letter.isprintable():
        return _SPECIAL.get(letter, letter if letter.isprintable() else " ")
    kind, parts = unicodedata.decomposition(letter), unicodedata.normalize("NFKD", letter)
    if kind.startswith("<fraction>") and not parts.endswith("⁄"):
        return r"$\frac{{{}}}{{{}}}$".format(*parts.split("⁄"))
    if kind.startswith("<sub>") and parts.isascii() and parts.isalnum():
        return f"$_{{{parts}}}$"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return None


def table(display: Display, say: Language) -> str:
    typeset = Latex(inline=True, comma=say.code == "id")

    def row(cells: list[Cell] | list[str]) -> str:
        return (
            " & ".join(f"${typeset(c)}$" if isinstance(c, Expr) else escaped(c) for c in cells)
            + r" \\"
        )

    head = [
        r"{\footnotesize\setlength{\tabcolsep}{3pt}%",
        rf"\begin{{tabular}}{{{'l' * len(display.headings)}}}",
        r"\toprule",
        row(display.headings),
        r"\midrule",
    ]
    return "\n".join([*head, *map(row, display.rows), r"\bottomrule", r"\end{tabular}}"]) + "\n"


def _aligned(lines: Iterable[str]) -> str:
    body = " \\\\\n".join(lines)
    return f"\\fitted{{$\\displaystyle\\begin{{aligned}}\n{body}\n\\end{{aligned}}$}}"


def conditions(found: Conditions | None, pulses: bool, say: Language) -> str:
    """Those of an optimal control problem, as a document."""
    typeset = Latex(comma=say.code == "id")

    def broken(expression: Expr) -> str:
        """A long sum, with a few terms on each line."""
        lines = [""]
        for sign, term in typeset.terms(expression):
            if lines[-1] and len(lines[-1] + term) > _LINE:
                lines.append("")
            lines[-1] += f" {sign} {term}" if sign else term
        return " \\\\\n&\\quad".join(lines)

    parts = [_PREAMBLE, rf"\section*{{{say('page.optimal')}}}"]
    for heading, lines in blocks(found, say, typeset, broken) if found else ():
        # The values at the horizon are a long left side, which would push the rest off the page.
        apart = groupby(lines, lambda line: "t_{f}" in line[0])
        parts += [rf"\noindent {heading}:"]
        parts += [_aligned(f"{left} &= {right}" for left, right in some) for _, some in apart]
    parts += [say("optimal.pulses")] * pulses if found else [say("optimal.too_large")]
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"


def document(model: Model, formulas: ClosedForms, parameters: Display | None, say: Language) -> str:
    """The equations, the next-generation matrices, R0 and the parameters."""
    typeset, written = Latex(comma=say.code == "id"), model.written

    def matrix(rows: list[list[str]]) -> str:
        body = r" \\ ".join(" & ".join(typeset(parse(entry)) for entry in row) for row in rows)
        return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"

    equations = [
        rf"\frac{{d{typeset.name(n)}}}{{dt}} &= {typeset(written.written_equation(n))}"
        for n in written.compartments
    ]
    equations += [
        f"{typeset.name(name)} &= {typeset(value)}" for name, value in written.definitions.items()
    ]
    parts = [_PREAMBLE, rf"\section*{{{escaped(say.pick(model.title))}}}", _aligned(equations)]
    parts += [escaped(text) for text in layers(model, say)]
    matrices = {"F": formulas.F, "V": formulas.V, "K": formulas.K}
    results = [f"{key} &= {matrix(rows)}" for key, rows in matrices.items() if rows]
    results += [f"R_0 &= {typeset(parse(formulas.R0))}"] if formulas.R0 else []
    if results:
        parts += [
            rf"\subsection*{{{say('page.reproduction')}}}",
            *(_aligned([line]) for line in results),
        ]
    parts += [escaped(text) for text in named(formulas, say)]
    states = [
        ("disease_free", formulas.disease_free),
        *(("endemic", s) for s in formulas.endemic or ()),
    ]
    for kind, state in states:
        if state:
            lines = [
                f"{typeset.name(name)} &= {typeset(parse(text))}" for name, text in state.items()
            ]
            parts += [rf"\subsection*{{{say(f'page.{kind}')}}}", _aligned(lines)]
    if parameters:
        parts.append(f"\\fitted{{%\n{table(parameters, say)}}}")
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"
