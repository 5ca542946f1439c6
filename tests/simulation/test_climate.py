"""Rain that comes later, and cold."""

from datetime import date, timedelta

import numpy as np
import pytest
from conftest import strip
from pytest import approx

from msirv_fenicsx import InputError, run
from msirv_fenicsx.place.problem import prepare

WINTER = [26, 26, 25, 22, 18, 15, 15, 16, 19, 22, 24, 26]


def adults(path, overrides=()):
    city = run(path, overrides).totals["all"]
    return city["Ms"] + city["Me"] + city["Mi"]


def test_rain_after_the_run_changes_nothing(town, tmp_path):
    rain = np.random.default_rng(0).gamma(0.5, 8, 200).round(1).astype(str)
    found = []
    rain[86:93] = ""  # A gap over the run's last day.
    for later in "0", "80":
        rain[93:] = later
        lines = (f"{date(2023, 12, 2) + timedelta(k)},{mm}\n" for k, mm in enumerate(rain))
        (tmp_path / "w.csv").write_text("date,rainfall\n" + "".join(lines))
        found.append(adults(town("host_vector", weather={"temperature": 28, "rainfall": "w.csv"})))
    assert np.ptp(found[0]) > 100 and (found[0] == found[1]).all()


@pytest.mark.parametrize(
    ("weather", "share"),
    [({"rainfall": 0}, 1), ({"rainfall": 7}, 1), ({"rainfall": 2, "usual_rainfall": 4}, 0.75)],
)
def test_constant_rain_counts_against_the_usual(town, weather, share):
    path = town("host_vector")
    assert adults(path, {"weather": {"temperature": 28, **weather}}) == approx(
        share * adults(path), 1e-6
    )


@pytest.mark.parametrize("winter", [WINTER, [26, 26, 25, 12, 8, 5, 5, 8, 12, 22, 24, 26]])
def test_neither_the_start_nor_the_winter_decides_the_summer(town, winter):
    path = town("host_vector", strip(4), weather={"temperature": winter})
    peaks = [
        adults(path, {"time": {"start": start, "days": (date(2025, 2, 1) - start).days}})[-1]
        for start in (date(2024, 7, 15), date(2024, 4, 1), date(2022, 1, 1))
    ]
    assert peaks == approx([adults(path, {"weather.temperature": 26})[0]] * 3, 2e-2)


def weather_for(town, tmp_path, first, values, column="temperature", days=120):
    lines = (f"{first + timedelta(k)},{value}\n" for k, value in enumerate(values))
    (tmp_path / "w.csv").write_text(f"date,{column}\n" + "".join(lines))
    weather = {"temperature": 28, column: "w.csv"}
    return prepare(town("host_vector", weather=weather), {"time.days": days}).climate


def test_past_its_file_the_weather_returns_to_the_usual(town, tmp_path):
    days = np.arange(-4 * 365 - 1, 140)  # From 2020 on, with day 0 the run's first.
    usual = 24 + 4 * np.cos(2 * np.pi * days / 365.25)
    warmer = np.array([-1.5, -0.5, 0.5, 1.5, 0])[((days - days[0]) // 365.25).astype(int)]
    known = (usual + warmer + 3 * ((days >= 23) & (days < 30)))[days < 30]
    climate = weather_for(town, tmp_path, date(2020, 1, 1), known)
    ahead = usual[days >= 0][:120]
    assert climate.temperature[:30] == approx(known[-30:]) and climate.known_until.day == 30
    assert climate.temperature[30] - ahead[30] == approx(3 * np.exp(-0.1), abs=0.25)
    assert climate.temperature[80:] == approx(ahead[80:], abs=0.05)
    assert len(climate.notes) == 1 and "known up to 2024-01-30" in climate.notes[0]


def test_a_short_file_is_used_as_it_is_and_a_note_says_so(town, tmp_path):
    climate = weather_for(town, tmp_path, date(2023, 12, 1), [4] * 70 + [""] * 90, "rainfall")
    assert climate.rainfall == approx(4) and climate.wetness == approx(1)
    assert "has never seen 81% of the dates to come" in " ".join(climate.notes)


@pytest.mark.parametrize("first", [date(2023, 1, 1), date(2024, 1, 9)])
def test_a_short_file_that_misses_the_runs_start_is_refused(town, tmp_path, first):
    with pytest.raises(InputError, match=r"weather\.temperature: .*runs from .* but is needed"):
        weather_for(town, tmp_path, first, [25] * 60)
