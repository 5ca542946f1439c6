"""Do a bulletin's beds, its ranking and its chikungunya forecasts hold on Recife, as of past days?

    python verification/bulletin_recife.py DATA

DATA holds `recife/`. No setting was chosen on these figures. It exits 1 if a baseline ranks or
forecasts the cases better, or if the intervals of admissions or beds hold under 80% of the weeks.
"""

import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from msirv_fenicsx import backtest
from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.cli.console import say, table
from msirv_fenicsx.data.cases import Choices, read_cases
from msirv_fenicsx.data.cases.neighbourhoods import split_by_region
from msirv_fenicsx.data.cases.patients import Patients
from msirv_fenicsx.data.places.population import read_population
from msirv_fenicsx.gis.features import read_features
from msirv_fenicsx.scenario.bulletin import USUAL_STAY, BulletinKeys
from msirv_fenicsx.scenario.crews import USUAL_RESIDENTS
from msirv_fenicsx.weekly.forecasting.predictions import draw_paths
from msirv_fenicsx.weekly.hospital import hospital_outlook
from msirv_fenicsx.weekly.priorities import ranked, shared_by_risk
from msirv_fenicsx.weekly.quantiles import with_interval
from msirv_fenicsx.weekly.record import record_of

AHEAD = 4
NAMED = 5
LEAST_HELD = 0.8
SATURDAYS = [date(2021, 3, 6) + timedelta(weeks=k) for k in range(0, 90, 2)]


def admissions_in(patients: Patients, sundays: list[date]) -> Floats:
    """Of the counted cases. One with no possible date of admission counts in its onset's week."""
    days = np.where(patients.admission >= patients.onset, patients.admission, patients.onset)
    weeks = days[patients.admitted & patients.counted] // 7
    return np.array([(weeks == sunday.toordinal() // 7).sum() for sunday in sundays], float)


def beds_at(patients: Patients, sundays: list[date], rng: np.random.Generator) -> Floats:
    """At each week's end, from the real admissions. The list has no stays, so these are drawn."""
    days = np.where(patients.admission >= patients.onset, patients.admission, patients.onset)
    came = days[patients.admitted & patients.counted].astype(float)
    came += rng.uniform(0, 7, len(came))  # The list dates each by its week.
    left = came + rng.exponential(USUAL_STAY, len(came))
    ends = [sunday.toordinal() + 7 for sunday in sundays]
    return np.array([((came < end) & (left > end)).sum() for end in ends], float)


def hospital(data: Path) -> bool:
    """Against the mean of the last four weeks' admissions, as known on the day."""
    path = data / "recife/lists/dengue_outcomes_2021-2022.csv.gz"
    final = read_cases(path, Choices(patients=True)).patients
    assert final
    rng = np.random.default_rng(0)
    scores = []
    for day in SATURDAYS:
        record = record_of(read_cases(path, Choices(as_of=day, patients=True)))
        known = record.cases.patients
        assert known
        paths = draw_paths(record, AHEAD, 0).paths
        made = hospital_outlook(
            known, record.history, paths, day, weeks=AHEAD, stay=USUAL_STAY, seed=0
        )
        assert made
        came = admissions_in(final, made.sundays)
        beds = beds_at(final, made.sundays, rng)
        past = [sunday - timedelta(weeks=AHEAD) for sunday in made.sundays]
        low, median, high = with_interval(made.admissions)
        fewest, _, most = with_interval(made.beds)
        errors = abs(median - came), abs(admissions_in(known, past).mean() - came)
        held = (low <= came) & (came <= high), (fewest <= beds) & (beds <= most)
        scores.append([came, *errors, *held])
    means = np.mean(scores, axis=(0, 2))
    header = ["admissions a week", "error", "baseline's", "in 90%", "beds in 90%"]
    table(header, [[f"{mean:.2f}" for mean in means]])
    return bool(min(means[3:]) >= LEAST_HELD)


def ranking(data: Path) -> bool:
    """The five regions that each rule names, with no fit, against the next four weeks' cases."""
    path = data / "recife/lists/dengue_2021-2022.csv.gz"
    names = read_features(data / "recife/bairros.geojson").column("nome_bairro")
    census, _ = read_population(data / "recife/census_2022.csv", names, column="v0001")
    people = np.array([census[name] for name in names])
    a_day = BulletinKeys().premises_a_day * USUAL_RESIDENTS
    final = read_cases(path)
    final_counts = np.nan_to_num(split_by_region(final, names).counts)
    found: dict[str, list[tuple[float, ...]]] = {}
    held = []
    for day in SATURDAYS:
        record = record_of(read_cases(path, Choices(as_of=day)))
        split = split_by_region(record.cases, names)
        totals = draw_paths(record, AHEAD, 0).paths.totals[:, -AHEAD:]
        to_come = shared_by_risk(totals, split.counts, people, split.matched_share, 0)
        first = final.weeks.index(record.history.last) + 1
        came = final_counts[first : first + AHEAD].sum(axis=0)
        low, _, high = with_interval(to_come)
        held += ((low <= came) & (came <= high))[np.isfinite(low)].tolist()
        orders = {
            "a crew's day": ranked(to_come, people, a_day),
            "expected incidence": np.argsort(-to_come.mean(axis=0) / people),
            "recent incidence": np.argsort(-np.nansum(split.counts[-AHEAD:], axis=0) / people),
            "recent cases": np.argsort(-np.nansum(split.counts[-AHEAD:], axis=0)),
        }
        for rule, order in orders.items():
            named = order[:NAMED]
            reached = came[named] * np.minimum(1, a_day / people[named])
            found.setdefault(rule, []).append((reached.sum(), came[named].sum(), came.sum()))
    sums = {rule: np.sum(rows, axis=0) for rule, rows in found.items()}
    rows = [
        [rule, f"{reached / NAMED / len(SATURDAYS):.2f}", f"{inside / everywhere:.1%}"]
        for rule, (reached, inside, everywhere) in sums.items()
    ]
    table(["ranked by", "cases within a crew's day", "of the town's cases"], rows)
    say(f"The regions' 90% intervals held {np.mean(held):.0%} of their counts.")
    return max(sums, key=lambda rule: sums[rule][0]) == "a crew's day"


def chikungunya(data: Path) -> bool:
    """From every week that the pooled networks had not seen, against persistence."""
    found = backtest(data / "recife/weekly_2013-2022.csv", "2021-01-01", column="chikungunya")
    overall = {score.method: score for score in found.scores if not score.horizon}
    rows = [
        [method, str(score.count), f"{score.wis:.1f}", f"{score.coverage[90]:.0%}"]
        for method, score in overall.items()
    ]
    table(["chikungunya", "forecasts", "WIS", "in 90%"], rows)
    return overall["ensemble"].wis < overall["persistence"].wis


if __name__ == "__main__":
    sys.exit(not all([study(Path(sys.argv[1])) for study in (hospital, ranking, chikungunya)]))
