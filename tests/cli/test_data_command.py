"""`msirv data` prints what was read, as a file that reads the same again."""

import subprocess
import sys

import pytest

from msirv_fenicsx.cli.data import data
from msirv_fenicsx.cli.parser import parse
from msirv_fenicsx.errors import InputError

BOTH = "SE;casos;tempmed\n202404;9;\n202403;7;26\n202401;1200;25,5\n"


@pytest.fixture
def show(tmp_path, capsys):
    def show(text, place=None, column=None):
        (tmp_path / "d.csv").write_text(text, encoding="utf-8")
        args = parse(["data", str(tmp_path / "d.csv")])
        vars(args).update(place=place, column=column)
        data(args)
        return capsys.readouterr()

    return show


def test_cases_come_first_and_a_missing_week_is_empty(show):
    out, err = show(BOTH)
    assert out == "date,cases\n2023-12-31,1200\n2024-01-07,\n2024-01-14,7\n2024-01-21,9\n"
    assert err.splitlines() == [
        "note: d.csv: weeks that are missing, not zero: 2024-01-07.",
        "receipt: d.csv",
        "  date: 'SE'",
        "  count: 'casos'",
        "  rows: 3",
        "  counted: 3",
    ]
    assert show(out).out == out


def test_a_column_of_weather_can_be_named(show):
    out, err = show(BOTH, column="tempmed")
    assert out.splitlines()[:2] == ["date,temperature,rainfall", "2023-12-31,25.5,"]
    assert "no temperature on 2024-01-07 – 2024-01-13, 2024-01-21 – 2024-01-27" in err
    assert show(out).out == out


def test_weather(show):
    text = "Data;Chuva;Temperatura\n14/01/2024;,2;25\n13/01/2024;0;26,5\n"
    out, err = show(text)
    assert out == "date,temperature,rainfall\n2024-01-13,26.5,0\n2024-01-14,25,0.2\n"
    assert "note" not in err and "rainfall: 'Chuva'\n  rows: 2\n  counted: 2\n" in err
    with pytest.raises(InputError, match="Leave out --place"):
        show(text, place="Recife")


def test_regions_are_added_up(show):
    out, err = show("date,North,South\n2024-01-07,1,2\n")
    assert out == "date,cases\n2024-01-07,3\n"
    assert "2 regions are added up" in err


def test_it_loads_nothing_heavy():
    code = "import sys, msirv_fenicsx.cli.data; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"dolfinx", "mpi4py", "matplotlib", "openpyxl"} & set(loaded)


def test_a_week_of_weather_that_ends_after_the_as_of_date_is_left_out(tmp_path, capsys):
    (tmp_path / "w.csv").write_text("SE,tempmed\n202401,25\n202402,26\n202403,27\n")
    data(parse(["data", str(tmp_path / "w.csv"), "--as-of", "2024-01-16"]))
    assert capsys.readouterr().out.splitlines()[-1] == "2024-01-13,26,"
