"""A table gives the same values however it was saved, or says why it cannot."""

import csv
import io
from contextlib import suppress
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from msirv_fenicsx.data.cases import Choices, read_cases
from msirv_fenicsx.data.cases.loading import read_case_table
from msirv_fenicsx.data.places.population import read_population
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.errors import InputError


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "t.csv"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_case_table(path)

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@settings(max_examples=200)
@given(
    rows=st.lists(st.tuples(st.integers(0, 3_000_000), st.integers(-5000, 45000)), max_size=9),
    order=st.permutations(range(4)),
    delimiter=st.sampled_from(",;\t"),
    marks=st.sampled_from([",.", ".,"]),
    grouped=st.booleans(),
    form=st.sampled_from(["%F", "%d/%m/%Y"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\n\n"]),
    title=st.sampled_from(["", "Dengue, por semana; 2024\n", "sep=;\nAno:;2024\n,,,\n"]),
    footer=st.sampled_from(["", "Fonte: SINAN, 2024\n", "Total\nDados sujeitos a revisão\n"]),
)
def test_any_way_of_saving(
    table, rows, order, delimiter, marks, grouped, form, encoding, end, title, footer
):
    rows = [(7, 25125), *rows]
    days = [date(2024, 1, 14) + timedelta(weeks=i) for i in range(len(rows))]
    local = str.maketrans(",.", marks)
    lines = [["Data", "CASOS", "Região", "Temp (°C)"]]
    for day, (cases, heat) in zip(days, rows, strict=True):
        numbers = f"{cases:,}" if grouped else str(cases), f"{heat / 1000:.3f}"
        cases, heat = (number.translate(local) for number in numbers)
        lines.append([day.strftime(form), cases, "São José, Sul", heat])
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=end)
    writer.writerows([line[i] for i in order] for line in lines)
    read = table((title + text.getvalue() + footer).encode(encoding))
    assert read.dates(read.column("data")) == days
    assert read.counts(read.column("casos")).tolist() == [cases for cases, _ in rows]
    assert read.measures(read.column("temp c")).tolist() == [heat / 1000 for _, heat in rows]
    assert set(read.texts(read.column("regiao"))) == {"São José, Sul"}


@pytest.mark.parametrize(
    ("text", "header", "lines"),
    [
        ("se,casos\n202401,12\n202402,5\n", "se", [2, 3]),
        ("bairro,2022\nSul,12\nNorte,5\n", "bairro", [2, 3]),
        ("bairro,zona,pop\nSul,A,\nNorte,B,5\nLeste,B,6\n", "bairro", [2, 3, 4]),
        ("Title\n,name,pop\n0,Sul,5\n1,Norte,6\n", "", [3, 4]),
        ("lat,lon,z,zone\n-8,-35,9,GMT\n\ntime,t\n2024-01-01,2\n2024-01-02,3\n", "time", [5, 6]),
        ('a,b\n"two\nlines",1\n\nx,2\n# a remark\na,b\ny,3\nTotal,6\n', "a", [2, 5, 8]),
        ("code,pop\n#REF!,5\n2,6\n", "code", [2, 3]),
    ],
)
def test_the_header_and_the_rows_are_found(table, text, header, lines):
    read = table(text)
    assert (read.header[0], read.lines.tolist()) == (header, lines)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a,n\nx,1.234\ny,0.5\n", [1.234, 0.5]),
        ("a,n\nx,1.234\ny,1.234.567\n", [1234, 1234567]),
        ("a,n\nx,1.234\ny,56\n", [1234, 56]),
        ("a;n\nx;20.000\ny;38.000\n", [20000, 38000]),
        ('a,n\nx,"20,000"\ny,"38,000"\n', [20000, 38000]),
    ],
)
def test_a_column_settles_its_separators(table, text, values):
    read = table(text)
    assert read.counts(1).tolist() == values
    assert "were read as" in read.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,n\nx,20.000\ny,38.500\n", "line 2, column 'n': '20.000' is ambiguous"),
        ("a,n\nx,1\ny,about 3\nz,2\n", "line 3, column 'n': 'about 3' is not a number"),
        ("a,n\nx,1\ny,-3\n", "line 3, column 'n': -3 is negative"),
        ("a,n\nx,1\ny,25,5\nz,2\n", "line 3: there are more cells"),
        ('a,n\nx,1\n"y,2\nz,3\n', "line 3: a quote"),
        ('a,n,obs\nx,1,"open\ny,2,\nz,3,"shut"\n', "line 2: a quote"),
        ("a,n,m\n1,2,3\n2,25,3\n3,2", "line 4: the file ends in mid-row"),
        ("a,n\n", "no rows"),
        ("\n \n", "is empty"),
        ("<!DOCTYPE html><p>Not found", "web page"),
        (b"\xd0\xcf\x11\xe0\0\0", "old Excel workbook.*Save it as .xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_faults_are_placed(table, content, message):
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        table(content).counts(1)


def test_the_order_of_day_and_month(table):
    def dates(*cells):
        return table("date,n\n" + "".join(f"{cell},1\n" for cell in cells)).dates(0)

    assert dates("01/02/2024", "08/02/2024") == [date(2024, 2, 1), date(2024, 2, 8)]
    assert dates("01/07/2024", "01/14/2024") == [date(2024, 1, 7), date(2024, 1, 14)]
    with pytest.raises(InputError, match=r"line 2.*ambiguous"):
        dates("02/01/2024", "02/08/2024")
    with pytest.raises(InputError, match=r"line 3.*not in the calendar"):
        dates("13/01/2024", "01/14/2024")


def test_a_workbook(table):
    rows = [["Dengue"], [], ["date", "n"], [datetime(2024, 1, 7), 1.234], ["14/01/2024", 56]]
    read = table(workbook(About=[["Made by the health department"]], Data=rows))
    assert read.dates(0) == [date(2024, 1, 7), date(2024, 1, 14)]
    assert (read.counts(1).tolist(), read.line(0)) == ([1.234, 56], 4)
    with pytest.raises(InputError, match="several sheets: Dengue, Zika"):
        table(workbook(Dengue=rows, Zika=rows))


def test_a_workbook_is_measured_unpacked(table, monkeypatch):
    packed = workbook(Data=[["x" * 200, 1]] * 2000)
    monkeypatch.setenv("MSIRV_MAX_FILE_MB", str(1.5 * len(packed) / 1e6))
    with pytest.raises(InputError, match="unpacks to"):
        table(packed)


NAMES = "date se ano hora casos temp chuva bairro municipio pop dt_sin_pri Semana_01 Total"
CELLS = '2024-01-07 2024-01-08 14/01/2024 202453 202402 2024 1 0 1.234 2,5 -9999 - Sul 261160 "'


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(["", *NAMES.split()]), min_size=1, max_size=4),
    st.lists(st.lists(st.sampled_from(["", *CELLS.split()]), max_size=4), max_size=4),
)
def test_any_table_is_read_or_refused(table, header, rows):
    with suppress(InputError):
        path = table("".join(";".join(row) + "\n" for row in [header, *rows])).path
        for place in (None, "sul"):
            with suppress(InputError):
                assert np.nanmin(read_cases(path, Choices(place=place)).counts, initial=0) >= 0
        with suppress(InputError):
            read_weather([path], "temperature")
        read_population(path, ["Sul"])
