"""InfoDengue: a municipality's notified cases by week."""

import csv
import re
from collections.abc import Set
from datetime import date, timedelta

from epiweeks import Week

from .client import RECENT_DAYS, SETTLED_DAYS, Empty, Fetched, fetch
from .ibge import Municipality

ADDRESS = "https://info.dengue.mat.br/api/alertcity"
CREDIT = (
    "InfoDengue (Fiocruz, FGV); Codeço et al. 2018, doi:10.1016/j.respe.2018.05.408",
    "https://info.dengue.mat.br",
)
YEARS_BEFORE = 10  # They tell what a usual season is, and train the forecast.
REWRITTEN = timedelta(weeks=70)  # It goes on correcting a week for so long.
_COUNT = re.compile(r"[0-9]+(\.0*)?")


def counted_weeks(table: bytes) -> set[str]:
    """The weeks of its CSV that have a count, as YYYYWW."""
    rows = csv.DictReader(table.decode("utf-8-sig", "replace").splitlines(), restval="")
    if not {"SE", "casos"} <= set(rows.fieldnames or ()):
        raise ValueError("it lacks the columns SE and casos")
    return {row["SE"] for row in rows if _COUNT.fullmatch(row["casos"])}


def cases(
    town: Municipality, disease: str, first: date, last: date, required: Set[str] = frozenset()
) -> Fetched[bytes]:
    """Its own CSV, from some years before `first` to the week of `last`.

    A reply is of no use if it has no count for one of the `required` weeks.
    """
    begin = Week.fromdate(first)
    end = Week.fromdate(min(last, date.today()))

    def checked(body: bytes) -> bytes:
        text = body.decode("utf-8-sig", "replace")
        if "error_message" in text[:200]:  # Under HTTP 200.
            raise ValueError(text.strip())
        weeks = counted_weeks(body)
        if lost := required - weeks:
            raise ValueError(f"it lacks {len(lost)} count(s) of the file, from week {min(lost)}")
        if not any(begin.cdcformat() <= week <= end.cdcformat() for week in weeks):
            lack = f"it has no week of {disease} from {first} to {last}"
            has_rows = len(text.strip().splitlines()) > 1
            raise ValueError(lack) if has_rows and not weeks else Empty(lack)
        return body

    query = {
        "geocode": town.code,
        "disease": disease,
        "format": "csv",
        "ew_start": 1,
        "ew_end": end.week,
        "ey_start": begin.year - YEARS_BEFORE,
        "ey_end": end.year,
    }
    keep = RECENT_DAYS if last + REWRITTEN > date.today() else SETTLED_DAYS
    return fetch("InfoDengue", ADDRESS, query, checked, keep)
