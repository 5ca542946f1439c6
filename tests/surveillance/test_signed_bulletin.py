"""A bulletin of several diseases, of a state, and as it leaves the office."""

import json
import re
import shutil
import subprocess
from datetime import date, timedelta
from unittest.mock import patch

import docx
import numpy as np
import pytest
import shapely
from conftest import read_csv, strip
from PIL import Image
from test_bulletin import AS_OF, answers, without_fits, write_town
from test_whose_cases import with_fields

from msirv_fenicsx import InputError, bulletin, compare, fit, forecast
from msirv_fenicsx.data.cases import notifications
from msirv_fenicsx.report.interactive import RegionLayer, interactive_map
from msirv_fenicsx.report.maps import Atlas, Layer
from msirv_fenicsx.report.page import Page, PagePart
from msirv_fenicsx.report.words import RegionName, price
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario

pytestmark = pytest.mark.xdist_group("signed")
LAST = date(2024, 2, 10)
ICD = {"dengue": "A90", "chikungunya": "A92.0", "zika": "A928"}
A_DAY = {"dengue": 6, "chikungunya": 2, "zika": 1}


def write_rows(path, header, a_day, days=70):
    """Each of these cells on every day up to AS_OF."""
    dates = [LAST - timedelta(back) for back in range(days)]
    rows = [f"{day},{cells}" for day in dates for cells in a_day]
    path.write_text("\n".join([f"DT_SIN_PRI,{header}", *rows]), "utf-8")
    return path.name


def three_lists(folder):
    """One of each day's cases lives in the second neighbourhood, and the rest in the first."""
    return [
        write_rows(
            folder / f"list{k}.csv",
            "ID_AGRAVO,NM_BAIRRO,ID_DISTRIT,NU_IDADE_N,HOSPITALIZ",
            [f"{ICD[name]},<i>Baixo</i>,2,4030,1", *[f"{ICD[name]},=Alto,1,4007,2"] * (n - 1)],
        )
        for k, (name, n) in enumerate(A_DAY.items())
    ]


@pytest.fixture(scope="module")
def three(tmp_path_factory):
    folder = tmp_path_factory.mktemp("three")
    Image.new("RGB", (40, 20), "blue").save(folder / "logo.jpg")
    keys = {"logo": "logo.jpg", "heading": "Secretaria <b>", "signature": "Ana & Cia\nCoordenadora"}
    path = write_town(folder / "town.yaml", cases=three_lists(folder), bulletin=keys, language="pt")
    with (folder / "list2.csv").open("a") as zika:
        zika.write("\n2023-12-10,A928,=Alto,1,4007,2")
    with_fields(path, cod_bairro=["07", "12"], CD_MUN=["3305554"] * 2)
    with without_fits():
        bulletin(path, out=folder / "out", as_of="2024-02-03")
        bulletin(path, out=folder / "out", as_of=AS_OF)
    return folder / "out"


def test_each_disease_has_its_row_its_history_and_its_map(opened, three):
    rows = read_csv(three / "bulletins.csv")
    assert [(row["disease"], row["fortnight_notified"], row["level"]) for row in rows] == [
        ("dengue", "84", "epidemic"),
        ("chikungunya", "28", "watch"),
        ("zika", "14", "normal"),
    ]
    assert [row["previous_level"] for row in rows] == [row["level"] for row in rows]
    alone = forecast(three.parent / "list1.csv", as_of=AS_OF)
    ours = read_csv(three / "town/forecast-chikungunya.csv")
    assert [float(week["pred"]) for week in ours] == [*alone.median]

    page = opened(three / "town")
    assert page.locator(".level").count() == 3 and page.locator(".map").count() == 4
    text = page.inner_text("main")
    assert "aprenderam com a dengue" in text and "Ana & Cia\nCoordenadora" in text
    assert not re.search(r"`|--\w|\b1 (casos|acertos)|\b(the|of)\b|[A-Z]_[A-Z]", text)
    assert not page.locator("main a:not([href^='#'])").count() and page.is_visible(".alone")
    by_district = page.locator("section:has(h3:text('Por distrito')) tbody").first
    assert by_district.locator("td:nth-child(2)").all_inner_texts() == ["168", "84"]


def test_the_map_file_has_codes_and_figures_and_nobodys_age(three):
    features = json.loads((three / "town/regions.geojson").read_text("utf-8"))["features"]
    first, second = (feature["properties"] for feature in features)
    keys = "name", "code", "town_code", "district", "rank", "dengue_recent", "zika_recent"
    assert [first[key] for key in keys] == ["=Alto", "07", "3305554", "1", 1, 140, 0]
    assert second["dengue_lower_90"] <= 28 <= second["dengue_upper_90"] < first["dengue_expected"]
    assert not [key for key in first if re.search("age|admi|death|died|severe", key)]
    bounds = shapely.geometry.shape(features[0]["geometry"]).bounds
    assert bounds == pytest.approx((-44, -20, -43.98, -19.98), abs=1e-5)


def test_the_document_has_the_pages_words_and_room_for_more(opened, three):
    document = docx.Document(three / "town/bulletin.docx")
    text = "\n".join(paragraph.text for paragraph in document.paragraphs)
    for answer in opened(three / "town").locator(".summary dd").all_inner_texts():
        assert answer in text
    assert text.index("Secretaria <b>") < text.index("Recomendações") < text.index("Ana & Cia")
    assert len(document.inline_shapes) == 1 + 3 + 4 and "analista\n" not in text
    assert document.tables[0].cell(2, 1).text == "28"


@without_fits()
def test_one_list_of_all_diseases_serves_each_and_a_flag_picks_one(tmp_path):
    a_day = [ICD[name] for name, n in A_DAY.items() for _ in range(n)]
    mixed = write_town(
        tmp_path / "a.yaml", cases=write_rows(tmp_path / "x.csv", "ID_AGRAVO", a_day)
    )
    assert [row["fortnight_notified"] for row in bulletin(mixed, as_of=AS_OF).rows] == [84, 28, 14]
    apart = write_town(tmp_path / "b.yaml", cases=three_lists(tmp_path))
    (row,) = bulletin(apart, as_of=AS_OF, disease="zika").rows
    assert row["fortnight_notified"] == 14


@without_fits()
def test_a_disease_that_fails_costs_only_its_row(tmp_path):
    (tmp_path / "zika.csv").write_text("date,cases\n2024-01-07,many\n")
    path = write_town(tmp_path / "town.yaml", cases=[three_lists(tmp_path)[0], "zika.csv"])
    found = bulletin(path, as_of=AS_OF)
    dengue, zika = found.rows
    assert dengue["level"] and not zika["level"] and "zika.csv" in zika["problem"]
    assert (zika["disease"], found.refused) == ("zika", 1)


def test_chikungunya_has_its_own_periods_and_no_vaccine(tmp_path):
    dates = {"start": "2024-02-11", "end": "2024-03-03"}
    plans = {
        "vaccine": {"method": "qdenga", "doses": 30_000, **dates},
        "spray": {"kind": "spraying", "kill": 0.4, "every": 7, **dates},
    }
    path = write_town(tmp_path / "town.yaml", (2, 3, 4, 6, 9, 13, 19, 28), plans=plans)
    fit(path, {"output.figures": False}, tmp_path / "fit", as_of=AS_OF, disease="chikungunya")
    fitted = load(tmp_path / "fit/fitted.yaml", Scenario)
    assert (fitted.parameters["delta"], fitted.parameters["sigma"]) == (1 / 3, 1 / 6)
    rows = {row["plan"]: row for row in compare(tmp_path / "fit/fitted.yaml").rows}
    assert rows["vaccine"]["doses"] > 20_000
    assert abs(rows["vaccine"]["cases_averted"]) < 0.001 * rows["spray"]["cases_averted"]


@pytest.fixture(scope="module")
def state(tmp_path_factory):
    """Its list has no row of the third town, and the fourth has no scenario."""
    folder = tmp_path_factory.mktemp("state")
    cases = write_rows(folder / "state.csv", "ID_MN_RESI", [330455] * 9 + [330615])
    (folder / "regions.csv").write_text(
        "Código;Município;Região de Saúde\n3304557;Rio;Capital\n3306156;Varre-Sai;Norte\n"
        "3305554;Pau Ferro;Norte\n2611606;Rio;Outra\n",
        "utf-8",
    )
    paths = []
    for k, (name, code) in enumerate(
        [("Rio", 3304557), ("Varre-Sai", 3306156), ("Pau Ferro", 3305554)]
    ):
        keys = {"name": name, "cases": cases, "bulletin": {"health_regions": "regions.csv"}}
        paths.append(write_town(folder / f"{code}.yaml", west=-44 + k / 10, **keys))
        with_fields(paths[-1], CD_MUN=[str(code)] * 2)
    reading = patch.object(notifications, "read_listing", wraps=notifications.read_listing)
    with without_fits(), reading as reader:
        bulletin([*paths, "absent.yaml"], out=folder / "out", as_of=AS_OF)
    assert reader.call_count == 1
    return folder / "out"


def test_a_states_towns_take_their_own_rows_and_add_up(opened, state):
    rows = read_csv(state / "bulletins.csv")
    assert [row["fortnight_notified"] for row in rows] == ["126", "14", "0", ""]
    assert [row["warning"] for row in rows] == [""] * 4 and rows[2]["chance_of_rise"] == ""
    assert "No case is known" in answers(opened(state / "3305554"))["How do we stand?"]
    page = opened(state)
    assert page.locator(".summary .numbers dt").first.inner_text() == "140"
    regions = [row.split("\t")[:4] for row in page.locator(".summary tbody tr").all_inner_texts()]
    assert regions == [["Capital", "1", "1", "126"], ["Norte", "2", "0", "14"]]
    assert page.locator("tr[data-region]").last.inner_text().startswith("absent\tNo bulletin")


def test_search_forgives_punctuation_and_back_finds_the_list_as_it_was(opened, state):
    page = opened(state)
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto((state / "report.html").as_uri())
    zoom, view = (page.locator(name).bounding_box() for name in (".zoom", ".view"))
    assert zoom["y"] + zoom["height"] <= view["y"]
    for typed, name in (
        ("varre sai", "Varre-Sai"),
        ("pau-ferro", "Pau Ferro"),
        ("pau  f", "Pau Ferro"),
    ):
        page.fill("input[type=search]", typed)
        assert page.locator(".matches button").all_inner_texts() == [name]
    page.click(".zoom button")
    zoomed = page.get_attribute(".view svg", "viewBox")
    page.emulate_media(media="print")
    page.wait_for_function("!document.querySelector('.zoomed')")
    assert page.get_attribute(".view svg", "viewBox") != zoomed
    page.emulate_media(media="screen")
    page.fill("input[type=search]", "")

    page.click("th:text-is('Town'), th:has(button:text-is('Town'))")
    names = page.locator("tr[data-region] td:first-child").all_inner_texts()
    link = page.locator("tbody a").last
    link.scroll_into_view_if_needed()
    top = page.evaluate("scrollY")
    link.click()
    assert (
        page.inner_text("h1") == "Varre-Sai"
        and page.get_attribute("nav a", "href") == "../report.html"
    )
    page.go_back()
    page.wait_for_function(f"Math.abs(scrollY - {top}) < 2")
    assert top > 0 and page.locator("tr[data-region] td:first-child").all_inner_texts() == names


def test_with_scripts_off_a_page_says_what_it_lacks(opened, state):
    page = opened(state).context.browser.new_page(java_script_enabled=False, offline=True)
    page.goto((state / "report.html").as_uri())
    text = page.inner_text("main")
    assert "chart needs JavaScript" in text and "map needs JavaScript" in text


def test_a_long_table_sorts_its_costs_upwards_and_keeps_its_head_in_print(opened, tmp_path):
    rows = [[f"Plan {k}", price(1000 + 7 * k % 150, "R$")] for k in range(1, 151)]
    Page("Plans", "", [], [PagePart("", table=[["Which", "Cost"], *rows])]).write(tmp_path)
    page = opened(tmp_path)
    page.click("th >> nth=1")
    assert page.locator("td").first.inner_text() == "Plan 150"
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext on PATH")
    pdf = page.pdf(prefer_css_page_size=True)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode()
    sheets = [sheet for sheet in text.split("\f") if "Plan 1" in sheet]
    assert len(sheets) > 1 and all("Which" in sheet for sheet in sheets)


def test_a_tap_reveals_a_regions_row_and_its_own_figure_and_play_pauses(opened, tmp_path):
    mesh = strip(8)
    field = Layer("Rate", np.tile(1000 * mesh.points[:, 0], (50, 1)))
    regional = RegionLayer("Total", np.array([5.0, 7936]), ["Total: 5", "Total: 7,936"])
    atlas = interactive_map(Atlas(mesh), [field, regional], [*map(str, range(50))])
    rows = [*([f"other {k}", "1"] for k in range(12)), [RegionName("east", 1), "7,936"]]
    part = PagePart("", map=atlas, table=[["Region", "Total"], *rows], folded=True)
    Page("Run", "", [], [part]).write(tmp_path)
    page = opened(tmp_path)
    assert not page.is_visible("tr[data-region]")
    box = page.locator(".view").bounding_box()
    page.click(".view", position={"x": 0.8 * box["width"], "y": box["height"] / 2})
    assert page.is_visible("tr.chosen") and page.inner_text(".readout") == "east. Total: 7,936"
    for word in "Pause", "Play":
        page.click(".play")
        assert page.inner_text(".play") == word


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"logo": "town.csv"}, "bulletin.logo.*Save the logo as PNG"),
        ({"stage": {"severe": [1, 2]}}, "1% is 0.01"),
        ({"stage": {"severe": [0.2, 0.1]}}, "smallest first"),
    ],
)
def test_a_slip_in_the_keys_names_its_mend(tmp_path, keys, message):
    (row,) = bulletin(write_town(tmp_path / "town.yaml", bulletin=keys)).rows
    assert re.search(message, row["problem"])


def test_a_forecast_writes_the_hubs_tables(tmp_path):
    cases = write_town(tmp_path / "town.yaml", (5, 9, 14, 20)).with_suffix(".csv")
    made = forecast(cases, weeks=2, out=tmp_path / "out", export=["mosqlimate", "hubverse"])
    first, _ = read_csv(tmp_path / "out/mosqlimate.csv")
    assert [*first][:3] == ["date", "lower_95", "lower_90"] and first["date"] == "2024-02-11"
    assert (float(first["pred"]), float(first["upper_80"])) == (made.median[0], made.upper[80][0])
    rows = {(r["horizon"], r["output_type_id"]): r for r in read_csv(tmp_path / "out/hubverse.csv")}
    last = rows["2", "0.975"]
    assert len(rows) == 18 and float(last["value"]) == made.upper[95][1]
    assert (last["reference_date"], last["target_end_date"]) == ("2024-02-10", "2024-02-24")
    with pytest.raises(InputError, match="Did you mean 'hubverse'"):
        forecast(cases, export="hubvers")
