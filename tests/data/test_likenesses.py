"""Invented files of the kinds that were once misread, each with its right value."""

import re
import shlex
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import loading, read_cases
from msirv_fenicsx.data.cases.neighbourhoods import split_by_region
from msirv_fenicsx.data.places.spelling import Gazetteer, spellings_of
from msirv_fenicsx.errors import InputError

FILES = Path(__file__).with_name("likenesses")
RISE = [9, 12, 15, 12]
START = date(2024, 1, 7)


@pytest.fixture
def data(capsys, tmp_path):
    """The rows and the messages of `msirv data`, for a file of likenesses/ or for a text."""

    def read(source, options="", status=0):
        path = FILES / source
        if "\n" in source:
            (path := tmp_path / "t.csv").write_text(source, "utf-8")
        assert main(["data", str(path), *shlex.split(options)]) == status
        printed = capsys.readouterr()
        return [line.split(",") for line in printed.out.splitlines()[1:]], printed.err

    return read


def counts_of(rows):
    return np.trim_zeros([float(row[-1]) for row in rows], "b")


@pytest.mark.parametrize(
    ("name", "options", "first", "counts", "said"),
    [
        ("list_with_class_13", "--probable", "2026-01-04", [6, 8, 10, 8], "warning.*chikungunya"),
        ("list_with_class_13", "--disease chikungunya", "2026-01-04", RISE, "16 notifications"),
        ("list_with_class_13", "--disease dengue", "2026-01-04", 24, "24 .* proved to be chik"),
        ("dbf_saved_by_libreoffice", "--place 359990", "2026-01-04", 24, "2 regions"),
        ("residence_other_name", "--place 359990", "2026-01-04", 32, "town: 'ID_MN_RESID'"),
        ("residence_other_name", "--place 359990 --column town=ID_MUNICIP", "2026-01-04", 48, ""),
        ("place_typed_several_ways", "--place 'Parque Rio Manso'", "2026-01-04", 36, "PQ RIO"),
        ("weeks_from_saturday", "", "2023-12-31", [20, 35, 50, 45, 30, 25], "most of its days"),
        ("weeks_from_saturday", "--column end_date", "2023-12-31", 205, ""),
        ("place_at_two_levels", "--place 'Río Seco'", "2023-12-31", 50, "warning.*region=prov"),
        (
            "place_at_two_levels",
            "--place 'Río Seco' --column region=provincia",
            "2023-12-31",
            140,
            "",
        ),
        ("brasilia_codes", "--place 5300108", "2026-01-04", RISE, ""),
        ("one_cell_not_a_date", "", "2026-01-04", RISE, "note.*no dates.*lines 9"),
        ("control_character", "", "2026-01-04", RISE, ""),
        ("list_with_flag_columns", "--column INI_SIN", "2026-01-04", RISE, "each row is a case"),
        ("counts_by_onset_and_report", "--column reference_date", "2026-01-04", RISE, "entered"),
        ("week_as_a_range", "", "2024-01-07", [20, 35, 50, 45], ""),
        ("open_meteo_download", "", "2024-01-01", 28, "rainfall: 'precipitation_sum"),
        ("open_meteo_download", "--column 'rainfall=rain_sum (mm)'", "2024-01-01", 28, "'rain_sum"),
        ("people_by_year", "--column 2024", "Vale Claro", [25_390, 8075], ""),
        ("zika_list", "--probable", "2024-01-07", 24, "discarded: 24"),
        ("week_53_under_the_next_year", "--iso-weeks", "2020-12-06", [9, 8, 7, 6, 5, 4], "of 2020"),
        ("two_equal_rows", "--sparse", "2024-01-07", 9, "lines 4"),
    ],
)
def test_the_right_value(data, name, options, first, counts, said):
    rows, messages = data(f"{name}.csv", options)
    found = counts_of(rows)
    assert rows[0][0] == first and (found if isinstance(counts, list) else sum(found)) == counts
    assert re.search(said, messages)


@pytest.mark.parametrize("streams", [False, True])
def test_a_folder_of_parquet_files_is_one_list(monkeypatch, streams):
    monkeypatch.setattr(loading, "LARGE", 0 if streams else 1e9)
    cases = read_cases(FILES / "chunks.parquet")
    assert cases.total[:4].tolist() == RISE and cases.receipts[0].rows == 48


@pytest.mark.parametrize("name", ["day_month_swapped_some", "day_month_swapped_all"])
@pytest.mark.parametrize("with_weeks", [True, False])
def test_swapped_days_and_months_are_refused(data, name, with_weeks):
    text = (FILES / f"{name}.csv").read_text()
    _, said = data(text if with_weeks else text.replace("SEM_PRI", "X"), status=2)
    assert "day and month seem swapped" in said and ("SEM_PRI" in said) == with_weeks


def test_a_weekly_table_with_swapped_dates_is_refused(data):
    days = (START + timedelta(weeks=k) for k in range(10))
    rows = (f"{day:%Y-%d-%m},5\n" if day.day <= 12 else f"{day},5\n" for day in days)
    assert "seem swapped" in data("date,cases\n" + "".join(rows), status=2)[1]


def test_no_real_list_seems_swapped_from_any_day_on(shared, tmp_path):
    lines = (shared / "cases/sinan_rj_2025.csv").read_text().splitlines()
    for first in range(1, len(lines) - 40, 97):
        (tmp_path / "c.csv").write_text(
            "\n".join([lines[0], *lines[first : first + first % 37 + 2]])
        )
        assert read_cases(tmp_path / "c.csv").total.sum() > 0


@pytest.mark.parametrize(
    "cell", ["NaT", "ignorado", "  /  /    ", "01/14/2024", "\x02", '"x', "a,b"]
)
@pytest.mark.parametrize("column", range(4))
def test_one_bad_cell_costs_at_most_its_row(tmp_path, cell, column):
    rows = [
        [f"{START + timedelta(k + lag):%d/%m/%Y}" for lag in (0, 1, 3)] + ["ok"] for k in range(30)
    ]
    rows[9][column] = cell
    lines = ["DT_SIN_PRI,DT_NOTIFIC,DT_DIGITA,OBS", *map(",".join, rows)]
    (tmp_path / "c.csv").write_text("\n".join(lines) + "\n")
    cases = read_cases(tmp_path / "c.csv")
    assert cases.total.sum() == (29 if column == 0 or cell == "a,b" else 30)
    assert cases.entries.typed and cases.as_of == START + timedelta(32)


def test_a_list_in_two_encodings_keeps_its_names(tmp_path):
    rows = [
        "DT_SIN_PRI,NM_BAIRRO\n2024-01-07,São José\n".encode(),
        "2024-01-08,Várzea\n".encode("cp1252"),
    ]
    (tmp_path / "c.csv").write_bytes(b"".join(rows))
    assert read_cases(tmp_path / "c.csv").regions == ("São José", "Várzea")


def test_a_hole_in_a_list_is_damage(tmp_path):
    good = "2024-01-07,ok\n" * 2000
    (tmp_path / "c.csv").write_text(f"DT_SIN_PRI,OBS\n{good}{chr(0) * 200}{good}")
    with pytest.raises(InputError, match="damaged from line 2002"):
        read_cases(tmp_path / "c.csv")


def with_entries(tmp_path, change):
    header, *lines = (FILES / "fresh_list.csv").read_text().splitlines()
    rows = [f"{line[:22]}{change(date.fromisoformat(line[22:]))}" for line in lines]
    (tmp_path / "c.csv").write_text("\n".join([header, *rows]))
    return read_cases(tmp_path / "c.csv")


@pytest.mark.parametrize("form", ["%d/%m/%y", "%m/%d/%y", "%m/%d/%Y", "%d-%b-%y"])
def test_the_onset_settles_how_a_day_of_entry_is_written(tmp_path, form):
    right = read_cases(FILES / "fresh_list.csv").entries
    cases = with_entries(tmp_path, lambda day: day.strftime(form))
    assert np.array_equal(cases.entries.entered, right.entered) and not cases.warnings


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda day: "2025-05-24", "entered on 2025-05-24.*tells no delay"),
        (lambda day: f"{day:%y/%m/%d}", "could not be read as dates"),
        (lambda day: "sim", "could not be read as dates"),
        (lambda day: "", "is empty"),
    ],
)
def test_a_column_of_entries_that_tells_nothing_is_a_warning(tmp_path, change, said):
    cases = with_entries(tmp_path, change)
    of_column, of_stand_in = cases.warnings
    assert re.search(said, of_column) and "notification stands in" in of_stand_in
    assert not cases.entries.typed and "entered" not in cases.receipts[0].roles


@pytest.mark.parametrize(
    ("header", "said"),
    [("DT_SIN_PRI,ID_MUNICIP", "notifying town"), ("DT_NOTIFIC,ID_MN_RESI", "no dates of onset")],
)
def test_a_stand_in_is_a_warning(data, header, said):
    assert re.search(f"warning: .*{said}", data(f"{header}\n2024-01-07,359990\n")[1])


def test_running_totals_by_report_are_not_added_up(data):
    rows = (
        f"{START + timedelta(a)},{START + timedelta(a + b)},{b + 1}\n"
        for a in range(9)
        for b in range(4)
    )
    assert "running totals" in data("onset,report_date,count\n" + "".join(rows), status=2)[1]


@pytest.mark.parametrize(
    ("disease", "classes", "probable"),
    [
        ("A90", "1 2 3 4 5 8 10 11 12 13", 8),
        ("A92.0", "1 2 5 8 10 13", 3),
        ("A92.8", "1 2 2.0 8 Descartado", 2),
    ],
)
def test_classes_go_by_disease(data, disease, classes, probable):
    rows = (f"2024-01-07,{disease},{code}\n" for code in [*classes.split(), ""])
    text = "DT_SIN_PRI,ID_AGRAVO,CLASSI_FIN\n" + "".join(rows)
    assert counts_of(data(text, "--probable")[0]) == [probable + 1]
    mixed = text + "2024-01-07,B05,1\n"
    assert counts_of(data(mixed, f"--probable --disease {disease}")[0]) == [probable + 1]


def test_a_zika_list_that_names_no_disease_is_known_by_its_codes(data):
    text = re.sub(r"(?m)^[^,]*,", "", (FILES / "zika_list.csv").read_text())
    rows, said = data(text, "--probable")
    assert sum(counts_of(rows)) == 24 and "taken for a list of Zika" in said
    assert sum(counts_of(data(text, "--probable --disease dengue")[0])) == 48


def test_a_class_that_is_not_known_is_a_warning(data):
    text = "DT_SIN_PRI,fim\n2024-01-07,Negativo\n2024-01-07,Descartado\n"
    assert re.search("warning.*negativo", data(text, "--probable --column class=fim")[1])


def test_a_farm_is_no_namesake_of_a_neighbourhood():
    regions = ["Pedra Alta", "Vale Claro", "Três Ipês", "Parque Rio Manso"]
    split = split_by_region(read_cases(FILES / "rural_namesake.csv"), regions)
    assert split.counts.sum(axis=0).tolist() == [43, 44, 43, 43]
    assert ("FAZENDA PEDRA ALTA", "", 44, "Pedra Alta") in split.names
    guess = Gazetteer([*regions, "Fazenda Caxias"]).guess
    assert guess("CAXIAS").region == "Fazenda Caxias"
    assert guess("VALE CLARO (ZONA RURAL)").region is None


def test_a_long_name_may_lack_its_last_word():
    regions = ["Parque Otávio Brandão Lemos", "Vale Claro", "Três Ipês", "Pedra Alta"]
    assert (
        split_by_region(read_cases(FILES / "last_word_dropped.csv"), regions).counts[:, 0].sum()
        == 65
    )
    guess = Gazetteer(
        ["Jardim São Paulo Alto", "Boa Vista Linda", "Vila Ana Rosa Lima", "Vila Ana Rosa Reis"]
    ).guess
    assert not any(guess(name).region for name in ("JD SAO PAULO", "BOA VISTA", "VL ANA ROSA"))


def test_a_place_takes_only_the_spellings_that_can_mean_no_other():
    typed = ["JD AURORA", "JARDIM AURORA", "VILA AURORA", "AURORA", "JD AURORA II"]
    assert spellings_of("Jardim Aurora", typed) == {"JD AURORA", "JARDIM AURORA"}
    assert spellings_of("Aurora", typed) == {"AURORA"}
