"""Machines for which pydiffsol has no wheel."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from support import ROOT, write_study


@pytest.mark.parametrize(
    ("system", "machine", "version", "wanted"),
    [
        ("linux", "x86_64", "#1 SMP Debian 6.1.76-1", True),
        ("linux", "aarch64", "#22-Ubuntu SMP", True),
        ("win32", "AMD64", "10.0.22631", True),
        ("win32", "ARM64", "10.0.22631", False),
        ("darwin", "arm64", "Darwin Kernel Version 23.6.0: Mon Jul 29", True),
        ("darwin", "arm64", "Darwin Kernel Version 22.6.0: Wed Jul  5", False),
        ("darwin", "x86_64", "Darwin Kernel Version 24.1.0: Thu Oct 10", False),
    ],
)
def test_it_is_required_only_where_it_has_a_wheel(system, machine, version, wanted):
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (solver,) = (one for one in map(Requirement, stated) if one.name == "pydiffsol")
    computer = {"sys_platform": system, "platform_machine": machine, "platform_version": version}
    assert solver.marker.evaluate(computer) == wanted


def test_a_fit_is_right_and_says_that_it_is_slower(tmp_path):
    script = (
        "import sys; sys.modules['pydiffsol'] = None\n"
        "import epifit; print(*epifit.fit(sys.argv[1]).estimates.loc['R0', ['mean', 'sd']])"
    )
    command = [sys.executable, "-c", script, write_study(tmp_path)]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    mean, sd = map(float, run.stdout.split())
    assert (mean, sd) == pytest.approx((3.2224, 0.2758), abs=0.0276)  # by quadrature
    assert "slower" in run.stderr
