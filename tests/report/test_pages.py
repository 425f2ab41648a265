import re
import subprocess
from string import Formatter

import pytest
from playwright.sync_api import sync_playwright

import epifit
from epifit.language import Language, catalogue
from epifit.report import latex, pages, planning
from epifit.report.prose import Prose
from epifit.report.tables import tables
from epifit.stages.analyse import Analysis
from epifit.stages.optimal import Optimal
from epifit.stages.sensitivity import Sensitivity
from support import DATA, HOSTILE, ROOT, on_paper, program, write_study

in_project = pytest.mark.xdist_group("project")


def page(result):
    region, results = result._region, result._results
    say = Language(region.settings.language)
    shown = tables(region, results, say) | planning.tables(region, results, say)
    return pages.report(region, results, shown, {}, {})


def compile_latex(source, folder):
    (folder / "paper.tex").write_text(source, encoding="utf-8")
    run = subprocess.run(
        [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper.tex"],
        cwd=folder,
        capture_output=True,
    )
    assert run.returncode == 0, run.stdout.decode(errors="replace")[-1500:]


@in_project
def test_in_a_browser_at_desktop_and_phone_width(project):
    chromium, problems = program("chromium"), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        tab = browser.new_page()
        tab.on("console", lambda message: problems.append(message.text))
        tab.on("pageerror", problems.append)
        tab.on("dialog", lambda dialog: (problems.append("a script ran"), dialog.dismiss()))
        tab.on(
            "request",
            lambda request: request.is_navigation_request() or problems.append(request.url),
        )
        tab.goto((project.folder / "results" / "index.html").as_uri())
        tab.click("td a")
        assert tab.inner_text("h1").count(HOSTILE) == 2
        assert tab.locator(".answer p").count() == 4
        widths = tab.evaluate("[...document.images].map(image => image.naturalWidth)")
        shown = tab.locator("figcaption > code:last-child").all_text_contents()
        drawn = {path.stem for path in project.region.glob("figures/*.png")}
        assert len(widths) == len(shown) == len({*shown})
        assert drawn - {"interactions"} <= {*shown} <= drawn
        assert min(widths) > 900
        assert tab.locator("img:visible").count() == 3
        assert tab.locator("math:visible").count() == 0
        tab.emulate_media(media="print")
        assert tab.locator("img:visible").count() == len(widths)
        tab.emulate_media(media="screen")
        for section in tab.locator("summary").all():
            section.click()
        assert tab.locator("img:visible").count() == len(widths)
        for width in (1280, 360):
            tab.set_viewport_size({"width": width, "height": 800})
            assert tab.evaluate("document.documentElement.scrollWidth") == width
    assert problems == []


@in_project
def test_text_stays_text_in_latex_csv_and_figures(project, tmp_path):
    body = "".join(
        f"\\input{{{path.name}}}\n\n"
        for path in project.region.glob("*.tex")
        if path.name != "model.tex"
    )
    for path in project.region.glob("*.tex"):
        (tmp_path / path.name).write_bytes(path.read_bytes())
    compile_latex(
        f"\\documentclass{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{body}\\end{{document}}",
        tmp_path,
    )
    for path in (project.folder / "results").rglob("*.csv"):
        assert not re.search(r'(^|,)"?=', path.read_text(encoding="utf-8"), re.M), path
    assert r"$\frac{a}_b$" in (project.region / "figures" / "fit.svg").read_text(
        encoding="utf-8"
    ).replace(r"\$", "$")


@pytest.mark.parametrize(
    "name", ["malaria-three-controls", "filariasis-north-sumatra", "measles-mr-vaccine"]
)
def test_the_model_compiles_as_latex(shipped, tmp_path, name):
    region, results, say = shipped(name)._region, shipped(name)._results, Language("id")
    source = latex.document(
        region.model, results[Analysis].formulas, tables(region, results, say)["parameters"], say
    )
    assert r"R_0 &= " in source
    compile_latex(source, tmp_path)


def test_the_conditions_of_optimal_control_compile_and_are_shown(tmp_path):
    parameters = {"beta": "0.5 * (1 - u)", "gamma": "0.2 + v", "u": 0, "v": 0}
    problem = {"minimise": "I + 50 * u^2 + 900 * v", "final": "2 * I", "controls": ["u", "v"]}
    result = on_paper(tmp_path, model="sir", parameters=parameters, optimal=problem, horizon=20)
    source = latex.conditions(result._results[Optimal].conditions, False, Language("id"))
    for part in (r"u^{ * } &= ", r"\partial v} &= 900", r"\lambda _{I}(t_{f}) &= 2"):
        assert part in source
    compile_latex(source, tmp_path)
    assert "<mi>ℋ</mi>" in page(result)


def test_the_report_states_the_caveats(shipped):
    text = page(shipped("filariasis-north-sumatra"))
    for words in (
        "Only four years are known",
        "not comparable with WHO",
        "case finding",
        "not the posterior uncertainty",
        "omits process noise",
    ):
        assert words in text
    opening = page(shipped("measles-consett")).partition("</section>")[0]
    assert "These counts cannot give" in opening
    assert "s0 (susceptible at the start)" in opening
    assert "1.50 if people are infectious for 7 years" in text.partition("</section>")[0]


def test_prose_has_symbols_or_words_for_names(shipped):
    text = page(shipped("filariasis-north-sumatra"))
    plain = re.sub(r"<(code|style|script|span)\b.*?</\1>|<[^>]*>", " ", text, flags=re.S)
    assert re.findall(r"\b\w+_\w+", plain) == []
    prose = Prose(shipped("filariasis-north-sumatra")._region)
    assert prose("mu_v, R_start, `I_h`, I_h.csv, yearly_rounds & R0²") == (
        "<i>μ</i><sub>v</sub>, <i>R</i><sub>start</sub>, <code>I_h</code>, I_h.csv, "
        "<i>yearly rounds</i> &amp; <i>R</i><sub>0</sub>²"
    )


@pytest.mark.parametrize(("beta", "interacts"), [("a + b", False), ("a * b", True)])
def test_only_interactions_that_differ_from_0_count(tmp_path, beta, interacts):
    parameters, ranges = {"a": 1, "b": 1, "beta": beta}, dict.fromkeys("ab", "uniform(0, 2)")
    result = on_paper(tmp_path, model="sir", parameters=parameters, sensitivity=ranges)
    assert result._results[Sensitivity].of_r0.interacts == interacts


def test_an_unconverged_fit_is_marked_in_indonesian(tmp_path):
    result = epifit.fit(write_study(tmp_path, language="id", fit={"max_steps": 12, "starts": 2}))
    assert not result.converged
    assert result.warnings.code[0] == "not_converged"
    assert 'class="alarm">Belum konvergen' in page(result)
    assert re.search(r"adalah 3,\d\d \(selang kredibel", page(result))
    figure = result.figure("threshold_gamma")
    assert figure.get_suptitle() == "BELUM KONVERGEN"
    assert "0,5" in [label.get_text() for label in figure.axes[1].get_yticklabels()]


def test_every_sentence_has_both_languages_with_the_same_blanks():
    for key, texts in catalogue().items():
        blanks = {
            code: {field for _, field, _, _ in Formatter().parse(text) if field}
            for code, text in texts.items()
        }
        assert list(blanks) == ["en", "id"], key
        assert blanks["en"] == blanks["id"], key
    files = (ROOT / "pipeline" / "epifit" / "language").glob("*.yaml")
    stated = [re.findall(r"^[\w.]+(?=:)", path.read_text(encoding="utf-8"), re.M) for path in files]
    assert sum(map(len, stated)) == len(catalogue()), "a key stands twice"
    source = "".join(
        p.read_text(encoding="utf-8")
        for p in (ROOT / "pipeline").rglob("*")
        if p.suffix in (".py", ".html")
    )
    assert (
        set(re.findall(r"""\b(?:say|notice|ENGLISH)\(\s*["']([\w.]*\w)["']""", source))
        <= catalogue().keys()
    )


def test_shipped_studies_speak_both_languages():
    for folder in DATA.iterdir():
        settings = epifit.load_study(folder).settings
        assert settings.title.keys() == settings.notes.keys() == {"en", "id"}


@pytest.mark.parametrize(
    ("value", "english", "indonesian"),
    [
        (3.2049, "3.20", "3,20"),
        (0.9996, "1.00", "1,00"),
        (-14415049, "−14,415,049", "−14.415.049"),
        (2.236e-6, "2.24\xa0×\xa010⁻⁶", "2,24\xa0×\xa010⁻⁶"),
    ],
)
def test_numbers(value, english, indonesian):
    assert (Language("en").number(value), Language("id").number(value)) == (english, indonesian)


def test_r0_is_not_called_below_1_while_that_is_in_doubt(tmp_path):
    # The counts say nothing here, so R0 keeps its prior: P(R0 < 1) = 75%, and beta < 1.164 at 95%.
    parameters = {"N": 1e9, "beta": "normal(0.8857, 0.1694)", "gamma": 1, "phi": None}
    observe = {"cases": {"prevalence": "I", "noise": "normal", "sd": 1e12}}
    text = page(epifit.fit(write_study(tmp_path, parameters=parameters, observe=observe)))
    assert re.search(
        r"only with probability 7[3-7]%; 95% certainty needs gamma .* above 1\.1[5-8]", text
    )
    assert "already below" not in text
