"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest

from epifit.study.schema import DataEntry, ObserveEntry, StudyFile
from support import DATA, IN_BED, ROOT, table

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def test_the_tutorial(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("your-own-data.md", "console")).splitlines():
        _, command, *arguments = shlex.split(line)
        # Whole runs are tested elsewhere; here the fit is, through `compare`.
        run = cli(command, *arguments, *(["--", "--dry-run"] if command == "run" else []))
        assert run.status == 0, run.err
    assert "cannot be told apart" in run.out


def test_the_python_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DATA, "data")
    names = {}
    exec("".join(blocks("python.md", "python")), names)
    arviz, posterior = names["arviz"], names["posterior"]
    assert float(arviz.ess(posterior)["R0"]) == pytest.approx(
        names["result"].estimates.ess["R0"], rel=0.2
    )
    assert float(arviz.rhat(posterior)["R0"]) < 1.01
    stored = {name: values.to_numpy() for name, values in posterior.items()}
    assert dict(arviz.convert_to_dataset(stored).sizes) == dict(posterior.sizes)
    assert (tmp_path / "fit.pdf").is_file()


@pytest.mark.parametrize(
    "text",
    [
        b
        for page in ("studies", "models", "chance", "regions", "groups")
        for b in blocks(f"{page}.md", "yaml")
    ],
    ids=len,
)
def test_yaml_examples_are_valid(cli, tmp_path, text):
    (tmp_path / "cases.csv").write_text(table(IN_BED, "day,in_bed"))
    (tmp_path / "example.yaml").write_text(text)
    assert "is valid" in cli("check", tmp_path / "example.yaml").out


def test_every_setting_is_documented():
    text = "".join(
        (DOCS / page).read_text(encoding="utf-8") for page in ("studies.md", "tables.md")
    )
    sections = (StudyFile, DataEntry, ObserveEntry)
    keys = [field.alias or key for one in sections for key, field in one.model_fields.items()]
    assert [key for key in keys if f"`{key}`" not in text] == []


def test_links():
    for page in (ROOT / "README.md", *DOCS.glob("*.md")):
        for target, anchor in re.findall(
            r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
                ]
