"""Who is ill, the beds to come, the Ministry's stage, and the ranking of regions."""

import csv
import gzip
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from msirv_fenicsx.data.cases import Cases, Choices, read_cases
from msirv_fenicsx.data.cases.patients import NO_AGE, age_in_years
from msirv_fenicsx.scenario.bulletin import Thresholds
from msirv_fenicsx.weekly.hospital import hospital_outlook
from msirv_fenicsx.weekly.paths import Paths
from msirv_fenicsx.weekly.priorities import ranked
from msirv_fenicsx.weekly.profile import SMALL_COUNT, profiles, without_small_counts
from msirv_fenicsx.weekly.record import record_of
from msirv_fenicsx.weekly.stage import staging

SUNDAY = date(2024, 6, 2)
SATURDAY = SUNDAY + timedelta(6)


def listed(tmp_path, header, weekly, weeks=12, as_of=SATURDAY, more=()):
    """A list with these rows on each of the last Saturdays, and `more` on the last."""
    days = [SATURDAY - timedelta(weeks=back) for back in range(weeks)]
    rows = [f"{day},{cells}" for day in days for cells in weekly]
    rows += [f"{SATURDAY},{cells}" for cells in more]
    (tmp_path / "list.csv").write_text("\n".join([f"DT_SIN_PRI,{header}", *rows]), "utf-8")
    return read_cases(tmp_path / "list.csv", Choices(as_of=as_of, patients=True))


def coming(*courses):
    return Paths(SUNDAY + timedelta(7), np.array(courses, float)[..., None])


@pytest.mark.parametrize(
    ("cell", "years"),
    {"4025": 25, "4.025": 25, "4025.0": 25, "3011": 0, "2020": 0, "67": 67, "4999": NO_AGE}.items(),
)
def test_an_age(cell, years):
    assert age_in_years(cell) == years


@pytest.mark.parametrize("as_of", ["2021-07-10", "2022-07-09"])
def test_recifes_year_so_far_is_what_its_rows_add_up_to(shared, as_of):
    path = shared / "recife/lists/dengue_outcomes_2021-2022.csv.gz"
    with gzip.open(path, "rt") as file:
        first = {"2021": "2021-01-03", "2022": "2022-01-02"}[as_of[:4]]
        rows = [row for row in csv.DictReader(file) if first <= row["DT_SIN_PRI"] <= as_of]
    classes = [row["CLASSI_FIN"] if row["DT_ENCERRA"] <= as_of else "" for row in rows]
    probable = [row for row, code in zip(rows, classes, strict=True) if code != "5"]
    day = date.fromisoformat(as_of)
    patients = read_cases(path, Choices(as_of=day, patients=True)).patients
    year = profiles(patients, "dengue", day)[0]
    assert year.classes == {
        "notified": len(rows),
        "probable": len(probable),
        "confirmed": sum(map(classes.count, ["10", "11", "12"])),
        "open": classes.count(""),
        "inconclusive": classes.count("8"),
        "discarded": classes.count("5"),
    }
    assert year.outcomes["warning_signs"] == classes.count("11")
    admitted = [row for row in probable if row["HOSPITALIZ"] == "1" and row["DT_INTERNA"] <= as_of]
    assert year.outcomes["admitted"] == len(admitted)
    assert year.ages[1] == sum(row["NU_IDADE_N"] == "4005" for row in probable)


def test_a_list_that_is_dated_by_its_sundays_has_whole_weeks(tmp_path):
    rows = [str(SUNDAY - timedelta(weeks=back)) for back in range(10) for _ in range(30)]
    (tmp_path / "list.csv").write_text("\n".join(["DT_SIN_PRI", *rows]))
    now = record_of(read_cases(tmp_path / "list.csv", Choices(as_of=SATURDAY))).nowcast
    assert now.whole and now.quantiles[-1, 0] == 30


def test_only_a_bulletin_keeps_the_patients_columns(tmp_path):
    listed(tmp_path, "NU_IDADE_N,EVOLUCAO", ["4030,1"])
    cases = read_cases(tmp_path / "list.csv")
    assert cases.patients is None and "age" not in cases.receipts[0].roles


def test_a_few_cases_have_no_ages_and_no_outcomes(tmp_path):
    cases = listed(tmp_path, "NU_IDADE_N,EVOLUCAO", ["4030,1"], more=["4091,2"])
    (year,) = profiles(cases.patients, "dengue", SATURDAY)
    assert year.classes == {"notified": 13}
    assert np.isnan([*year.ages, *year.outcomes.values()]).all()
    judged = staging(record_of(cases), coming([1] * 4), Thresholds(), 4)
    assert judged.stage is None and not any(one.share for one in judged.criteria)


@given(st.lists(st.integers(0, 30), min_size=8, max_size=8).filter(lambda ages: sum(ages) >= 20))
def test_no_small_age_group_shows_or_follows_from_the_total(ages):
    shown = without_small_counts(np.array(ages, float))
    assert not ((shown > 0) & (shown < SMALL_COUNT)).any()
    rest = sum(ages) - np.nansum(shown)
    assert rest == 0 or (rest >= SMALL_COUNT and np.isnan(shown).sum() > 1)


def test_words_that_are_not_understood_are_a_warning(tmp_path):
    cases = listed(tmp_path, "HOSPITALIZ", ["Sim", "Não", "talvez"])
    assert cases.patients.admitted.sum() == 12 and "talvez" in cases.warnings[0]


@pytest.mark.parametrize("stay", [2, 4, 15])
def test_steady_cases_fill_the_beds_of_littles_law(tmp_path, stay, sample_seed):
    cases = listed(tmp_path, "HOSPITALIZ", ["1"] * 70 + ["2"] * 280, weeks=20)
    paths = coming(*[[350] * 4] * 4000)
    history = record_of(cases).history
    found = hospital_outlook(
        cases.patients, history, paths, SATURDAY, weeks=4, stay=stay, seed=sample_seed
    )
    assert np.median(found.admissions, axis=0) == pytest.approx([70] * 4, rel=0.06)
    assert np.median(found.beds, axis=0) == pytest.approx([10 * stay] * 4, rel=0.08)


def weekly(last_weeks):
    """Five earlier years of 30, 40, 50, 60 and 70 a week, which have the quartiles 40 and 60."""
    years = np.repeat([70.0, 60, 50, 40, 30], 52)
    total = np.r_[[70.0] * 3, years[: 26 + 4 * 52 + 20], [30] * (26 - len(last_weeks)), last_weeks]
    weeks = tuple(SUNDAY - timedelta(weeks=back) for back in reversed(range(len(total))))
    return record_of(Cases(weeks, (), np.zeros((len(total), 0)), total, SATURDAY))


@pytest.mark.parametrize(
    ("last_weeks", "stage"),
    [
        ([99, 99, 99], "normalidade"),
        ([55, 55, 99, 99], "mobilizacao"),
        ([70, 80, 90, 99], "alerta"),
        ([70, 70, 70, 70, 99, 99, 80, 80], "alerta"),
        ([70, 70, 70, 70, 80, 80, 99, 99], "epidemia"),
    ],
)
def test_the_stage_by_incidence(last_weeks, stage):
    assert staging(weekly(last_weeks), coming([0] * 4), Thresholds(), 4).stage == stage


def test_the_chance_of_the_next_stage_is_the_share_of_paths_that_reach_it():
    paths = coming([99, 99, 0, 0], [99, 0, 99, 99], [55, 55, 55, 55], [0, 99, 99, 99])
    judged = staging(weekly([55, 55, 99, 99]), paths, Thresholds(), 4)
    assert (judged.stage, judged.chance_of_next) == ("mobilizacao", 0.25)


@pytest.mark.parametrize(
    ("more", "keys", "name", "reached"),
    [
        (["11,1,,"] * 12, {}, "severe", 0),
        (["11,1,,"] * 13, {}, "severe", 2),
        (["12,1,,"] * 25, {}, "severe", 3),
        (["12,1,,"] * 25, {"severe": (0.03, 0.04)}, "severe", 0),
        (["10,2,,"], {}, "deaths", 3),
        (["5,2,,", "10,3,,"], {}, "deaths", 0),
        (["11,1,,"] * 24 + ["12,2,,"], {}, "deaths_of_severe", 2),
        (["10,4,,"] * 13, {}, "deaths_investigated", 2),
        (["10,1,1,"] * 7 + ["5,1,2,"] * 13, {}, "positive_tests", 2),
        (["10,1,1,"], {}, "positive_tests", None),
        (["10,1,,3"], {"window": 1}, "serotype", 1),
        (["10,1,,3"] * 5, {"window": 1}, "serotype", 3),
    ],
)
def test_the_other_criteria(tmp_path, more, keys, name, reached):
    header = "CLASSI_FIN,EVOLUCAO,RESUL_NS1,SOROTIPO"
    cases = listed(tmp_path, header, ["10,1,,"] * 99 + ["10,1,,1"], more=more)
    judged = staging(record_of(cases), coming([0] * 4), Thresholds(**keys), 4)
    assert {one.name: one.reached for one in judged.criteria}[name] == reached


def test_a_hamlet_and_an_unsure_place_do_not_lead():
    people = np.array([500.0, 20_000, 20_000, 20_000, 0])
    to_come = np.array([[4, 40, 0, 30, 0], [6, 44, 90, 30, 0]] * 50, float)
    assert ranked(to_come, people, 5000).tolist() == [1, 3, 0, 2]
