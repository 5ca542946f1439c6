"""A bulletin is of its own town and disease, and says how far its data reach."""

import gzip
import json
import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
import yaml
from conftest import read_csv
from test_bulletin import AS_OF, answers, editions, without_fits, write_town

from msirv_fenicsx import InputError, bulletin, fit
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario
from msirv_fenicsx.weekly.diagram import control_diagram
from msirv_fenicsx.weekly.history import History

LAST = date(2024, 2, 10)
LIKENESSES = Path(__file__).parent.parent / "data/likenesses"


def write_list(path, a_day, header="ID_MN_RESI"):
    """Ten weeks up to AS_OF, with so many cases a day for each cell of one more column."""
    days = [LAST - timedelta(back) for back in range(70)]
    rows = [f"{day},{cell}" for day in days for cell, n in a_day.items() for _ in range(n)]
    path.write_text("\n".join([f"DT_SIN_PRI,{header}", *rows]))
    return path.name


def with_fields(path, **fields):
    land = json.loads(path.with_suffix(".geojson").read_text())
    for name, values in fields.items():
        for feature, value in zip(land["features"], values, strict=True):
            feature["properties"][name] = value
    path.with_suffix(".geojson").write_text(json.dumps(land))


@pytest.fixture(autouse=True)
def no_fits(request):
    if "fit" in request.node.name:
        yield
    else:
        with without_fits():
            yield


def test_each_town_states_its_place_in_one_states_list(tmp_path):
    name = write_list(tmp_path / "state.csv", {330455: 5, 330555: 1, 330100: 2})
    towns = [
        write_town(tmp_path / f"{code}.yaml", west=west, cases={"file": name, "place": code})
        for code, west in [(3304557, -44), (3305554, -45)]
    ]
    rows = bulletin(towns, as_of=AS_OF).rows
    assert [(row["fortnight_cases"], row["warning"]) for row in rows] == [(70, None), (14, None)]
    with pytest.raises(InputError, match="would give one town's cases to all"):
        bulletin(towns, as_of=AS_OF, place="330455")
    rows = bulletin(towns, {"cases.place": "330455"}, as_of=AS_OF).rows
    assert all("another town reads these same cases" in row["warning"] for row in rows)


def test_variants_of_one_town_may_share_a_place(tmp_path):
    name = write_list(tmp_path / "state.csv", {330455: 5, 330555: 3})
    towns = [write_town(tmp_path / f"{k}.yaml", cases=name) for k in "ab"]
    rows = bulletin(towns, as_of=AS_OF, place="330555").rows
    assert [(row["fortnight_cases"], row["warning"]) for row in rows] == [(42, None)] * 2


def test_a_map_of_towns_takes_its_own_from_a_states_list_and_a_fit_has_them_by_region(tmp_path):
    name = write_list(tmp_path / "state.csv", {330455: 5, 330555: 1, 330100: 2})
    path = write_town(tmp_path / "town.yaml", cases=name)
    with pytest.raises(InputError, match="3 municipalities"):
        fit(path)
    with_fields(path, CD_MUN=["3305554", "3301009"])
    found = fit(path, as_of=AS_OF)
    last_weeks = [
        found.bands[region]["observed"][-1] for region in ("=Alto", "<i>Baixo</i>", "all")
    ]
    assert last_weeks == [7, 14, 21]


@pytest.mark.parametrize(
    ("a_day", "column", "said"),
    [
        ({330455: 2}, "warning", "of municipality 330455, and the map is of 330555"),
        ({330555: 9, 330455: 1}, "warning", "10% of the cases are of other towns"),
        ({"": 1000}, "problem", "has 50,000 people"),
    ],
)
def test_a_map_with_its_code_knows_other_towns_cases(tmp_path, a_day, column, said):
    path = write_town(tmp_path / "town.yaml", cases=write_list(tmp_path / "list.csv", a_day))
    with_fields(path, CD_MUN=["3305554"] * 2)
    assert said in bulletin(path, as_of=AS_OF).rows[0][column]


@pytest.mark.parametrize("layout", ["list", "table"])
def test_a_maps_own_code_picks_its_town_from_a_states_file(tmp_path, layout):
    path = write_town(tmp_path / "town.yaml")
    write_list(path.with_suffix(".csv"), {330455: 9, 330555: 1})
    if layout == "table":
        weeks = [date(2024, 2, 4) - timedelta(weeks=back) for back in range(10)]
        rows = [f"{week},{cells}" for week in weeks for cells in ("330455,63", "330555,7")]
        path.with_suffix(".csv").write_text("\n".join(["date,municipio,cases", *rows]))
    with_fields(path, CD_MUN=["3305554"] * 2)
    assert bulletin(path, as_of=AS_OF).rows[0]["fortnight_cases"] == 14


def test_a_scenario_states_how_to_read_each_file_and_a_fit_keeps_that(tmp_path):
    rows = (f"{date(2023, 10, 1) + timedelta(weeks=k)},7,99" for k in range(9))
    (tmp_path / "old.csv").write_text("\n".join(["quando,x,y", *rows]))
    write_list(tmp_path / "new.csv", {"A90,10": 1, "A90,5": 2, "A92.0,13": 4}, "que,fim")
    cases = [
        {"file": "old.csv", "columns": {"count": "x"}},
        {
            "file": ["new.csv"],
            "disease": "dengue",
            "probable": True,
            "columns": {"disease": "que", "Class": "fim"},
        },
    ]
    path = write_town(
        tmp_path / "town.yaml", cases=cases, time={"start": "2023-10-01", "days": 200, "step": 1}
    )
    found = fit(path, out=tmp_path / "fit", as_of=AS_OF)
    assert found.bands["all"]["observed"].tolist() == [7] * 19
    assert load(tmp_path / "fit/fitted.yaml", Scenario).cases == load(path, Scenario).cases
    page = (tmp_path / "fit/report.html").read_text()
    assert "<details>" in page and "left out, of another disease: 280" in page
    with pytest.raises(InputError, match=r"cases.0.columns.cuont.*Did you mean 'count'"):
        load(path, Scenario, {"cases.0.columns": {"cuont": "x"}})


def test_a_plain_path_is_stored_as_a_plain_path(tmp_path):
    path = write_town(tmp_path / "town.yaml")
    assert load(path, Scenario).resolved(tmp_path)["cases"] == ["town.csv"]


def test_a_bulletin_names_its_disease_and_leaves_anothers_history_alone(opened, tmp_path):
    path = write_town(tmp_path / "town.yaml")
    write_list(path.with_suffix(".csv"), {"A90": 5, "A92.0": 1}, "ID_AGRAVO")
    bulletin(path, out=tmp_path / "one", as_of="2024-02-03")
    before = (tmp_path / "one/town/report.html").read_bytes()
    (row,) = bulletin(path, out=tmp_path / "one", as_of=AS_OF, disease="chikungunya").rows
    assert "holds the bulletins of dengue" in row["problem"]
    assert (tmp_path / "one/town/report.html").read_bytes() == before

    (row,) = bulletin(path, out=tmp_path / "two", as_of=AS_OF, disease="chikungunya").rows
    assert row["disease"] == "chikungunya"
    assert opened(tmp_path / "two/town").inner_text("h1 + p").startswith("Chikungunya: bulletin")
    assert opened(tmp_path / "two").inner_text("h1 + p").startswith("Chikungunya")


@pytest.mark.parametrize(("kept", "goes_on"), [("chikungunya", True), ("dengue", False)])
def test_a_history_that_names_no_disease_is_known_by_its_counts(tmp_path, kept, goes_on):
    path = write_town(tmp_path / "town.yaml")
    write_list(path.with_suffix(".csv"), {"A90": 5, "A92.0": 1}, "ID_AGRAVO")
    bulletin(path, out=tmp_path, as_of="2024-02-03", disease=kept)
    record = json.loads((tmp_path / "town/bulletin.json").read_text())
    del record["row"]["disease"]
    (tmp_path / "town/bulletin.json").write_text(json.dumps(record))
    bulletin(path, out=tmp_path, as_of=AS_OF, disease="chikungunya")
    assert editions(tmp_path / "town") == ["2024-02-03", AS_OF][: 1 + goes_on]


def test_probable_cases_are_not_set_against_last_weeks_notifications(tmp_path):
    path = write_town(tmp_path / "town.yaml")
    write_list(path.with_suffix(".csv"), {"10": 1, "5": 5}, "CLASSI_FIN")
    bulletin(path, out=tmp_path, as_of="2024-02-03")
    (row,) = bulletin(path, out=tmp_path, as_of=AS_OF, probable=True).rows
    assert row["previous_level"] is None and len(editions(tmp_path / "town")) == 2


@pytest.mark.parametrize("cases", [1, 4])
def test_a_few_known_cases_raise_no_level(opened, tmp_path, cases):
    path = write_town(tmp_path / "town.yaml")
    with_fields(path, people=[2000, 2000])
    header, row = (LIKENESSES / "one_case.csv").read_text().splitlines()
    path.with_suffix(".csv").write_text("\n".join([header, *[row] * cases]))
    (row,) = bulletin(path, out=tmp_path).rows
    said = answers(opened(tmp_path / "town"))["How do we stand?"]
    assert row["level"] == "normal" and ("only 4 cases" in said) == (cases == 4)


def test_the_data_own_date_stands_on_the_page_and_in_the_list(opened, tmp_path):
    listed = write_town(tmp_path / "list.yaml")
    shutil.copy(LIKENESSES / "fresh_list.csv", listed.with_suffix(".csv"))
    table = write_town(tmp_path / "table.yaml", west=-45)
    rows = (f"{date(2025, 5, 11) - timedelta(weeks=k)},3" for k in range(30))
    table.with_suffix(".csv").write_text("\n".join(["date,cases", *rows]))
    bulletin([listed, table], out=tmp_path / "out", as_of="2025-05-31")
    of_list, of_table = read_csv(tmp_path / "out/bulletins.csv")
    assert (of_list["data_until"], of_table["data_until"]) == ("2025-05-24", "2025-05-17")
    assert "2025-05-17" in of_table["warning"] and float(of_list["chance_of_rise"]) > 0.45
    assert "data end on 2025-05-24" in opened(tmp_path / "out/list").inner_text("h1 + p")
    dates = opened(tmp_path / "out").locator("tr[data-region] td:last-child").all_inner_texts()
    assert dates == ["2025-05-24", "2025-05-17"]


def test_rios_level_does_not_sink_after_its_export(shared, tmp_path):
    with gzip.open(shared / "delays/rio_2010-2014.csv.gz", "rt") as file:
        header, *lines = file.read().splitlines()
    path = write_town(tmp_path / "rio.yaml")
    with_fields(path, people=[3_000_000, 3_300_000])
    known = [line for line in lines if max(line.split(",")) <= "2013-03-09"]
    path.with_suffix(".csv").write_text("\n".join([header, *known]))
    for as_of in "2013-03-12", "2013-03-23":
        (row,) = bulletin(path, as_of=as_of).rows
        assert row["level"] in ("alert", "epidemic") and row["chance_of_rise"] > 0.5


@pytest.mark.parametrize(("years", "quartiles"), [((10, 32, 50), [21, 41]), ((2, 2, 900), [2, 5])])
def test_three_years_have_quartiles_apart_that_no_epidemic_carries_off(years, quartiles):
    history = History(date(2021, 1, 3), np.repeat([*years, 0.0], 52), np.empty((208, 2)))
    diagram = control_diagram(history, [history.sunday(170)])
    assert [diagram.lower.item(), diagram.upper.item()] == quartiles


def test_a_fit_that_follows_the_cases_poorly_gives_no_total(opened, tmp_path):
    plan = {"kind": "spraying", "kill": 0.4}
    path = write_town(
        tmp_path / "town.yaml", [5, 400, 3, 2, 500, 4, 1, 450, 6, 3], plans={"a": plan}
    )
    (row,) = bulletin(path, out=tmp_path, as_of=AS_OF).rows
    assert row["cases_to_come"] is None and "follows these cases poorly" in row["warning"]
    said = answers(opened(tmp_path / "town"))
    assert "gives no total" in said["What comes?"] and "more in all" not in said["What comes?"]
    assert "still to come" not in opened(tmp_path / "town/fit").inner_text(".numbers")
    assert (
        yaml.safe_load((tmp_path / "town/fit/fitted.yaml").read_text())["fitted"]["follows_cases"]
        is False
    )
