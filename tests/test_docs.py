"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest
import yaml

import epifit
from epifit.language import ENGLISH, catalogue
from epifit.report.answer import answer
from epifit.study.schema import (
    CostsEntry,
    DataEntry,
    ObserveEntry,
    OptimalEntry,
    RoundsEntry,
    StudyFile,
)
from support import DATA, IN_BED, ROOT, table

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def follow(cli, page):
    for line in "".join(blocks(page, "console")).splitlines():
        _, command, *arguments = shlex.split(line)
        # Whole runs are tested elsewhere; here the fit is, in memory.
        run = cli(command, *arguments, *(["--", "--dry-run"] if command == "run" else []))
        assert run.status == 0, run.err
    return run


def test_the_tutorial(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "cannot be told apart" in follow(cli, "your-own-data.md").out


def test_the_first_steps_in_indonesian(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(cli, "langkah-pertama.md")
    with (tmp_path / "campak" / "study.yaml").open("a") as study:
        study.write("language: id\n")
    assert epifit.load_study("campak").settings.language == "id"
    said = " ".join(texts["id"] for texts in catalogue().values())
    rows = re.findall(r"^\| (.*?) \|", (DOCS / "langkah-pertama.md").read_text("utf-8"), re.M)
    assert [row for row in rows[1:] if row not in said] == []


NUMBER = r"(?<![\w.])\d[\d,]*(?:\.\d+)?"


def assert_quoted(text, result):
    """The same words, and numbers that differ only as samples do."""
    said = " ".join(answer(result._region, result._results, ENGLISH))
    for quote in re.findall(r"^> (.+)", text, re.M):
        found = re.search(f"({NUMBER})".join(map(re.escape, re.split(NUMBER, quote))), said)
        assert found, (quote, said)
        then, now = (
            [float(n.replace(",", "")) for n in numbers]
            for numbers in (re.findall(NUMBER, quote), found.groups())
        )
        assert now == pytest.approx(then, rel=0.03), quote


@pytest.mark.parametrize("name", ["outbreak", "province", "paper"])
def test_a_worked_example(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    follow(cli, page := f"worked-{name}.md")
    (study,) = tmp_path.glob("*/study.yaml")
    text, _, without = (DOCS / page).read_text("utf-8").partition("## Without the surveys")
    assert set("".join(blocks(page, "text")).splitlines()) <= {
        line.partition("#")[0].rstrip() for line in study.read_text("utf-8").splitlines()
    }
    assert_quoted(text, result := epifit.fit(study))
    for figure in re.findall(rf"figures/{name}-(\w+).png", text):
        assert (DOCS / "figures" / f"{name}-{figure}.png").is_file()
        assert result.figure(figure).axes
    if without:
        settings = yaml.safe_load(study.read_text("utf-8")) | {"assumptions": False}
        del settings["observe"]["positive"]
        study.write_text(yaml.safe_dump(settings, sort_keys=False))
        assert_quoted(without, epifit.fit(study))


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
        for page in ("studies", "models", "chance", "regions", "groups", "planning")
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
        (DOCS / page).read_text(encoding="utf-8")
        for page in ("studies.md", "tables.md", "planning.md")
    )
    sections = (StudyFile, DataEntry, ObserveEntry, RoundsEntry, CostsEntry, OptimalEntry)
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


def test_the_citation_has_this_version():
    assert f"version: {epifit.__version__}\n" in (ROOT / "CITATION.cff").read_text()
