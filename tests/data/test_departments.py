"""The files that health departments have, each with its right value."""

import bz2
import gzip
import lzma
import re
import struct
import zipfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import Choices, loading, read_cases
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.errors import InputError

FILES = Path(__file__).with_name("departments")
START = date(2024, 1, 7)
RISE = [20, 35, 50, 45]
VERDICTS = (
    "DT_SIN_PRI;ID_AGRAVO;CLASSI_FIN;DT_ENCERRA\n2024-01-07;A90;10;\n2024-01-08;A90;;\n"
    + "2024-01-09;A90;5.0;2024-03-01\n" * 2
    + "2024-01-09;A90;13;2024-01-11\n" * 4
    + "2024-01-10;A92.0;13;\n" * 8
    + "2024-01-10;A920;Descartado;\n" * 16
)


def weekly(counts, header="date,cases"):
    return f"{header}\n" + "".join(
        f"{START + timedelta(7 * k)},{n}\n" for k, n in enumerate(counts)
    )


@pytest.fixture
def saved(tmp_path):
    """The path of a file in departments/, or of a text."""

    def save(source, name="t.csv"):
        if "\n" not in source:
            return FILES / f"{source}.csv"
        (tmp_path / name).write_text(source, "utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("source", "choices", "counts", "said"),
    [
        ("duplicate_notifications", {}, [3, 4, 3, 2], "5 rows repeat.*2024-01-14 – 2024-01-21"),
        ("DT_SIN_PRI,NU_NOTIFIC,NDUPLIC_N\n" + "2024-01-07,9E+06,1\n" * 2, {}, [2], "^$"),
        ("DT_SIN_PRI,NDUPLIC_N\n2024-01-07,1\n2024-01-07,2\n", {}, [1], "1 rows repeat"),
        ("several_diseases", {}, [2, 3, 2, 1], "only dengue.*chikungunya; --disease"),
        ("several_diseases", {"disease": "Chikungunya"}, [1, 1, 1, 1], ""),
        ("several_diseases", {"disease": "A920"}, [1, 1, 1, 1], ""),
        ("several_diseases", {"disease": "all"}, [3, 4, 3, 2], ""),
        (VERDICTS, {}, [8], "4 notifications that proved.*2 notifications later discarded"),
        (VERDICTS, {"disease": "dengue"}, [4], "2 notifications later discarded"),
        (VERDICTS, {"probable": True}, [2], "2 notifications that were discarded"),
        (VERDICTS, {"probable": True, "as_of": date(2024, 1, 13)}, [4], ""),
        (VERDICTS, {"disease": "chikungunya"}, [28], "16 notifications later"),
        (VERDICTS, {"disease": "chikungunya", "probable": True}, [12], ""),
        ("one_mistyped_year", {}, [3, 3, 3, 2], "1 notifications are left out"),
        (weekly(RISE).replace("2024-01-14", "0224-01-14"), {}, [20, nan, 50, 45], "lines 3"),
        (weekly(RISE).replace("2024-01-14", "2042-01-14"), {}, [20, nan, 50, 45], "lines 3"),
        ("ano,se,casos\n2024,2,1\n20244,3,2\n2024,4,3\n2024,5,4\n", {}, [1, nan, 3, 4], "lines 3"),
        ("se,ibge,casos\n202402,990010,1\n202403,9900101,2\n", {}, [1, 2], "^$"),
        ("list_other_names", {}, [3, 4, 3, 2], "dated by column 'data_first_symptoms'"),
        ("list_other_names", {"column": "data_first_symptoms"}, [3, 4, 3, 2], "first_symptoms"),
        ("list_other_names", {"column": "data_notification"}, [1, 6, 2, 3], "data_notification"),
        (
            "a,b,idade\n2024-01-07,2024-01-20,31\n2024-01-08,2024-01-21,5\n",
            {"column": "a"},
            [2],
            "",
        ),
        (weekly(RISE, "onset_date,total"), {}, RISE, "column 'total'"),
        ("a,b,cases\n2024-01-07,2024-02-04,3\n", {"column": "a"}, [3], "'a', and not by 'b'"),
        ("load_date", {}, RISE, "by column 'SEMANA_EPIDEMIOLOGICA', and not by 'DATA_CARGA'"),
        ("load_date_weekly", {}, RISE, "and not by 'DATA_CARGA'"),
        ("se,dt_ref,casos\n202402,2024-01-23,1\n202403,2024-01-30,2\n", {}, [1, 2], "by 'dt_ref'"),
        ("updated,semana_de,casos\n2024-05-01,2024-01-07,1\n", {}, [1], "not by 'updated'"),
        ("ano;se;ibge;casos\n2.024;2;990.010;1\n2.024;3;9900101;2\n", {}, [1, 2], "^$"),
        (weekly([2] * 6).replace("2024-01-14", "2023-01-14"), {}, [2, nan, 2, 2, 2, 2], "lines 3"),
        (weekly([2] * 6).replace("2024-02-11", "2025-02-11"), {}, [2] * 5, "lines 7"),
        ("date,year,week,n\n2024-06-03,2024,2,1\n2024-06-03,2024,3,2\n", {}, [1, 2], "by 'date'"),
        ("ANO;SEMANA;EDAD;conteo\n2024;2;3;1\n2024;2;4;1\n", {}, [2], "over 'EDAD'"),
        ("onset,fever\n2024-01-08,1\n2024-01-08,2\n", {}, [2], "each row is a case"),
        ("data_notificacao,bairro,x\n2024-01-07,A,5\n2024-01-07,B,6\n", {}, [11], "column 'x'"),
        ("Nº Notificação;Data dos Primeiros Sintomas\n11;07/01/2024\n", {}, [1], "each row"),
        (weekly([5, 9], "date,casos_acumulados"), {}, [5, 9], "add --cumulative"),
        ("weekofyear", {}, RISE, "--iso-weeks"),
        ("age_in_spanish", {}, [7, 7, 7, 7], "added up over 'grupo_edad_id'"),
        ("disease_column", {}, [20, 30, 40, 50], "only dengue.*mumps"),
        ("disease_column", {"disease": "mumps"}, [1, 1, 1, 1], ""),
        ("disease_column", {"place": "Mumps"}, [1, 1, 1, 1], ""),
        ("disease_column", {"disease": "all"}, [21, 31, 41, 51], "added up over 'disease'"),
        ("se,evento,n\n202402,Dengue,3\n202402,Dengue grave,1\n202402,Zika,9\n", {}, [4], "zika"),
        ("se,dengue,zika\n202402,3,9\n", {"disease": "zika"}, [9], "^$"),
        ("sparse_counts", {}, [3, 1, nan, nan, nan, 1, 2], "add --sparse"),
        ("sparse_counts", {"sparse": True}, [3, 1, 0, 0, 0, 1, 2], "'Sexo'.$"),
        (
            "se,city,n\n202402,A,1\n202403,B,2\n202404,A,1\n",
            {"sparse": True, "place": "B"},
            [0, 2, 0],
            "",
        ),
        ("date,cases\n2024-01-09,2\n2024-01-10,1\n2024-01-20,4\n", {"sparse": True}, [3, 4], "^$"),
        (
            weekly([3, 8, 7, 12, "", 20, 2, 5]),
            {"cumulative": True},
            [3, 5, 0, 4, nan, nan, 2, 3],
            "",
        ),
        (weekly(["3 casos", "4 casos"]), {}, [3, 4], "^$"),
        ("data;casos\ndia;número de pessoas\n07/01/2024;3\n14/01/2024;4\n", {}, [3, 4], "^$"),
        ("date,cases\ndate,count\n2024-01-07,3\n", {}, [3], "^$"),
    ],
)
def test_counts_from_the_seventh_of_january(saved, source, choices, counts, said):
    cases = read_cases(saved(source), Choices(**choices))
    assert cases.weeks[0] == START and re.search(said, " ".join(cases.notes))
    assert_array_equal(cases.total, counts)


@pytest.mark.parametrize(
    ("source", "choices", "message"),
    [
        ("several_diseases", {"disease": "zika"}, "no case of zika.*chikungunya, dengue"),
        ("several_diseases", {"probable": True}, "no CLASSI_FIN"),
        ("several_diseases", {"cumulative": True}, "Leave out --cumulative"),
        ("several_diseases", {"column": "ID_MUNICIP"}, "give --column a date"),
        ("spike", {"probable": True}, "Leave out --probable"),
        ("a,b,cases\n2024-01-07,2024-02-04,3\n", {}, "'a', 'b'. Name one with --column"),
    ],
)
def test_refusals(saved, source, choices, message):
    with pytest.raises(InputError, match=message):
        read_cases(saved(source), Choices(**choices))


def test_six_and_seven_digits_are_one_town(saved):
    cases = read_cases(saved("six_and_seven_digits"))
    assert cases.counts.sum(axis=0).tolist() == [4, 8] and "municipalities" not in str(cases.notes)


def test_a_yearly_list_lacks_the_weeks_on_either_side_until_they_are_added(saved):
    year = saved("yearly_list_early_onsets")
    cases = read_cases(year)
    assert (cases.weeks[0], cases.total[:6].sum()) == (date(2023, 12, 31), 72)
    assert cases.entries.count.sum() == 72 and "2023-09-10 – 2023-12-24" in cases.notes[-1]

    days = (date(2023, 9, 3) + timedelta(k) for k in range(119))
    rows = "".join(f"{day},{day},{day + timedelta(40)}\n" for day in days)
    before = saved(f"DT_SIN_PRI,DT_NOTIFIC,DT_DIGITA\n{rows}")
    cases = read_cases(before)
    assert cases.total.tolist() == [7] * 17 and "add the next list" in cases.notes[-1]
    both = read_cases([year, before])
    assert both.total.sum() == 119 + 75 and "missing" not in str(both.notes)


def test_running_totals_and_backlogs_are_named(saved, capsys):
    assert "may be cumulative" in read_cases(saved("cumulative")).notes[0]
    assert main(["data", str(saved("cumulative")), "--cumulative"]) == 0
    printed = capsys.readouterr()
    assert sum(int(line[11:]) for line in printed.out.split()[1:]) == 1074
    assert "note" not in printed.err
    assert re.search(r"around them: 2024-05-26\.", read_cases(saved("spike")).notes[0])
    assert "2024-02-04" in read_cases(saved(weekly([50, 60, 0, 0, 200, 80, 70]))).notes[0]
    assert not read_cases(saved(weekly([5, 6, 7, 10, 16, 25, 41, 60, 82, 103, 119]))).notes


@pytest.mark.parametrize(
    "text",
    [
        "date,temperature,rain\n2024-01-01,25.5 °C,1.95 mm\n2024-01-02,26°C,0mm\n",
        "data;temperatura;chuva\n01/01/2024;25,5 ºC;1,95 mm\n02/01/2024;26 C;0 mm\n",
        "date,temperature,rain\nlocal time,degrees Celsius,mm per day\n2024-01-01,25.5,1.95\n"
        "2024-01-02,26,0\n",
        "Data;Temperatura;Chuva\ndd/mm/aaaa;(°C);(mm)\n01/01/2024;25,5;1,95\n02/01/2024;26;0\n",
    ],
)
def test_units_in_cells_or_in_a_row(saved, text):
    assert read_weather([saved(text)], "temperature").values.tolist() == [25.5, 26]
    assert read_weather([saved(text)], "rainfall").values.tolist() == [1.95, 0]


def test_a_foreign_unit_in_a_cell_is_refused(saved):
    with pytest.raises(InputError, match=r"line 2.*'0\.5 in' is in another unit"):
        read_weather([saved("date,rain\n2024-01-01,0.5 in\n")], "rainfall")


@pytest.mark.parametrize("station", ["BAGE - CENTRO", "BOM JESUS - SANTO INACIO", "VILA (INMET)"])
@pytest.mark.parametrize("days", [3, 9])
def test_a_station_of_any_name(tmp_path, station, days):
    usual = FILES.with_name("inputs") / f"11_inmet_empty_{days}_days.csv"
    text = re.sub(rb"(ESTACAO:;)[^\r\n]*", rb"\1" + station.encode(), usual.read_bytes())
    path = tmp_path / f"INMET_S_RS_B827_{station}_01-01-2026_A_10-01-2026.CSV"
    path.write_bytes(text)
    assert station.encode() in text
    assert_array_equal(read_weather([path], "rainfall").values, [nan] * days + [6])


def dbc(rows):
    """As DATASUS packs a DBF, in DCL's plainest form: a 0 bit before each byte, and an end mark."""
    fields = [(b"DT_SIN_PRI", b"D", 8), (b"ID_MN_RESI", b"C", 6), (b"NM_BAIRRO", b"C", 10)]
    header = struct.pack("<4BIHH20x", 3, 124, 1, 1, len(rows), 32 * 4 + 1, 25)
    header += b"".join(struct.pack("<11sc4xB15x", *field) for field in fields) + b"\r"
    body = "".join(f" {day:%Y%m%d}{town}{name:10}" for day, town, name in rows).encode("latin-1")
    bits = np.unpackbits(np.frombuffer(body, np.uint8)[:, None], axis=1, bitorder="little")
    bits = np.append(np.pad(bits, ((0, 0), (1, 0))), [1] + [0] * 7 + [1] * 8)
    return header + bytes(4) + b"\0\6" + np.packbits(bits, bitorder="little").tobytes()


@pytest.mark.parametrize("streams", [False, True])
def test_a_dbc(tmp_path, monkeypatch, streams):
    rows = [
        (START + timedelta(k % 21), 990010 + k % 2, ["SÃO JOSÉ", "SUL"][k % 4 > 1])
        for k in range(8400)
    ]
    monkeypatch.setattr(loading, "LARGE", 0 if streams else 1e9)
    path = tmp_path / "DENGBR24.dbc"
    path.write_bytes(dbc(rows))
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive:
        archive.write(path, path.name)
    for source in path, tmp_path / "d.zip":
        cases = read_cases(source, Choices(place="990010"))
        assert cases.regions == ("SUL", "SÃO JOSÉ") and cases.counts.tolist() == [[700, 700]] * 3
    path.write_bytes(dbc(rows)[:-500])
    with pytest.raises(InputError, match="cut short"):
        read_cases(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_a_format_that_is_not_read_is_named(tmp_path, pack):
    (tmp_path / "c.rda").write_bytes(pack(b"RDX3\nX\n\0\0\0\3"))
    with pytest.raises(InputError, match=r"is R's data, \.rda.*write\.csv"):
        read_cases(tmp_path / "c.rda")


def test_only_one_towns_rows_of_a_huge_table_are_held(saved, monkeypatch):
    rows = (f"2024{week:02},Vila {k}ã,{k}\n" for week in (2, 3) for k in range(300))
    path = saved(f"se,município,casos\n{''.join(rows)}")
    monkeypatch.setattr(loading, "LARGE", 0)
    monkeypatch.setattr(loading, "HUGE", 0)
    monkeypatch.setenv("MSIRV_MAX_FILE_MB", "0")
    assert read_cases(path, Choices(place="vila 299a")).total.tolist() == [299, 299]


@pytest.mark.parametrize(
    ("step", "command", "said"),
    [
        ("data.tables.loading.frame", ["data", str(FILES / "spike.csv")], r"reading \S*spike\.csv"),
        ("gis.boundary.read_features", ["mesh", "x.geojson", "--out", "x.msh"], "the boundary"),
    ],
)
def test_a_memory_error_names_what_was_being_done(monkeypatch, capsys, step, command, said):
    def fail(*_, **__):
        raise MemoryError

    monkeypatch.setattr(f"msirv_fenicsx.{step}", fail)
    assert main(command) == 1
    error = capsys.readouterr().err
    assert re.search(f"out of memory while .*{said}", error) and "mesh_size" not in error
