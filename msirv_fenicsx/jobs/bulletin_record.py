"""A disease's cases as a bulletin takes them: what it refuses, and what it warns of."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from ..data.notes import Kind, Note, for_the_reader, kind_of
from ..errors import InputError, listed
from ..inference.observations import LEAST_COMPLETE
from ..language import tr
from ..place.own_cases import Municipalities, Reading, own_cases
from ..place.town import Town
from ..text import PER
from ..weekly.record import Record, record_from

STALE_WEEKS = 4  # With no count of so many last weeks, a fit would plan for the past,
LOST_WEEKS = 8  # and with none of so many, even the level would be a guess.
OLD_DAYS = 7  # Files that end so long before the as-of date get a warning.
MOST_INCIDENCE = 25_000  # In two weeks, for each PER residents. An assumed bound.


def checked_record(
    readings: Sequence[Reading], on_map: Municipalities, town: Town, fresh: bool, seed: int
) -> Record:
    """As `forecast` reads one file, or as `fit` joins several."""
    tables = [reading.table for reading in readings]
    cases = own_cases(readings, on_map)
    record = record_from(tables, cases, fresh, seed)
    files = [table.path for table in tables]
    fortnight = np.nansum(cases.total[-2:])
    if fortnight > MOST_INCIDENCE / PER * town.people.sum():
        raise InputError(
            f"{listed(files)}: its last two weeks have {fortnight:,.0f} cases, and the town has "
            f"{town.people.sum():,.0f} people. Check the population, and that the cases are only "
            "this town's."
        )
    if len(record.history) < 2:
        raise InputError(f"{listed(files)}: a level needs two weeks of cases. Add earlier ones.")
    if (unseen := unseen_weeks(record)) >= LOST_WEEKS:
        raise InputError(
            f"{listed(files)}: it shows nothing of the {unseen} weeks up to "
            f"{record.nowcast.as_of}. Bring a newer file, or give an earlier --as-of."
        )
    return record


def unseen_weeks(record: Record) -> int:
    """How many of the last weeks have no count to speak of."""
    seen = record.nowcast.completeness[::-1] >= LEAST_COMPLETE
    return int(np.argmax([*seen, True]))


def alerts_of(record: Record, is_dated: bool) -> list[str]:
    """What may make even the level wrong. `is_dated` says that the user gave the as-of date."""
    now = record.nowcast
    alerts = [*record.cases.warnings]
    # The notes on whole weeks all say why they may not be whole.
    alerts += [note for note in now.notes if now.whole or kind_of(note) is Kind.MAY_BE_FRESH]
    if (unseen := unseen_weeks(record)) >= STALE_WEEKS:
        text = tr(
            "The case file shows nothing of the last {n} weeks, so these figures carry on an "
            "earlier trend. Bring a newer file.",
            n=unseen,
        )
        alerts.append(for_the_reader(text))
    elif (now.as_of - now.last_day).days >= OLD_DAYS:
        text = tr(
            "The cases end on {date}. Later days are estimated from the trend. Bring a newer file.",
            date=now.last_day,
        )
        alerts.append(for_the_reader(text))
    elif not is_dated and date.today() - now.as_of >= timedelta(weeks=STALE_WEEKS):
        text = tr(
            "The case file ends on {date}, so this is no bulletin of today. Bring a newer file.",
            date=now.as_of,
        )
        alerts.append(for_the_reader(text))
    return alerts


def shared_cases_alert() -> Note:
    """For a town whose cases another town's scenario reads too."""
    text = tr(
        "A scenario of another town reads these same cases. Give each town its own file, or "
        "state its `place` under `cases`."
    )
    return Note(text, plain=tr("These cases may be those of another town."))
