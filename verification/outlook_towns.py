"""How well does a fit see the rest of the season?

    python verification/outlook_towns.py DATA CACHE [reported|tuning]

Large towns of São Paulo, Minas Gerais and Goiás are fitted from October, on a file that ends in
December, January or March, and scored up to July. The data have no outline or weather for them, so
each is a square under Seropédica's monthly temperatures. Fits that CACHE holds are not made again.
"""

import json
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml
from brazil import Brazil, read_brazil
from seasons import Floats, interval_score, persistence, read_csv
from shapely import Point, to_geojson

from msirv_fenicsx import fit

STATES = "SP", "MG", "GO"
FEWEST_PEOPLE = 100_000
TEMPERATURES = [26.9, 26.9, 25.8, 23.9, 21.9, 20.5, 20.2, 20.8, 22.3, 23.3, 23.8, 25.6]
WEEKS = 40
CUTS = 12, 17, 22
REPORTED_TOWNS = 12
TUNING_TOWNS = 8


class Cut(NamedTuple):
    """A town's season, as of a day."""

    folder: Path
    start: date
    known: Floats
    """From 2015 on."""
    seen: int
    """Those of the known weeks that are the season's."""
    to_come: Floats


class Score(NamedTuple):
    """Of the weeks to come. `total` is a factor."""

    wis: float
    total: float
    band: float
    inside: float


def seasons(brazil: Brazil, half: str) -> list[tuple[int, int]]:
    """As (town, year). The reported towns are those that the first weights were not trained on."""
    known = np.isfinite(brazil.history.cases).all(axis=0)
    large = known & np.isin(brazil.states, STATES) & (brazil.people > FEWEST_PEOPLE)
    by_size = [town for town in np.argsort(-brazil.people).tolist() if large[town]]
    left_out = [town for town in by_size if brazil.left_out[town]]
    if half == "reported":
        return [*product(left_out[:REPORTED_TOWNS], (2023, 2024))]
    others = [town for town in by_size if int(brazil.codes[town]) % 7 == 1][:TUNING_TOWNS]
    return [*product(others, (2023, 2024)), *product(left_out[REPORTED_TOWNS:], (2021, 2022))]


def cuts(brazil: Brazil, half: str, cache: Path) -> Iterator[Cut]:
    """Each with the files that a user would have had."""
    history = brazil.history
    for (town, year), seen in product(seasons(brazil, half), CUTS):
        first = history.week_of(date(year - 1, 10, 7))
        known, to_come = np.split(history.cases[: first + WEEKS, town], [first + seen])
        folder = cache / half / f"{brazil.codes[town]}-{year}-{seen}"
        folder.mkdir(parents=True, exist_ok=True)
        rows = (f"{history.sunday(week)},{cases:.0f}\n" for week, cases in enumerate(known))
        (folder / "cases.csv").write_text("date,cases\n" + "".join(rows))
        square = Point(brazil.points[town]).buffer(0.05).envelope
        (folder / "town.geojson").write_text(to_geojson(square))
        scenario = {
            "model": "host_vector",
            "mosquito_movement": "follow_people",
            "time": {"start": history.sunday(first), "days": 7 * WEEKS},
            "domain": {"boundary": "town.geojson", "mesh_size": 4},
            "regions": {"town": {"population": int(brazil.people[town])}},
            "weather": {"temperature": TEMPERATURES},
            "output": {"figures": False},
        }
        (folder / "town.yaml").write_text(yaml.safe_dump(scenario))
        yield Cut(folder, history.sunday(first), known, seen, to_come)


def fitted(cut: Cut) -> Path:
    """The folder of its fit."""
    out = cut.folder / "fit"
    if not (out / "outlook.csv").exists():
        fit(cut.folder / "town.yaml", out=out, cases=cut.folder / "cases.csv")
    return out


def _band(folder: Path) -> Floats:
    rows = read_csv(folder / "outlook.csv")
    return np.array([[float(row[end]) for row in rows] for end in ("lower_90", "pred", "upper_90")])


def _factor(one: Floats, other: Floats) -> float:
    return float(np.exp(abs(np.log1p(one.sum()) - np.log1p(other.sum()))))


def score(cut: Cut, band: Floats) -> Score:
    """A band's top over its bottom is that of its median week, with one case added to each."""
    low, median, high = band
    baseline = interval_score(cut.to_come, *persistence(cut.known, len(cut.to_come)))
    return Score(
        wis=interval_score(cut.to_come, low, median, high) / baseline,
        total=_factor(median, cut.to_come),
        band=float(np.median((high + 1) / (low + 1))),
        inside=float(np.mean((low <= cut.to_come) & (cut.to_come <= high))),
    )


def answers_held(cut: Cut, folder: Path) -> dict[str, float]:
    """Whether each interval holds what came; and the chances' squared errors, Brier's score."""
    outlook = json.loads((folder / "fit.json").read_text())["outlook"]
    season = np.r_[cut.known[-cut.seen :], cut.to_come]
    came = {
        "cases_to_come": cut.to_come.sum() + season[cut.seen - 1] / 7,
        "peak_week": str(cut.start + timedelta(weeks=int(season.argmax()))),
        "peak_cases": season.max(),
    }
    found = {
        f"{name} held": outlook[name]["lower_90"] <= value <= outlook[name]["upper_90"]
        for name, value in came.items()
    }
    found["cases_to_come off by"] = _factor(
        np.array(outlook["cases_to_come"]["median"]), np.array(came["cases_to_come"])
    )
    happened = {
        "chance_peak_passed": season.argmax() < cut.seen,
        "chance_above_worst": season.sum() > outlook["worst_season"]["cases"],
    }
    for name, event in happened.items():
        found[f"{name}, mean"] = outlook[name]
        found[f"{name}, happened"] = event
        found[f"{name}, Brier"] = (outlook[name] - event) ** 2
    return found


def _line(name: str, scores: list[Score]) -> str:
    wis, total, band, inside = np.transpose(scores)
    return (
        f"{name:<16} WIS over persistence {np.exp(np.log(wis).mean()):.3f}; total off by "
        f"{np.median(total):.2f}; top over bottom {np.median(band):.0f}; {inside.mean():.0%} "
        "inside"
    )


def main(data: str, cache: str, half: str = "reported") -> None:
    """Print the figures, in all and by year."""
    scores: dict[str, list[Score]] = {}
    held = []
    for cut in cuts(read_brazil(Path(data)), half, Path(cache)):
        for name in "in all", str(cut.start.year + 1):
            scores.setdefault(name, []).append(score(cut, _band(fitted(cut))))
        held.append(answers_held(cut, fitted(cut)))
    print(*(_line(name, scores[name]) for name in sorted(scores)), sep="\n")
    for name in held[0]:
        average = np.median if name.endswith("off by") else np.mean
        print(f"{name}: {average([row[name] for row in held]):.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
