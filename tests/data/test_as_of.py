"""A whole file, read as of a day, gives what the file cut on that day gives."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_equal

from msirv_fenicsx.data.cases import Choices, parse_day, read_cases
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.errors import InputError

START = date(2024, 1, 7)
LIST = "DT_SIN_PRI,DT_NOTIFIC,DT_DIGITA"


def on(day):
    return START + timedelta(int(day))


@pytest.fixture
def read(tmp_path):
    def read(header, rows, as_of=None):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "c.csv").write_text("\n".join(lines) + "\n", "utf-8")
        return read_cases(tmp_path / "c.csv", Choices(as_of=as_of))

    return read


def fields(cases):
    """But for the receipts, which also account for the later rows."""
    return vars(cases) | {"entries": cases.entries and vars(cases.entries), "receipts": None}


@pytest.mark.parametrize("seed", range(12))
def test_a_list_as_of_a_day_is_the_list_cut_on_that_day(read, seed):
    rng = np.random.default_rng(seed)
    rows = []
    for onset in rng.integers(0, 120, 300):
        notified = onset + rng.integers(-1, 9)
        typed = on(notified + rng.geometric(0.1) - 1) if rng.random() > 0.05 else ""
        area = rng.choice(["Centro", "CENTRO", "", "Sé", f"Vila {onset // 20}"])
        rows.append([on(onset), on(notified), typed, area, rng.choice([5, 10, 13])])
    as_of = on(rng.integers(30, 110))
    cut = [row for row in rows if max(filter(None, row[:3])) <= as_of]
    header = f"{LIST},NM_BAIRRO,CLASSI_FIN"
    whole = read(header, rows, as_of)
    assert_equal(fields(whole), fields(read(header, cut, as_of)))
    assert whole.total.sum() == sum(row[0] <= row[1] for row in cut) == whole.entries.count.sum()
    assert 0 <= (whole.last_day - whole.weeks[-1]).days < 7 and whole.entries.typed


@pytest.mark.parametrize(("step", "day"), [(1, 40), (1, 41), (7, 40), (7, 41)])
def test_a_table_as_of_a_day_is_the_table_cut_on_that_day(read, step, day):
    rows = [[on(k), "a", k] for k in range(0, 90, step) if k != 56]
    rows += [[on(k), "b" if k < 50 else "c", 1] for k in range(0, 90, step)]
    cut = [row for row in rows if row[0] + timedelta(step - 1) <= on(day)]
    whole = read("date,region,cases", rows, on(day))
    assert_equal(fields(whole), fields(read("date,region,cases", cut, on(day))))
    assert len(whole.weeks) == (day + 1) // 7 and whole.regions == ("a", "b")
    assert read("date,region,cases", cut).as_of == on(34 if (step, day) == (7, 40) else day)


@pytest.mark.parametrize("slip", ["2042-02-15", "2024-05-15", "0224-02-15"])
@pytest.mark.parametrize("daily", [1, 20])
def test_a_mistyped_entry_does_not_move_the_as_of_date(read, slip, daily):
    rows = [[on(k), on(k + 1), on(k + 9)] for k in range(40)] * daily
    cases = read(LIST, [*rows, [on(30), on(31), slip]])
    assert cases.as_of == on(48) and cases.total.sum() == len(rows) + 1
    assert cases.total[-1] == 0 and cases.entries.entered.max() == on(48).toordinal()


def test_a_day_outside_the_file_is_refused_or_noted(read):
    rows = [[on(7 * k), 5] for k in range(5)]
    with pytest.raises(InputError, match="known by then"):
        read("date,cases", rows, on(5))
    with pytest.raises(InputError, match="over a year"):
        read("date,cases", rows, on(500))
    assert "nothing from 2024-02-10" in read("date,cases", rows, on(90)).notes[0]


def test_a_day_is_a_date_a_time_or_text():
    assert parse_day(datetime(2024, 1, 7, 9)) == parse_day("07/01/2024") == START
    with pytest.raises(InputError, match="--as-of: 'soon' is not a date"):
        parse_day("soon")


def test_infodengues_estimate_stands_beside_its_counts(read):
    rows = [[on(7), 9.5, 4, "2024-01-23"], [on(0), 6, 6, "2024-01-16"]]
    cases = read("data_iniSE,casos_est,casos,versao_modelo", rows)
    assert_equal([cases.total, cases.estimate], [[6, 4], [6, 9.5]])
    assert (cases.exported, cases.as_of) == (date(2024, 1, 23), on(13))


def test_a_list_of_weeks_of_onset_and_report_reads(shared):
    cases = read_cases(shared / "delays/puerto_rico_1990-2010.csv.gz")
    assert cases.total.sum() == cases.entries.count.sum() == 52_987


def test_a_week_of_weather_that_ends_later_is_not_known(tmp_path):
    rows = (f"{date(2024, 1, 7) + timedelta(weeks=k)},{20 + k}\n" for k in range(6))
    (tmp_path / "w.csv").write_text("date,temperature\n" + "".join(rows))
    for as_of, end in (2, date(2024, 1, 27)), (3, date(2024, 2, 3)):
        assert (
            read_weather([tmp_path / "w.csv"], "temperature", as_of=date(2024, 2, as_of)).end == end
        )
