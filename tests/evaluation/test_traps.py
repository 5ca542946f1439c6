"""Trap files: their readings, their indices, and what the bulletin makes of them."""

import csv
from datetime import date
from unittest.mock import patch

import numpy as np
import pytest
from conftest import read_csv
from grid_town import NAMES, SIDE, START, TREATED, WEEKS, corner, places, steady, sunday, write_town
from hypothesis import given
from hypothesis import strategies as st

from msirv_fenicsx import InputError, bulletin
from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import read_cases
from msirv_fenicsx.data.traps.indices import catches_of
from msirv_fenicsx.data.traps.reading import Reading, Readings
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.jobs import town_bulletin
from msirv_fenicsx.place.own_traps import read_own_traps
from msirv_fenicsx.place.town import build_town
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario

OVITRAPS = """Ovitrampa;Bairro;Data de instalação;Data da coleta;Ovos;Situação;Temperatura
1;A1;02/01/2024;09/01/2024;30;;25
2;A1;02/01/2024;09/01/2024;0;;25
3;B1;02/01/2024;09/01/2024;10;;25
3;B1;02/01/2024;09/01/2024;10;;25
4;B1;02/01/2024;09/01/2024;0;ok;25
5;B1;02/01/2024;09/01/2024;;;25
6;B1;02/01/2024;09/01/2024;0;Casa fechada;25
7;B1;02/01/2024;09/01/2024;perdida;;25
1;A1;16/01/2024;23/01/2024;0;;25
"""


def printed(tmp_path, capsys, text, *flags, status=0):
    (tmp_path / "traps.csv").write_text(text, "utf-8")
    assert main(["data", str(tmp_path / "traps.csv"), *flags]) == status
    return capsys.readouterr()


def test_a_trap_that_was_not_examined_is_missing_and_not_zero(tmp_path, capsys):
    said = printed(tmp_path, capsys, OVITRAPS)
    assert said.out.splitlines() == [
        "date,traps,positive,eggs,ipo,ido,idv",
        "2024-01-07,4,2,40,50,20,10",
        "2024-01-14,0,,,,,",
        "2024-01-21,1,0,0,0,,0",
    ]
    assert "not examined: 3" in said.err
    assert "a repeat: 1" in said.err
    one = printed(tmp_path, capsys, OVITRAPS, "--place", "a1", "--as-of", "2024-01-22")
    assert one.out.splitlines()[1:] == ["2024-01-07,2,1,30,50,30,15"]


def test_female_aegypti_are_taken_from_among_the_insects(tmp_path, capsys):
    header = "date,lat,lon,Aedes aegypti machos,Aedes aegypti fêmeas,Aedes albopictus fêmeas,Culex"
    rows = "2024-01-09,-20.1,-44.1,5,3,7,9\n2024-03-12,-20.1,-44.1,5,1,7,9"
    lines = printed(tmp_path, capsys, f"{header}\n{rows}").out.splitlines()
    assert [lines[1], lines[-1]] == ["2024-01-07,1,1,3,3", "2024-03-10,1,1,1,1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,bairro,armadilhas,ovos\n2024-01-09,A1,12,300", "add up several traps"),
        ("date,bairro,ovos\n2024-01-09,A1,2.5", "line 2, column 'ovos': 2.5 is no whole"),
        ("date,bairro,ovos\n2024-01-09,A1,3\n2024-01-09,A1,muitos", "line 3, column 'ovos'"),
        ("date,bairro,ovos,adultos\n2024-01-09,A1,3,4", "several columns could be the catch"),
        ("date,trap,species,count\n2024-01-09,1,aegypti,3\n2024-01-09,1,culex,9", "several rows"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, capsys, text, message):
    assert message in printed(tmp_path, capsys, text, status=2).err


def test_traps_are_neither_weather_nor_cases(tmp_path):
    (tmp_path / "traps.csv").write_text(OVITRAPS, "utf-8")
    with pytest.raises(InputError, match="traps, not of weather"):
        read_weather([tmp_path / "traps.csv"], "temperature")
    with pytest.raises(InputError, match="traps, not of cases"):
        read_cases([tmp_path / "traps.csv"])


def test_a_region_called_mosquito_still_has_cases(tmp_path, capsys):
    text = "date,Mosquito,Zona Rural\n2024-01-07,1,2\n2024-01-14,3,4"
    assert printed(tmp_path, capsys, text).out.startswith("date,cases\n2024-01-07,3")


def test_porto_alegre(shared, capsys):
    assert main(["data", str(shared / "traps/porto_alegre_2020-2022.csv.gz")]) == 0
    weeks = [*csv.DictReader(capsys.readouterr().out.splitlines())]
    assert [sum(int(week[name]) for week in weeks) for name in ("traps", "adults")] == [
        142_886,
        37_826,
    ]


@given(st.lists(st.tuples(st.integers(-1, 2), st.integers(0, 500)), min_size=1, max_size=30))
def test_the_town_has_every_reading_and_the_indices_agree(readings):
    day = date(2024, 1, 7)
    rows = [Reading(day, day, "", "", None, eggs) for _, eggs in readings]
    columns = catches_of(Readings("eggs", rows), np.array(readings)[:, 0], 3).columns
    assert columns["idv"][0, -1] == pytest.approx(np.mean([eggs for _, eggs in readings]))
    assert np.allclose(
        np.nan_to_num(columns["idv"]), np.nan_to_num(columns["ipo"] * columns["ido"]) / 100
    )


def test_readings_go_by_a_sure_name_then_by_coordinates_and_files_may_overlap(tmp_path):
    x, y = np.add(corner("C3"), SIDE / 2)
    rows = [f"{name},{x},{y},{n}" for name, n in (("", 1), ("Unheard of", 2), ("a1", 4))]
    rows += ["B1,,,8", ",10,10,16"]
    text = "\n".join(["dia,local,longitude,latitude,n", *(f"2024-01-09,{row}" for row in rows)])
    (tmp_path / "traps.csv").write_text(text)
    entry = {"file": ["traps.csv", "traps.csv"], "kind": "eggs"}
    scenario = load(write_town(tmp_path, traps=entry), Scenario)
    town = build_town(scenario)
    traps = read_own_traps(scenario, town, None)
    (caught,) = traps.catches[0].tally.caught
    assert [caught[k] for k in (*map(town.index, ("C3", "A1", "B1")), -1)] == [3, 4, 8, 31]
    assert "1 of 5 trap readings lie in no region" in traps.warnings[0]


@pytest.fixture
def without_fits():
    with patch.object(town_bulletin, "FEWEST_CASES", 10**9):
        yield


def test_the_bulletin_has_the_indices_and_the_verdicts(tmp_path, opened, without_fits):
    lines = ["date,bairro,ovos"]
    for week in range(WEEKS + 2):
        for name in NAMES:
            eggs = 20 if week < 30 else 10 if week >= START and name in TREATED else 100
            lines += [f"{sunday(week)},{name},{eggs}", f"{sunday(week)},{name},0"]
    (tmp_path / "traps.csv").write_text("\n".join(lines))
    counts = steady()
    counts[START + 2 :, places(TREATED)] //= 2
    town = write_town(tmp_path, counts, traps="traps.csv")
    (row,) = bulletin([town], out=tmp_path / "out", as_of="2024-04-20").rows
    assert not row["problem"]

    table = read_csv(tmp_path / "out/town/traps.csv")
    last = {one["region"]: one for one in table if one["date"] == str(sunday(WEEKS - 1))}
    assert table[-1] == last["all"]
    assert [last["A1"][name] for name in ("traps", "ipo", "ido", "idv")] == ["2", "50", "10", "5"]
    page = opened(tmp_path / "out/town")
    summary = page.locator("#summary").inner_text()
    assert "IPO 50; IDO 91; IDV 45.5. In earlier years IDV was 10." in summary
    assert summary.count("spraying 2024-02-25 (an effect)") == 2
    assert page.locator(".map").last.locator("option").count() == 3
    assert read_csv(tmp_path / "out/town/evaluation/evaluation.csv")[0]["verdict"] == "fewer"

    (tmp_path / "traps.csv").write_text("date,bairro,ovos\n2024-01-07,A1,many")
    (row,) = bulletin([town], out=tmp_path / "out", as_of="2024-04-20").rows
    assert "traps.csv, line 2" in row["problem"]
    assert row["level"]
