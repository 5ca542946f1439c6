"""The report, in a real browser and in both languages."""

import ast
from dataclasses import replace
from string import Formatter

from conftest import ROOT, read_csv, strip

from msirv_fenicsx import run
from msirv_fenicsx.language import portuguese
from msirv_fenicsx.models import MODELS
from msirv_fenicsx.scenario.names import MEANINGS

HOSTILE = ("</script><script>window.hit=1</script>", "=1+1")


def redness(page, x):
    """How far along the colour scale the map is, at a share of its width."""
    return page.evaluate(
        """x => { const c = document.querySelector('canvas');
        const pixel = c.getContext('2d').getImageData(c.width * x, c.height * 0.2, 1, 1);
        return 255 - pixel.data[1] }""",
        x,
    )


def test_the_slider_shows_a_wave_from_west_to_east(opened, town, tmp_path):
    path = town(
        "host_vector",
        mesh=replace(strip(280), regions=HOSTILE),  # Fine enough to be thinned.
        name="<b>Town</b>",
        time={"start": "2024-01-01", "days": 240, "step": 2},
        regions={name: {"population": 1000} for name in HOSTILE},
        parameters={"alpha_h": 0.001, "alpha_m": 0.0002, "capacity": 5},
        initial={},
        outbreaks=[{"near": [0.2, 0.5], "people": 5}],
        solver={"tolerance": 1e-5},
        output={"every": 20},
    )
    summary = run(path, out=tmp_path / "out").summary
    page = opened(tmp_path / "out")
    assert page.inner_text(".numbers dt") == f"{summary['infections']:,.0f}"
    assert "Reproduction number R0" in page.inner_text("select")

    page.select_option("select", label="Infected so far, % of residents")
    page.fill("input[type=range]", "0")
    assert page.inner_text("output") == "2024-01-01" and redness(page, 0.1) < 5
    page.fill("input[type=range]", "6")
    assert redness(page, 0.1) > 150 and redness(page, 0.9) < 20
    assert page.inner_text(".ticks").split()[-1] == "100"
    page.click(".play")
    page.wait_for_function("document.querySelector('output').textContent === '2024-08-28'")

    page.hover(".view", position={"x": 100, "y": 100})
    region, total, *_, point = page.inner_text(".tip").splitlines()
    assert region == HOSTILE[0] and total.startswith("Infections: ")
    assert point.startswith("At this point only. Infected so far, % of residents: ")
    assert page.inner_text("h1") == "<b>Town</b>" and HOSTILE[0] in page.inner_text("table")
    assert page.evaluate("window.hit") is None
    assert read_csv(tmp_path / "out/totals.csv")[1]["region"] == "'=1+1"


def test_the_report_in_portuguese(opened, tmp_path):
    run("seropedica", {"language": "pt", "name": "Verão", "domain.mesh_size": 2}, tmp_path / "out")
    page = opened(tmp_path / "out")
    text = page.inner_text("body")
    assert page.get_attribute("html", "lang") == "pt"
    assert "28/01/2024" in text and "88.000 pessoas" in text and "75,9%" in text
    assert not {"the", "people", "of", "and"} & set(text.lower().split())


def test_every_text_has_its_portuguese_with_the_same_blanks():
    templates = {
        parameter.unit for model in MODELS.values() for parameter in model.parameters.values()
    }
    templates |= {
        text
        for model in MODELS.values()
        for text in (
            model.caution,
            model.title,
            model.why_kept,
            *(vaccine.note for vaccine in model.vaccines.values()),
            *model.labels.values(),
            *(p.meaning for p in model.parameters.values()),
        )
    }
    templates |= set(MEANINGS.values())
    for path in (ROOT / "msirv_fenicsx").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr":
                templates |= {arg.value for arg in node.args if isinstance(arg, ast.Constant)}

    def blanks(text):
        return {(name, form) for _, name, form, _ in Formatter().parse(text) if name}

    worded = {
        t for t in templates if any(c.isalpha() for part, *_ in Formatter().parse(t) for c in part)
    }
    assert worded == portuguese().keys()
    assert not [text for text in worded if blanks(text) != blanks(portuguese()[text])]
