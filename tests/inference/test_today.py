"""A fit on a day in mid-season, and again the next week."""

from datetime import date, timedelta

import numpy as np
import pytest
import yaml
from conftest import ROOT, read_csv
from observed import SUNDAY, write_totals
from pytest import approx

from msirv_fenicsx import InputError, compare, fit, run

TODAY = date(2024, 3, 13)  # A Wednesday, in the tenth week.
CLEAN_UP = {"kind": "container_removal", "start": "2024-03-20", "share": 0.3}


@pytest.fixture
def crowd(town):
    def write(**sections):
        keys = {
            "regions": {"west": {"population": 3e5}, "east": {"population": 3e5}},
            "mosquito_movement": "follow_people",
            "time": {"start": SUNDAY, "days": 126},
            "initial": {},
            "plans": {"clean-up": CLEAN_UP},
            "output": {"figures": False},
        }
        return town("host_vector", **keys | sections)

    return write


def write_list(path, seed, last=date.max):
    """Cases grow by a quarter a week, and are typed in after 12 days on average."""
    rng = np.random.default_rng(seed)
    onsets = np.repeat(np.arange(-56, 110), rng.poisson(8 * 1.25 ** (np.arange(-56, 110) / 7)))
    entries = onsets + rng.negative_binomial(2, 2 / 14, len(onsets))
    days = (
        (SUNDAY + timedelta(int(a)), SUNDAY + timedelta(int(b)))
        for a, b in zip(onsets, entries, strict=True)
    )
    rows = (f"{onset},{entry}\n" for onset, entry in days if entry <= last)
    path.write_text("DT_SIN_PRI,DT_DIGITA\n" + "".join(rows))
    return np.bincount(onsets[onsets >= 0] // 7)


def write_weather(path, last=date(2024, 6, 1), later_rain=1):
    rng = np.random.default_rng(0)
    rows = []
    for day in (date(2020, 1, 1) + timedelta(k) for k in range((last - date(2019, 12, 31)).days)):
        degrees = 25 + 2 * np.cos(day.timetuple().tm_yday / 58.1) + day.year % 3
        mm = rng.gamma(0.5, 8) * (later_rain if day > date(2024, 3, 9) else 1)
        rows.append(f"{day},{degrees:.1f},{mm:.1f}\n")
    path.write_text("date,temperature,rainfall\n" + "".join(rows))
    return {"temperature": path.name, "rainfall": path.name}


def test_a_rise_that_is_still_being_typed_in_is_a_rise(crowd, tmp_path, sample_seed):
    final = write_list(tmp_path / "list.csv", sample_seed, TODAY)
    found = fit(crowd(), out=tmp_path / "out", cases=tmp_path / "list.csv", seed=sample_seed)
    summary = found.summary
    band = found.bands["all"]
    assert summary["as_of"] == str(TODAY) and band["observed"][8] < band["observed"][6]
    assert summary["last_week"]["reproduction"] > 1 and summary["last_week"]["chance_above_1"] > 0.5
    assert band["pred"][7:9].sum() == approx(final[7:9].sum(), 0.3)
    assert summary["fitted"]["expected"] == approx(summary["fitted"]["observed"], 0.1)
    assert read_csv(tmp_path / "out/nowcast.csv")[-1]["date"] == summary["nowcast"]["date"]
    assert summary["nowcast"]["date"] == "2024-03-10"
    assert "last dots are still incomplete" in (tmp_path / "out/report.html").read_text("utf-8")
    assert read_csv(tmp_path / "out/outlook.csv")[-1]["date"] == "2024-05-05"


def test_whole_files_as_of_a_day_give_what_cut_files_give(crowd, tmp_path):
    results = []
    for last, options in (date(2024, 6, 1), {"as_of": TODAY}), (TODAY, {}):
        write_list(tmp_path / "list.csv", 0, last)
        path = crowd(weather=write_weather(tmp_path / "w.csv", last))
        out = tmp_path / str(last)
        fit(path, out=out, cases=tmp_path / "list.csv", **options)
        names = "fit.json", "fit.csv", "outlook.csv", "nowcast.csv", "reproduction.csv"
        results.append({name: (out / name).read_text("utf-8") for name in names})
        results[-1]["run"] = run(out / "fitted.yaml").summary["reported_cases"]
    assert results[0] == results[1]
    assert "rainfall is known up to 2024-03-13" in results[0]["fit.json"]


def test_with_no_drift_the_draws_have_no_factors_of_their_own(crowd, tmp_path):
    path = crowd(weather=write_weather(tmp_path / "w.csv", TODAY), fit={"drift": "off"})
    fit(path, out=tmp_path / "out", cases=write_totals(tmp_path / "c.csv", 20 + 5 * np.arange(9)))
    fitted = yaml.safe_load((tmp_path / "out/fitted.yaml").read_text("utf-8"))["fitted"]
    assert "draws" not in fitted


def test_later_rain_does_not_move_a_fit_with_until_and_the_page_owns_up_to_it(crowd, tmp_path):
    cases = write_totals(tmp_path / "c.csv", 20 + 5 * np.arange(14))
    found = []
    for later_rain in 1, 4:
        weather = write_weather(tmp_path / "w.csv", later_rain=later_rain)
        path = crowd(weather=weather, time={"start": "2024-01-04", "days": 126})
        found.append(fit(path, cases=cases, until="2024-03-09").summary)
    for name, dry in found[0]["parameters"].items():
        wet = found[1]["parameters"][name]
        assert (dry["best"], dry["upper_90"]) == (wet["best"], wet["upper_90"])
    assert "weather that came, which nobody knew on 2024-03-09" in " ".join(found[0]["notes"])


def test_weather_that_begins_after_the_as_of_date_is_refused(crowd, tmp_path):
    (tmp_path / "w.csv").write_text("date,temperature\n2024-04-01,25\n2024-04-02,25\n")
    cases = write_totals(tmp_path / "c.csv", [5] * 14)
    with pytest.raises(InputError, match="no temperature up to 2024-03-13, the as-of date"):
        fit(crowd(weather={"temperature": "w.csv"}), cases=cases, as_of=TODAY)


def test_a_fit_of_a_fit_is_a_fit_of_the_original(crowd, tmp_path):
    path = crowd(
        weather=write_weather(tmp_path / "w.csv"),
        parameters={"immunity": 0.3},
        outbreaks=[{"near": [1, 0.5], "people": 8, "radius": 3}],
        time={"start": SUNDAY, "days": 70, "step": 1},
        domain={"mesh": "strip.msh"},
    )
    cases = write_totals(tmp_path / "c.csv", 20 + 5 * np.arange(9))
    fit(path, out=tmp_path / "first", cases=cases, as_of="2024-02-12")
    assert "still incomplete" not in (tmp_path / "first/report.html").read_text("utf-8")
    again = fit(tmp_path / "first/fitted.yaml", cases=cases).summary
    assert again == fit(path, cases=cases).summary


def test_a_fit_of_an_earlier_releases_fit_says_what_it_lost():
    stored = ROOT / "tests/released/format_2"
    options = {"cases": stored / "cases.csv", "place": "Vale Claro"}
    again = fit(stored / "fit/fitted.yaml", **options).summary
    assert "fitted by an earlier release" in again["notes"].pop()
    assert again == fit(stored / "town.yaml", {"parameters": {}}, **options).summary


def test_nothing_typed_into_a_fitted_scenario_is_lost(crowd, tmp_path):
    plans = dict.fromkeys(["kept", "edited", "removed", "both"], CLEAN_UP)
    quick = {"fit": {"capacity": [0.5, 9], "drift": "off"}, "parameters": {"importation": 1e-5}}
    cases = write_totals(tmp_path / "c.csv", 20 + 5 * np.arange(6))
    out = tmp_path / "out"

    def refit(**changed):
        path = crowd(plans=plans | changed, **quick)
        notes = " ".join(fit(path, out=out, cases=cases).summary["notes"])
        stored = yaml.safe_load((out / "fitted.yaml").read_text("utf-8"))["plans"]
        return {name: plan["interventions"][0]["share"] for name, plan in stored.items()}, notes

    refit()
    assert "2024-02-17" in compare(out / "fitted.yaml", out=out).notes[0]
    data = yaml.safe_load((out / "fitted.yaml").read_text("utf-8"))
    del data["plans"]["removed"]
    data["plans"] |= dict.fromkeys(["edited", "both", "new"], CLEAN_UP | {"share": 0.5})
    data["plans"]["elsewhere"] = CLEAN_UP | {"regions": "north"}
    typed = "# Ask about the budget.\n" + yaml.safe_dump(data)
    (out / "fitted.yaml").write_text(typed, "utf-8")

    changed = dict.fromkeys(["kept", "both"], CLEAN_UP | {"share": 0.1})
    expected = {"kept": 0.1, "edited": 0.5, "both": 0.1, "both (edited)": 0.5, "new": 0.5}
    shares, notes = refit(**changed)
    assert shares == expected and "left out: elsewhere" in notes
    assert "kept as fitted-edited-1.yaml" in notes and "`msirv compare` are older" in notes
    shares, notes = refit(**changed)  # A week later, with no further edit.
    assert shares == expected and "kept as" not in notes

    (out / "fitted.yaml").write_text("plans: [unclosed")
    assert "cannot be read for its plans" in refit()[1]
    copies = [path.read_text("utf-8") for path in sorted(out.glob("fitted-edited-*"))]
    assert copies == [typed, "plans: [unclosed"]


def test_a_fresh_infodengue_file_is_fitted_to_its_last_week(crowd, tmp_path):
    rows = zip([100] * 7 + [60, 10], [100] * 9, strict=True)
    lines = (
        f"{SUNDAY + timedelta(weeks=k)},{202402 + k},{estimate},{count},2024-03-12"
        for k, (count, estimate) in enumerate(rows)
    )
    (tmp_path / "c.csv").write_text(
        "\n".join(["data_iniSE,SE,casos_est,casos,versao_modelo", *lines])
    )
    band = fit(crowd(), cases=tmp_path / "c.csv").bands["all"]
    assert band["observed"][-1] == 10 and band["pred"][-1] > 60
