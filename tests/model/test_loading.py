import pytest

from epifit.errors import InputError
from epifit.model.reproduction import Reproduction
from support import model_from

SIR = """\
compartments: [S, I, R]
infected: [I]
parameters: {N: 100, beta: 0.5, gamma: 0.25}
flows:
  infection: {from: S, to: I, rate: beta * S * I / N}
  recovery: {from: I, to: R, rate: gamma * I}
initial: {S: N - 1, I: 1}
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma * I}", "gama * I}", r"line 6 \(flows.recovery\).*'gama'.*Did you mean 'gamma'"),
        ("gamma * I}", "'__import__(\"os\")'}", "line 6.*Use only"),
        ("infected:", "infectd:", "line 2.*Did you mean 'infected'"),
        ("  recovery:", "  infection:", r"line 6.*given twice \(first on line 5\)"),
        ("to: R", "to: Q", "line 6.*'Q' is not a compartment"),
        ("N: 100", "N: 100, S: 1", "already among the compartments"),
        ("N: 100", "N: 2 * N", "depend on each other"),
        ("N: 100", "N: 1/0", "division by zero"),
        ("N: 100", "N: 9^9^9^9", "comes to inf"),
        ("N: 100", "N: 100, t: 1", "already has a meaning"),
        ("gamma: 0.25", "gamma: 0,25", "line 3.*decimals with a point"),
        ("rate: gamma * I", "rate: gamma * I, per_capita: gamma", "exactly one"),
        ("initial", "controls: {gamma: {range: [1, 0]}}\ninitial", "line 7.*reversed"),
        ("  recovery", "\trecovery", "line 6.*spaces, not tabs"),
        ("initial", "format: 2\ninitial", "line 7.*format"),
    ],
)
def test_errors_give_the_place_and_the_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        model_from(tmp_path, SIR.replace(old, new))


def test_a_comma_inside_brackets_needs_no_quotes(tmp_path):
    model = model_from(tmp_path, SIR.replace("gamma * I}", "max(gamma, 0.5) * I}"))
    assert Reproduction(model).r0() == pytest.approx(1)


def test_names_that_yaml_would_turn_into_booleans_stay_names(tmp_path):
    model = model_from(tmp_path, SIR.replace("gamma", "on").replace("R", "no"))
    assert list(model.compartments) == ["S", "I", "no"]


def test_new_infection_overrides_the_rule(tmp_path):
    vertical = SIR.replace(
        "initial", "  born_ill: {to: I, rate: 0.05 * I, new_infection: true}\ninitial"
    )
    assert Reproduction(model_from(tmp_path, vertical)).r0() == pytest.approx(0.55 / 0.25)
    as_transition = vertical.replace(", new_infection: true", "")
    assert Reproduction(model_from(tmp_path, as_transition)).r0() == pytest.approx(0.5 / 0.2)


def test_aliases_and_definitions_cannot_explode(tmp_path):
    aliases = "a0: &a0 [x, x]\n" + "".join(
        f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12)
    )
    with pytest.raises(InputError, match="limit of 100000 entries"):
        model_from(tmp_path, aliases)
    with pytest.raises(InputError, match="nested deeper"):
        model_from(tmp_path, "a: &a [*a]")
    doubling = "definitions:\n  d0: S\n" + "".join(
        f"  d{i}: d{i - 1} * d{i - 1}\n" for i in range(1, 60)
    )
    with pytest.raises(InputError, match="limit"):
        model_from(tmp_path, SIR + doubling)
