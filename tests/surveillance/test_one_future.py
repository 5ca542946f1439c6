"""All the files and pages of one as-of date give the same figure for the same thing."""

import json
import re
from datetime import date
from typing import NamedTuple

import numpy as np
import pytest
import yaml
from conftest import read_csv
from pytest import approx
from test_bulletin import write_town

from msirv_fenicsx import bulletin, forecast

pytestmark = pytest.mark.xdist_group("one future")
AS_OF = date(2024, 2, 7)
RISE = 20, 24, 35, 41, 60, 66, 90, 118, 90, 12
BAND = "pred", "lower_90", "upper_90"
PLAN = {"kind": "container_removal", "start": "2024-02-12", "share": 0.3}


class Made(NamedTuple):
    folder: object
    cases: object
    pooled: bool


@pytest.fixture(scope="module", params=[True, False], ids=["pooled", "the fit's own"])
def made(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("one")
    keys = {"plans": {"clean-up": PLAN}, "pooled_forecast": request.param}
    town = write_town(root / "town.yaml", RISE, **keys)
    bulletin([town], out=root / "out", as_of=AS_OF, fresh=True)
    return Made(root / "out/town", town.with_suffix(".csv"), request.param)


def weeks_of(*paths):
    rows = [row for path in paths for row in read_csv(path) if row.get("region", "all") == "all"]
    return {row["date"]: [float(row[name]) for name in BAND] for row in rows}


def fitted_weeks(made):
    return weeks_of(made.folder / "fit/fit.csv", made.folder / "fit/outlook.csv")


def text_of(path):
    return re.sub(r"<[^>]*>", " ", path.read_text("utf-8"))


def test_a_week_to_come_has_one_forecast(made):
    of_bulletin = weeks_of(made.folder / "forecast.csv")
    assert len(of_bulletin) == 4 and of_bulletin.items() <= fitted_weeks(made).items()
    kept = json.loads((made.folder / "bulletin.json").read_text())["editions"][-1]["forecast"]
    assert [week["median"] for week in kept.values()] == [x[0] for x in of_bulletin.values()]
    if made.pooled:
        alone = forecast(made.cases, as_of=AS_OF, fresh=True, weeks=10)
        bands = np.transpose([alone.median, alone.lower[90], alone.upper[90]]).tolist()
        assert dict(zip(map(str, alone.dates), bands, strict=True)).items() <= (
            fitted_weeks(made).items()
        )


def test_an_incomplete_week_has_one_nowcast(made):
    nowcast = weeks_of(made.folder / "nowcast.csv")
    assert nowcast == weeks_of(made.folder / "fit/nowcast.csv")
    for week in "2024-01-28", "2024-02-04":
        assert fitted_weeks(made)[week] == nowcast[week]


def test_the_regions_add_up_to_the_town(made):
    rows = read_csv(made.folder / "fit/outlook.csv")
    preds = np.reshape([float(row["pred"]) for row in rows], (-1, 3))
    assert preds[:, :2].sum(axis=1) == approx(preds[:, 2], rel=1e-4)


def test_the_season_has_one_total(made):
    to_come = json.loads((made.folder / "fit/fit.json").read_text())["outlook"]["cases_to_come"]
    nothing, plan = read_csv(made.folder / "plans/comparison.csv")
    for end, suffix in ("median", ""), ("lower_90", "_lower_90"), ("upper_90", "_upper_90"):
        assert float(nothing[f"cases_to_come{suffix}"]) == approx(to_come[end])
        assert float(plan[f"cases_to_come{suffix}"]) < to_come[end]
    (row,) = read_csv(made.folder.parent / "bulletins.csv")
    assert int(row["cases_to_come"]) == to_come["median"]
    for page in "report.html", "fit/report.html", "plans/report.html":
        assert f"{to_come['median']:,.0f}" in text_of(made.folder / page)


def test_the_equations_follow_the_paths(made):
    to_come = yaml.safe_load((made.folder / "fit/fitted.yaml").read_text())["fitted"][
        "cases_to_come"
    ]
    assert to_come["by_equations"] == approx(to_come["median"], rel=0.15)


def test_relative_risk_has_one_meaning(made):
    assert "Relative risk" in text_of(made.folder / "fit/report.html")
    assert "Relative risk" not in text_of(made.folder / "report.html")
