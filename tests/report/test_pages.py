"""The pages of a fit, its run and its plans, as a health department uses them."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
import yaml
from conftest import read_csv, strip
from pytest import approx

from msirv_fenicsx import compare, fit, run
from msirv_fenicsx.mesh.msh import write_msh
from msirv_fenicsx.report.charts import Axis, Chart, Trace
from msirv_fenicsx.report.page import Page, PagePart

PEOPLE = {"Água Fria": 9_000, "Bongi": 100_000, "<i>Cabanga</i>": 20_000, "Derby": 150}
PLANS = {
    "<b>Spray</b>": {
        "kind": "spraying",
        "start": "2024-01-22",
        "end": "2024-02-12",
        "every": 7,
        "kill": 0.4,
    },
    "Clean-up": {
        "kind": "container_removal",
        "start": "2024-02-18",
        "share": 0.1,
        "regions": "Bongi",
    },
}
JOBS = ["fit", "run", "compare"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory, sample_seed):
    """A town with a neighbourhood of high risk, one of low, and one too small to tell."""
    folder = tmp_path_factory.mktemp("pages")
    mesh = strip(8, 8, 2)
    regions = (mesh.points[mesh.cells, 0].mean(axis=1) // 2).astype(int)
    write_msh(replace(mesh, cell_region=regions, regions=tuple(PEOPLE)), folder / "town.msh")
    scenario = {
        "model": "host_vector",
        "mosquito_movement": "follow_people",
        "time": {"start": "2024-01-07", "days": 70, "step": 1},
        "domain": {"mesh": "town.msh"},
        "regions": {name: {"population": n} for name, n in PEOPLE.items()},
        "weather": {"temperature": 27},
        "plans": PLANS,
    }
    (folder / "town.yaml").write_text(yaml.safe_dump(scenario, sort_keys=False), "utf-8")
    rng = np.random.default_rng(sample_seed)
    rates = [8e-4, 1e-4, 2e-4, 0]  # At the town's rate, Derby too would often have no case.
    rows = (
        f"{date(2024, 1, 7) + timedelta(weeks=k)},{name},{rng.poisson(rate * n * 1.2**k)}\n"
        for (name, n), rate in zip(PEOPLE.items(), rates, strict=True)
        for k in range(10)
    )
    (folder / "cases.csv").write_text("date,region,cases\n" + "".join(rows), "utf-8")
    return folder


def results(inputs, language, seed):
    """A folder with one for each job."""
    out = inputs / language
    cases = inputs / "cases.csv"
    fit(inputs / "town.yaml", {"language": language}, out / "fit", cases=cases, seed=seed)
    fitted = yaml.safe_load((out / "fit/fitted.yaml").read_text("utf-8"))
    few = {"draws": {name: values[:8] for name, values in fitted["draws"].items()}}
    run(out / "fit/fitted.yaml", few, out / "run")
    compare(out / "fit/fitted.yaml", few, out / "compare")
    return out


@pytest.fixture(scope="module")
def english(inputs, sample_seed):
    return results(inputs, "en", sample_seed)


@pytest.fixture(scope="module")
def portuguese(inputs, sample_seed):
    return results(inputs, "pt", sample_seed)


pytestmark = pytest.mark.xdist_group("pages")


def names(page):
    return page.locator("tr[data-region]:visible td:first-child").all_inner_texts()


def test_a_fitted_run_leads_with_reported_cases_and_their_interval(opened, english):
    cases = json.loads((english / "run/summary.json").read_text("utf-8"))["reported_cases"]
    low, best, high = (f"{value:,.0f}" for value in cases.values())
    first = opened(english / "run").inner_text(".numbers div")
    assert first == f"{best}\nreported cases (90% interval: {low} to {high})"


@pytest.mark.parametrize("job", JOBS)
def test_search_finds_a_region_and_shows_its_curve(opened, english, job):
    page = opened(english / job)
    assert sorted(names(page)) == sorted(PEOPLE)
    page.fill("input[type=search]", "BONG")
    assert names(page) == ["Bongi"] and page.inner_text(".readout").startswith("Bongi")
    page.fill("input[type=search]", "agua")
    assert page.inner_text(".map ~ .chart b").startswith("Água Fria: ")
    page.fill("input[type=search]", "Olinda")
    assert not names(page) and page.inner_text(".matches") == "No region has that name."
    assert not page.locator("main i, td b, dt b").count()  # Names stay text.


def test_the_risk_map_hatches_what_it_cannot_tell_and_a_click_chooses(opened, english):
    page = opened(english / "fit")
    verdicts = page.locator("tr[data-region] td:last-child").all_inner_texts()
    verdicts = dict(zip(names(page), verdicts, strict=True))
    assert [verdicts[k] for k in ("Água Fria", "Bongi", "Derby")] == [
        "above",
        "below",
        "cannot tell",
    ]
    assert page.locator(".hatches path").count() == [*verdicts.values()].count("cannot tell")
    spot = {"x": 0.38 * page.locator(".view").bounding_box()["width"], "y": 90}
    page.hover(".view", position=spot)
    assert re.match(
        r"Bongi\n0\.\d\d \(.*\) times the town's risk\n.*per 100,000", page.inner_text(".tip")
    )
    page.click(".view", position=spot)
    assert page.inner_text(".map ~ .chart b").startswith("Bongi: ")


def test_tables_sort_by_number_and_charts_read_by_mouse_and_keyboard(opened, english):
    page = opened(english / "fit")
    page.focus("th:nth-child(2) button")
    page.keyboard.press("Enter")
    assert names(page) == sorted(PEOPLE, key=PEOPLE.get, reverse=True)
    page.keyboard.press("Enter")
    assert names(page) == sorted(PEOPLE, key=PEOPLE.get)

    weeks = [row for row in read_csv(english / "fit/fit.csv") if row["region"] == "all"]
    page.hover(".plot .u-over", position={"x": 5, "y": 50})
    assert f"Reported: {weeks[0]['observed']}\nWeek 2 of 2024" in page.inner_text(".key")
    page.check(".chart input")
    page.focus(".plot")
    page.keyboard.press("End")
    rate = float(re.search(r"Reported: ([\d.]+)", page.inner_text(".key"))[1])
    assert rate == approx(1e5 * float(weeks[-1]["observed"]) / sum(PEOPLE.values()), 1e-2)

    whole = page.get_attribute(".view svg", "viewBox").split()
    page.focus(".view")
    page.keyboard.press("+")
    assert float(page.get_attribute(".view svg", "viewBox").split()[2]) < 0.7 * float(whole[2])


@pytest.mark.parametrize("width", [660, 900, 1400])
def test_a_table_of_many_columns_stays_within_the_page(opened, tmp_path, width):
    table = [["Plan", *["Reported cases averted"] * 10], ["Indoors", *["2,640,000"] * 10]]
    Page("Plans", "", [], [PagePart("The plans", table=table)]).write(tmp_path)
    page = opened(tmp_path)
    page.set_viewport_size({"width": width, "height": 800})
    table, text = (page.locator(name).bounding_box()["width"] for name in ("table", "h2"))
    assert table <= text + 1


@pytest.mark.parametrize("job", JOBS)
def test_a_phone_loses_no_column_and_paper_shows_no_control(opened, portuguese, job):
    page = opened(portuguese / job)
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.querySelector('.plot canvas').clientWidth < 390")
    cells = "[...document.querySelectorAll('td, td span')]"
    farthest = f"Math.max(...{cells}.map(cell => cell.getBoundingClientRect().right))"
    assert page.evaluate(farthest) <= 390 >= page.evaluate("document.documentElement.scrollWidth")
    table = page.locator("table").first
    shown = "cells => cells.map(cell => getComputedStyle(cell, '::before').content)"
    labels = table.locator("tbody tr").last.locator("td + td").evaluate_all(shown)
    assert labels == [f'"{name}"' for name in table.locator("th + th").all_text_contents()]

    page.fill("input[type=search]", "derby")
    page.emulate_media(media="print")
    assert not page.locator("input:visible, select:visible, .zoom:visible").count()
    assert len(names(page)) == len(PEOPLE) and page.locator(".colours rect").count() == 255
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 4


@pytest.mark.parametrize("job", JOBS)
def test_portuguese_pages_show_no_key_and_no_path(opened, portuguese, job):
    text = opened(portuguese / job).inner_text("body")
    assert not {"the", "of", "capacity", "importation", "reporting"} & set(re.split(r"\W", text))
    assert str(portuguese.parent) not in text


def test_plans_are_described_and_ranked_across_the_draws(opened, english):
    text = opened(english / "compare").inner_text("body")
    assert "kills 40% of adult mosquitoes" in text and "From 2024-01-22 to 2024-02-12." in text
    assert "Removal of 10% of breeding sites. From 2024-02-18 to the last day. In Bongi." in text
    assert "It beats Clean-up in 100% of the fit's draws." in text
    rows = read_csv(english / "compare/comparison_regions.csv")
    cleaned = {r["region"]: float(r["cases_averted"]) for r in rows if r["plan"] == "Clean-up"}
    assert cleaned["Bongi"] > 0.8 * sum(cleaned.values())


def test_a_comparison_gives_one_share_and_marks_its_day(opened, english):
    page = opened(english / "compare")
    assert "Share" not in page.locator("th").all_inner_texts()  # That of infections would differ.
    assert "As of 2024-03-16" in page.inner_text(".key")


def test_an_axis_holds_a_wide_band_whole_until_the_lines_are_asked_for(opened, tmp_path):
    line = np.array([10.0, 20, 30])
    axis = Axis("", np.arange(3), "abc")
    chart = Chart("", axis, [Trace("", line, band=(line / 9, 9 * line))])
    Page("", "", [], [PagePart("", charts=[chart])]).write(tmp_path)
    page = opened(tmp_path)
    assert float(page.get_attribute(".chart", "data-top")) >= 270
    page.click(".chart button")
    assert 30 <= float(page.get_attribute(".chart", "data-top")) < 40


def test_a_folded_table_opens_on_request_and_on_paper(opened, tmp_path):
    table = [["Row"], *([str(k)] for k in range(30))]
    Page("", "", [], [PagePart("", table=table, folded=True)]).write(tmp_path)
    page = opened(tmp_path)
    rows = page.locator("tbody tr:visible")
    assert rows.count() == 10
    page.emulate_media(media="print")
    assert rows.count() == 30
    page.emulate_media(media="screen")
    page.click(".unfold")
    assert rows.count() == 30 and page.is_hidden(".unfold")


def test_no_winner_is_named_when_no_plan_helps(opened, town, tmp_path):
    compare(
        town(plans={"late": {"kind": "spraying", "start": "2030-01-01", "kill": 0.5}}),
        out=tmp_path / "o",
    )
    text = opened(tmp_path / "o").inner_text("body")
    assert "No plan averts any infection." in text and "best plan" not in text


def test_a_folder_keeps_its_report(town, tmp_path, msirv):
    path = town(plans={"shots": {"kind": "vaccination", "rate": 0.01}})
    run(path, out=tmp_path / "o")
    before = (tmp_path / "o/report.html").read_bytes()
    assert "report-compare.html" in msirv("compare", path, "--out", "o").stdout
    assert (tmp_path / "o/report.html").read_bytes() == before
    assert "shots" in (tmp_path / "o/report-compare.html").read_text("utf-8")


def test_notes_name_the_file_and_the_variable_and_keep_to_the_run(town, tmp_path):
    days = [date(2023, 1, 1) + timedelta(k) for k in range(500)]
    gaps = date(2023, 3, 3), date(2024, 1, 20)
    lines = (f"{day},{'' if day in gaps else 27},3\n" for day in days)
    (tmp_path / "w.csv").write_text("date,temperature,rainfall\n" + "".join(lines))
    path = town("host_vector", weather={"temperature": "w.csv", "rainfall": "w.csv"})
    notes = [note for note in run(path).summary["notes"] if "w.csv" in note]
    assert notes == ["w.csv: missing temperature was interpolated on 2024-01-20."]
