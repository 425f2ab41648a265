"""A user's text is shown as it was written, or a warning says that it cannot be."""

import io
import json
import subprocess
import warnings

import pytest

import epifit
from epifit.figures.scripts import fonts_for
from epifit.report.latex import escaped
from support import epifit_process, program, write_study


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a ≠ b", r"$\ne$"),
        ("≥ 5", r"$\ge$"),
        ("½", r"\frac{1}{2}"),
        ("β", r"\beta"),
        ("ก", "U+0E01"),
    ],
)
def test_latex_keeps_the_meaning(text, shown):
    assert shown in escaped(text)


def test_such_text_compiles(tmp_path):
    text = escaped("a ≠ b ≥ ½ ≤ x² ± 5 µg × 3 → β₁ ≈ 10 °C, São Tomé, Đà Nẵng, 東京, กรุงเทพ – “x”")
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{text}\end{{document}}", encoding="utf-8"
    )
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout


def test_a_letter_that_the_main_font_lacks_comes_from_another(tmp_path):
    label = "\u2316 cases"  # in the STIX fonts, which come with Matplotlib
    observe = {"cases": {"prevalence": "I", "dispersion": "phi", "label": label}}
    result = epifit.fit(write_study(tmp_path, observe=observe, fit={"starts": 2, "ess": 200}))
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        result.figure("fit").savefig(io.BytesIO(), format="png")


def test_a_letter_that_no_font_has_is_a_warning_in_the_results(tmp_path):
    name = fonts_for("\U0001e290\U00012f90\U00016a70\U00018b01").missing[0]  # rare scripts
    write_study(tmp_path / "s", base={"model": "sir"}, scenarios={name: {"gamma": 1}})
    assert "missing_font" in epifit_process("run", "s", cwd=tmp_path).stdout
    summary = json.loads((tmp_path / "results/s/all/summary.json").read_bytes())
    assert any(name in warning["message"] for warning in summary["warnings"])
