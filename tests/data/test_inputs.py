"""Files as publishers export them. Every place and number in inputs/ is invented."""

import gzip
import json
import re
import zipfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.parquet
import pytest
from conftest import read_csv
from pytest import approx

from msirv_fenicsx import InputError, fit, run
from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import Choices, loading, read_cases
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.gis.boundary import read_boundary
from msirv_fenicsx.mesh.msh import read_msh

INPUTS = Path(__file__).with_name("inputs")
TOWN = "--place", "Vale Claro"


@pytest.fixture
def data(capsys, tmp_path):
    """The rows and the messages of `msirv data`, for a file of inputs/ or for a text."""

    def read(source, *options, status=0):
        path = INPUTS / source
        if "\n" in source:
            (path := tmp_path / "t.csv").write_text(source, "utf-8")
        assert main(["data", str(path), *options]) == status
        printed = capsys.readouterr()
        said = re.sub(r"receipt: .*\n(  .*\n)*", "", printed.err)
        return [line.split(",") for line in printed.out.splitlines()[1:]], said

    return read


@pytest.mark.parametrize(
    ("name", "options", "first", "weeks", "total", "said"),
    [
        ("01_state_region_columns.csv", TOWN, "2023-01-01", 4, 37, ""),
        ("01_state_region_columns.csv", ("--place", "Serra Funda"), "2023-01-01", 4, 7, ""),
        ("01_tabnet_indented.csv", TOWN, "2023-12-31", 4, 37, ""),
        ("01_tabnet_indented_codes.csv", TOWN, "2023-12-31", 4, 37, ""),
        ("01_tabnet_indented_codes.csv", ("--place", "990010"), "2023-12-31", 4, 37, ""),
        ("02_opendengue_weeks_and_years.csv", (), "2023-01-01", 8, 150, "2 yearly.*T_res"),
        ("03_reported_positive.csv", ("--column", "positive"), "2024-01-07", 4, 60, ""),
        ("04_tabnet_years_as_rows.csv", (), "2023-01-01", 8, 120, "missing, not zero"),
        ("04_tabnet_years_as_rows_range.csv", (), "2023-01-01", 8, 120, "missing, not zero"),
        ("05_sinan_stray_date.csv", (), "2024-01-07", 4, 12, "2014-01-16"),
        ("05_sinan_onset_after_notification.csv", (), "2024-01-07", 4, 12, "after their not.*: 1"),
        (
            "06_tabnet_late_week_52.csv",
            (),
            "2023-12-31",
            6,
            120,
            "9 .*52' belong to 2023.*2023-12-24",
        ),
        (
            "06_tabnet_late_week_53.csv",
            (),
            "2021-01-03",
            6,
            120,
            "9 .*53' belong to 2020.*2020-12-27",
        ),
        ("06_tabnet_place_of_infection.csv", TOWN, "2023-12-31", 4, 37, "place of infection"),
        ("13_sinan.dbf", (), "2024-01-07", 4, 12, "2 regions"),
        ("13_sinan_csv.zip", (), "2024-01-07", 4, 12, "by column 'DT_SIN_PRI'"),
        ("13_sinan_neighbourhoods.csv", ("--place", "Centro"), "2024-01-07", 4, 8, "DT_SIN"),
        ("13_sinan_neighbourhoods.csv", ("--place", "Vila Nova"), "2024-01-07", 4, 4, "DT_SIN"),
        ("14_rows_in_quotes.csv", (), "2024-01-07", 4, 150, ""),
        ("15_tabnet_weeks_as_rows_blank.csv", TOWN, "2023-12-31", 4, 37, "2 cases have no week"),
        ("15_tabnet_weeks_as_rows_places.csv", TOWN, "2023-12-31", 4, 37, ""),
        ("15_tabnet_weeks_as_rows_places.csv", ("--place", "990010"), "2023-12-31", 4, 37, ""),
        ("15_tabnet_weeks_as_rows_two_years.csv", (), "2023-01-01", 8, 120, "missing"),
        ("16_weekly_by_sex.csv", (), "2024-01-07", 4, 150, "over 'sexo'"),
        ("16_weekly_by_age.csv", (), "2024-01-07", 4, 150, "over 'age_group'"),
        ("16_infodengue.json", (), "2024-01-07", 4, 150, ""),
        ("16_infodengue.json", ("--column", "casos_est"), "2024-01-07", 4, 160, ""),
        ("16_weekly.parquet", (), "2024-01-07", 4, 150, ""),
        (
            "semana;sexo;casos\n202402;F;2\n202402;M;3\n202402;Ambos;5\n",
            (),
            "2024-01-07",
            1,
            5,
            "sexo",
        ),
        ("date,cases\nyyyy-mm-dd,count\n2024-01-07,3\n2024-01-14,4\n", (), "2024-01-07", 2, 7, ""),
        ("data;casos\n45298;3\n45305;4\n", (), "2024-01-07", 2, 7, "spreadsheet"),
        ("week,cases\n2026-W10,3\n", (), "2026-03-08", 1, 3, "epidemiological.*--iso-weeks"),
        ("week,cases\n2026-W10,3\n", ("--iso-weeks",), "2026-03-01", 1, 3, "2026-03-02"),
        ("iso_week,cases\n2026-W53,3\n", (), "2026-12-27", 1, 3, "2026-12-28"),
        (
            "Ano;Semana 01;Semana 02;Semana 30;Semana 52\n2023;1;1;1;1\n2024;5;6;-;2\n",
            *((), "2023-01-01", 6, 15, "2 cases of 'Semana 52' belong to 2023"),
        ),
    ],
)
def test_cases(data, name, options, first, weeks, total, said):
    rows, notes = data(name, *options)
    counts = [float(n) for _, n in rows if n]
    assert (rows[0][0], len(counts), sum(counts)) == (first, weeks, total)
    assert re.search(said, notes) if said else not notes


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("01_state_region_columns.csv", (), "4 places.*--place"),
        ("01_tabnet_indented_no_period.csv", TOWN, "no year.*Período:"),
        ("03_notified_confirmed.csv", (), "'notified', 'confirmed'.*150, 60.*--column"),
        ("03_reported_positive.csv", (), "'reported', 'positive'.*150, 60.*--column"),
        ("13_sinan_neighbourhoods.csv", ("--place", "Centru"), "Did you mean 'CENTRO'"),
        ("week,cases\n2026-W53,3\n", (), "no epidemiological week 53.*--iso-weeks"),
        ("semana;sexo;casos\n202402;F;2\n202402;M;3\n202402;F;5\n", (), "given twice"),
        ("date,temperature\n,°F\n2024-01-01,40\n2024-01-02,41\n", (), "another unit"),
        ("YEAR,DOY,T2M\n2023,365,25\n2023,366,25\n", (), "line 3: 2023, 366 is no day"),
        ("bairro;população urbana\nSul;5\n", (), "only parts of the people"),
        ("bairro;população\nSul;about 900\nNorte;5\nLeste;6\n", (), "line 2.*'about 900'"),
        ('{"error_message": "no"}\n', (), "not a list of records"),
    ],
)
def test_refusals(data, name, options, message):
    assert re.search(message, data(name, *options, status=2)[1])


@pytest.mark.parametrize("name", ["mo_dy", "doy", "dated"])
def test_nasa_power(data, name):
    rows, _ = data(f"08_nasa_power_{name}.csv")
    assert (rows[0][0], rows[3], len(rows)) == ("2024-01-01", ["2024-01-04", "", ""], 7)
    heat, rain = np.array([row[1:] for row in rows if row[1]], float).T
    assert (heat.mean(), rain.sum()) == approx((25.97, 25), abs=5e-3)


@pytest.mark.parametrize("days", [3, 9])
def test_a_station_that_starts_the_year_down(data, days):
    rows, _ = data(f"11_inmet_empty_{days}_days.csv")
    assert rows[days - 1 :] == [
        [f"2026-01-{days:02}", "", ""],
        [f"2026-01-{days + 1:02}", "26", "6"],
    ]


def test_a_conventional_station(data):
    day = "{0};0000;;24\n{0};1200;{1};26\n{0};1800;;{2}\n"
    text = (
        "Data;Hora;Chuva (mm);Temp. (C)\n"
        + day.format("01/03/2024", "4,5", 31)
        + day.format("02/03/2024", 0, "")
    )
    assert data(text)[0] == [["2024-03-01", "27", "4.5"], ["2024-03-02", "", "0"]]


def test_the_error_gives_the_last_day_that_has_a_temperature(shared):
    (station,) = shared.glob("weather/INMET_*RECIFE*2021*")
    with pytest.raises(InputError, match=r"runs from 2021-01-01 to 2021-11-1[12],"):
        read_weather([station], "temperature").between(date(2021, 10, 1), date(2022, 3, 1))


@pytest.mark.parametrize("path", [*INPUTS.glob("07_*"), *INPUTS.glob("12_*")], ids=lambda p: p.stem)
def test_people(path, data):
    assert run(INPUTS / "population.yaml", {"domain.population_table": path}).summary[
        "population"
    ] == approx(13_250)
    assert sorted(people for _, people in data(path.name)[0]) == ["12400", "850"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "inf", "about 900"])
def test_a_bad_first_cell_is_not_taken_for_the_header(tmp_path, cell):
    (tmp_path / "p.csv").write_text(
        f"name,population\nTrês Ipês,{cell}\nVale Claro,12400\nX,5\n", "utf-8"
    )
    overrides = {"domain.population_table": tmp_path / "p.csv", "regions.default.population": 0}
    with pytest.raises(InputError, match=f"line 2, column 'population': '{cell}' is not a number"):
        run(INPUTS / "population.yaml", overrides)


def test_maps_and_meshes(tmp_path):
    with pytest.raises(InputError, match=r"in metres.* 1\.8 km²"):
        run(INPUTS / "09_mesh_utm_metres.yaml")
    text = (INPUTS / "09_mesh_utm_metres.msh").read_text().replace("50", "").replace("779", "")
    (tmp_path / "m.msh").write_text(f"$Comments\nby hand\n$EndComments\n{text}")
    assert len(read_msh(tmp_path / "m.msh").cells) == 4
    (town,) = read_boundary(INPUTS / "16_ibge_topojson.json", select="9900101").shapes.values()
    assert town.area == approx(28.97, abs=0.01)
    for select in "Vale Claro", "NM_MUN=vale claro", "9900101":
        shapes = read_boundary(
            INPUTS / "17_ibge_neighbourhoods.geojson", region_field="NM_BAIRRO", select=select
        ).shapes
        assert list(shapes) == ["Centro", "Vila Nova"]
    numbered = json.loads((INPUTS / "two_regions.geojson").read_text("utf-8"))
    for feature, number in zip(numbered["features"], (9900101, 7), strict=True):
        feature["id"] = number
    (tmp_path / "ids.geojson").write_text(json.dumps(numbered))
    assert list(read_boundary(tmp_path / "ids.geojson", region_field="id").shapes) == [
        "9900101",
        "7",
    ]


@pytest.mark.parametrize("again", [["--cases"], []])
def test_a_season_in_two_files(tmp_path, again):
    first, second = (str(INPUTS / f"15_tabnet_{year}.csv") for year in (2023, 2024))
    assert (
        main(
            [
                "fit",
                str(INPUTS / "15_new_year.yaml"),
                "--cases",
                first,
                *again,
                second,
                "--out",
                str(tmp_path),
            ]
        )
        == 0
    )
    rows = read_csv(tmp_path / "fit.csv")
    assert (rows[0]["date"], len(rows), sum(int(row["observed"]) for row in rows)) == (
        "2023-11-19",
        12,
        120,
    )


def test_files_that_overlap_must_agree_and_lists_add_up(tmp_path):
    def join(*texts):
        paths = [tmp_path / f"{k}.csv" for k in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return read_cases(paths).total.tolist()

    early = "se,casos\n202401,1\n202402,2\n"
    assert join(early, "se,casos\n202402,2\n202403,3\n") == [1, 2, 3]
    with pytest.raises(InputError, match=r"2024-01-07 has 2 cases in .*0\.csv, and 9 in"):
        join(early, "se,casos\n202402,9\n202403,3\n")
    last_year = "ID,DT_SIN_PRI\n" + "1,2023-12-20\n" * 4 + "2,2023-12-27\n"
    assert join(last_year, "ID,DT_SIN_PRI\n3,2023-12-28\n" + "4,2024-01-03\n" * 3) == [4, 2, 3]
    with pytest.raises(InputError, match="count twice"):
        join(last_year, last_year)


def test_a_list_is_fitted_by_its_neighbourhoods(town, tmp_path):
    rows = [
        (k, name)
        for k in range(56)
        for name in ["WEST", "West ", "west", "wset", ""][: 3 + 2 * (k < 2)]
    ]
    text = "".join(f"{date(2024, 1, 7) + timedelta(k)};{name}\n" for k, name in rows)
    (tmp_path / "c.csv").write_text(f"DT_SIN_PRI;NM_BAIRRO\n{text}")
    found = fit(town(cases="c.csv", time={"start": "2024-01-07", "days": 56}))
    assert [found.bands[k]["observed"].sum() for k in ("west", "east")] == [168, 0]
    assert "2 cases match no region, and count in the town's total only: wset." in str(
        found.summary["notes"]
    )


@pytest.mark.parametrize("kind", ["csv", "latin", "utf16", "zip", "gz", "parquet", "dbf"])
def test_a_list_that_streams_reads_as_one_that_is_held(tmp_path, monkeypatch, kind):
    rng = np.random.default_rng(0)
    path = tmp_path / "list"
    days = [date(2024, 1, 1) + timedelta(k) for k in rng.integers(0, 90, 30_000).tolist()]
    columns = {
        "NOTE": ['"two\nlines; of text"', *["x"] * (len(days) - 1)],
        "DT_SIN_PRI": days,
        "ID_MN_RESI": rng.choice(["990010", "990020"], len(days)).tolist(),
        "NM_BAIRRO": rng.choice(["São José", "Centro", ""], len(days)).tolist(),
    }
    text = "\n".join(
        ";".join(map(str, row)) for row in [columns, *zip(*columns.values(), strict=True)]
    )
    text = f"Dengue\n{text}\n\nFonte: SINAN\n"
    path.write_text(text, "utf-8")
    if kind == "dbf":
        path = INPUTS / "13_sinan.dbf"
    held = read_cases(path, Choices(place="990010"))
    if kind in ("latin", "utf16"):
        path.write_text(text, "cp1252" if kind == "latin" else "utf-16", newline="\r\n")
    elif kind == "gz":
        path.write_bytes(gzip.compress(text.encode()))
    elif kind == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("DENGBR24.csv", text)
    elif kind == "parquet":
        pyarrow.parquet.write_table(pyarrow.table(columns), path)
    monkeypatch.setattr(loading, "LARGE", 0)
    monkeypatch.setenv("MSIRV_MAX_FILE_MB", "0")
    streamed = read_cases(path, Choices(place="990010"))
    assert streamed.regions == held.regions and streamed.weeks == held.weeks
    assert (streamed.counts == held.counts).all()


@pytest.mark.parametrize(
    ("row", "counted", "said"),
    [
        ("soon,990010", 70_009, "no dates.*lines 70002"),
        ("2024-01-02,1,2", 70_009, "do not match the header.*lines 70002"),
        ('"2024-01-02,990010', 70_010, "^$"),
    ],
)
def test_a_fault_deep_in_a_streamed_list_costs_its_row(tmp_path, monkeypatch, row, counted, said):
    good = "2024-01-02,990010\n"
    (tmp_path / "c.csv").write_text(f"DT_SIN_PRI,ID_MN_RESI\n{good * 70_000}{row}\n{good * 9}")
    monkeypatch.setattr(loading, "LARGE", 0)
    cases = read_cases(tmp_path / "c.csv")
    assert cases.total.sum() == counted and re.search(said, " ".join(cases.notes))


@pytest.mark.parametrize(
    ("rows", "message"), [("2024-01-02,1,2\n" * 900, "3 cells"), ("2024-01-0", "1 cells")]
)
def test_many_faults_or_a_cut_end_refuse_a_streamed_list(tmp_path, monkeypatch, rows, message):
    good = "990010,2024-01-02\n"
    (tmp_path / "c.csv").write_text(f"ID_MN_RESI,DT_SIN_PRI\n{good * 70_000}{rows}")
    monkeypatch.setattr(loading, "LARGE", 0)
    with pytest.raises(InputError, match=f"line 70002.*{message}"):
        read_cases(tmp_path / "c.csv")
