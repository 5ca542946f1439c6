"""Weather files, and the gaps in them."""

from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_allclose

from msirv_fenicsx.data.weather.daily import Daily
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.errors import InputError

START = date(2024, 1, 7)


@pytest.fixture
def read(tmp_path):
    def read(*texts, quantity="temperature", **choices):
        paths = [tmp_path / f"w{i}.csv" for i in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return read_weather(paths, quantity, **choices)

    return read


def test_inmet_years_join(shared):
    files = sorted(shared.glob("weather/*RECIFE*"), reverse=True)
    rain, notes = read_weather(files, "rainfall").between(date(2020, 1, 1), date(2020, 12, 31))
    assert (rain.sum(), notes) == (pytest.approx(1656.8), ())
    heat = read_weather(files, "temperature")
    values, _ = heat.between(date(2020, 1, 1), date(2021, 11, 11))
    assert 21 < values.min() < values.max() < 30
    with pytest.raises(InputError, match=r"RECIFE.*no temperature from 2021-11-12 to 2021-12-31"):
        heat.between(date(2021, 1, 1), date(2021, 12, 31))


@pytest.mark.parametrize(
    ("pattern", "quantity", "delimiter", "skip", "column", "days"),
    [
        ("weather/dados_A652*", "temperature", ";", 11, 5, 1),
        ("weather/dados_A652*", "rainfall", ";", 11, 1, 1),
        ("recife/weather*", "temperature", ",", 1, 1, 1),
        ("recife/weekly*", "temperature", ",", 1, 7, 7),
        ("recife/weekly*", "rainfall", ",", 1, 10, 7),
        ("seropedica/infodengue.csv", "temperature", ",", 1, 23, 7),
    ],
)
def test_real_files_against_numpy(shared, pattern, quantity, delimiter, skip, column, days):
    (path,) = shared.glob(pattern)
    rows = np.genfromtxt(path, delimiter=delimiter, skip_header=skip, usecols=column)
    expected = np.repeat(rows, days) / (days if quantity == "rainfall" else 1)
    assert_allclose(read_weather([path], quantity).values, expected)


@pytest.mark.parametrize("form", ["%Y/%m/%d;%H%M UTC", "%d/%m/%Y;%H:%M", "%F;%-H", "%FT%H:%M"])
def test_hours_make_days_only_when_there_are_enough(read, form):
    text = f"ESTACAO:;X\nData;{'Hora UTC;' * (';' in form)}Chuva (mm);Temp. do ar;Temp. orvalho\n"
    for i in range(72):
        cells = "-9999;" if 24 <= i < 32 else f",5;{i % 24}"
        text += f"{datetime(2024, 1, 20) + timedelta(hours=i):{form}};{cells};9\n"
    assert_allclose(read(text).values, [11.5, nan, 11.5])
    rain = read(text, quantity="rainfall")
    assert_allclose(rain.values, [12, nan, 12])
    assert "too few hours of rainfall count as missing: 2024-01-21" in rain.notes[0]


def test_files_fill_each_other_and_must_agree(read):
    first = "date,temp\n2024-01-01,20\n2024-01-02,-9999\n2024-01-03,22\n"
    assert read(first, "date,temp\n2024-01-02,21\n2024-01-03,22\n").values.tolist() == [20, 21, 22]
    with pytest.raises(InputError, match=r"w1.csv.*2024-01-03 is 25, but 22 in .*w0.csv"):
        read(first, "date,temp\n2024-01-03,25\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,temp\n2024-01-01,77\n2024-01-02,81\n", "line 2.*Fahrenheit"),
        ("date,temp\n2024-01-01,298.2\n", "kelvin"),
        ("date,temp (°F)\n2024-01-01,41\n", "another unit"),
        ("date,temp\n2024-01-01,25\n2024-01-02,99.9\n2024-01-03,25\n", "line 3.*not a plausible"),
        ("date,tempmin,tempmax\n2024-01-01,20,30\n", "no mean temperature, only 'tempmin'"),
        ("date,temp a,temp b\n2024-01-01,20,30\n", "'temp a', 'temp b'"),
        ("date,city,temp\n2024-01-01,A,20\n2024-01-01,B,30\n", "line 3.*another value on line 2"),
        ("date,cases\n2024-01-01,20\n", "no column for the temperature"),
        ("date,temp,rain\n2024-01-01,,2\n", "no day has a temperature"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"w0.csv.*{message}"):
        read(text)


def test_a_named_column(read):
    assert read("date,tmin,tmax\n2024-01-01,20,30\n", column="TMAX").values.tolist() == [30]


@given(st.sets(st.integers(1, 28), max_size=14))
def test_short_gaps_in_a_line_are_filled_exactly(holes):
    line = np.linspace(20, 30, 30)
    daily = Daily(START, np.where(np.isin(range(30), list(holes)), nan, line))
    values, notes = daily.between(START, daily.end)
    assert_allclose(values, line)
    assert len(notes) == bool(holes)
    assert np.isnan(daily.values).sum() == len(holes)


def test_a_storm_is_not_stretched_over_a_gap():
    daily = Daily(START, np.array([0, 0, 0, 100, nan, nan, 0]), quantity="rainfall")
    values, (note,) = daily.between(START, daily.end)
    assert values[4:6].tolist() == [20, 20]
    assert "2024-01-11 – 2024-01-12" in note


def test_a_long_gap_matters_only_inside_the_span():
    daily = Daily(START, np.array([20, 21, nan, nan, nan, 22]), files=(Path("w.csv"),), max_gap=2)
    assert daily.between(START, START + timedelta(1))[0].tolist() == [20, 21]
    with pytest.raises(InputError, match=r"w.csv.*from 2024-01-09 to 2024-01-11"):
        daily.between(START, START + timedelta(2))
    with pytest.raises(InputError, match="2024-01-12, but is needed from 2024-01-12 to 2024-01-13"):
        daily.between(daily.end, daily.end + timedelta(1))
