"""The nowcast of a case file: the regimes that its kind allows, the final counts, and notes."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.special import pdtr

from ...arrays import Floats, Ints
from ...data.cases import Cases
from ...data.notes import Kind, Note, for_the_reader
from ...language import tr
from ...store.folder import write_columns
from ..quantiles import NAMES, quantiles_of
from . import regimes
from .backlog import without_backlog
from .completeness import SATURDAY, WEEKS, Delays, Regime
from .finals import expected_season, final_counts
from .probable import as_notified, remaining
from .usual import usual_season

FEWEST_WEEKS = 3
COMPLETE = 0.97  # The share from which a week is no longer listed as incomplete.
LONGEST_STALL = 52  # Weeks. A longer run of zeros is believed.
FRESH_DAYS = 21  # A file that ends so shortly before its export, or today, is a fresh one.
SETTLED_DAYS = 84  # InfoDengue's weeks hardly change after this age.
# A last week falls implausibly if it has under FALL of each of the two before, and chance would
# hardly give so few from SLOWING of them.
FALL = 0.5
SLOWING = 0.7
FALL_P_VALUE = 0.01


@dataclass(frozen=True, eq=False)
class Nowcast:
    """A town's incomplete weeks, at least the last three, up to the one that holds `as_of`."""

    as_of: date
    last_day: date
    """The last that the files' counts reach. It is `as_of`, or earlier."""
    weeks: tuple[date, ...]
    """Their Sundays."""
    reported: Floats
    """The cases so far. NaN is a week that the file does not give."""
    draws: Floats
    """The final counts, by draw and week."""
    completeness: Floats
    """The share of each final count that is expected to be reported so far, days to come included.

    It comes from the delays. The counts' course only says which regime of them holds, such as a
    stalled feed. It is 1 for a whole week, and 0 for one that is not given.
    """
    completeness_spread: Floats
    """The standard deviation of that share's logarithm, as if the share were lognormal."""
    excess: Floats
    """Of probable cases, the factor by which the open ones that will be discarded swell a count.

    Its uncertainty is within `completeness_spread`. For other counts it is 1.
    """
    notes: tuple[str, ...] = ()

    @cached_property
    def quantiles(self) -> Floats:
        """Of the final counts in whole cases, by week and LEVELS."""
        return quantiles_of(self.draws).T

    @property
    def whole(self) -> bool:
        """Whether the file reaches the as-of week, and every count is taken as it stands."""
        given = np.isfinite(self.reported)
        return bool(
            given[-1] and (self.completeness[given] == 1).all() and (self.excess == 1).all()
        )

    @property
    def whole_until(self) -> date:
        """The Sunday of the first week whose count is incomplete, or else of the week to come."""
        unsettled = np.isfinite(self.reported) & _unsettled(self.completeness, self.excess)
        return self.weeks[0] + timedelta(weeks=int(np.argmax([*unsettled, True])))

    def write(self, folder: Path, name: str = "nowcast.csv") -> None:
        """Save as a table."""
        quantiles = dict(zip(NAMES, self.quantiles.T, strict=True))
        columns = {"date": self.weeks, "reported": self.reported, **quantiles}
        write_columns(folder / name, columns)


def nowcast(cases: Cases, fresh: bool = False, seed: int = 0) -> Nowcast:
    """What the town's last weeks will come to. Some week of `cases` must have a total.

    `fresh` says that counts which tell nothing of their delay are still being typed in.
    """
    rng = np.random.default_rng(seed)
    notified = as_notified(cases) if cases.investigations else cases
    all_ages = np.arange((cases.as_of - cases.weeks[0]).days, -1, -7)
    series = _to_length(notified.total, len(all_ages))
    not_given = len(series) - 1 - _last_given(series)
    in_view = WEEKS + max(regimes.empty_weeks(series[-LONGEST_STALL:]), not_given)
    ages = all_ages[-in_view:]
    sundays = [cases.as_of - timedelta(int(age)) for age in ages]

    delays, notes = _delays_to_as_of(notified, fresh, ages, series[-in_view:])
    season = expected_season(series, usual_season(cases.as_of, ages))
    finals = final_counts(series, season, delays, rng)
    notes += _notes_on_silence(sundays, series[-in_view:], delays.regimes, finals.chances)
    reported = _to_length(cases.total, len(all_ages))[-in_view:]
    given = np.isfinite(reported)
    mean_share = finals.shares.mean(axis=0)
    completeness = (given * mean_share).round(6)
    spread = given * np.sqrt(np.log1p(finals.shares.var(axis=0) / mean_share**2))

    draws = finals.draws
    excess = np.ones_like(completeness)
    if cases.investigations:
        draws = remaining(cases.investigations, sundays[0], cases.last_day, draws, rng)
        by_draw = _excess(reported, series[-in_view:], draws, finals.draws)
        excess = np.exp(np.log(by_draw).mean(axis=0))
        spread = np.hypot(spread, np.log(by_draw).std(axis=0))
        notes.append(for_the_reader(_note_on_open_cases()))

    unsettled = given & _unsettled(completeness, excess)
    unsettled[-max(FEWEST_WEEKS, not_given + 1) :] = True
    shown = slice(np.argmax(unsettled), None)
    return Nowcast(
        as_of=cases.as_of,
        last_day=min(cases.last_day, sundays[_last_given(reported)] + timedelta(SATURDAY)),
        weeks=tuple(sundays[shown]),
        reported=reported[shown],
        draws=draws[:, shown],
        completeness=completeness[shown],
        completeness_spread=spread.round(6)[shown],
        excess=excess.round(6)[shown],
        notes=tuple(notes),
    )


def _unsettled(completeness: Floats, excess: Floats) -> np.ndarray:
    return (completeness < COMPLETE) | (excess > 1 / COMPLETE)


def _excess(probable: Floats, notified: Floats, remaining: Floats, all_notified: Floats) -> Floats:
    """By draw and week, the share of notifications not yet ruled out, over that which never is.

    Each count gets one more case, which keeps an empty week's ratio finite.
    """
    so_far = (probable + 1) / (notified + 1)
    in_the_end = (remaining + 1) / (all_notified + 1)
    return np.where(np.isnan(so_far), 1, so_far / in_the_end)


def _note_on_open_cases() -> str:
    return tr(
        "Recent probable cases include open ones, of which some will be discarded. The nowcast is "
        "of those that will remain, by the list's own closings, so it can lie below the count."
    )


def falls_implausibly(counts: Floats) -> bool:
    """Whether the last count is too far below the two before it to be a whole week's."""
    *earlier, last = counts[np.isfinite(counts)][-3:]
    before = min(earlier, default=0)
    return bool(last < FALL * before and pdtr(np.floor(last), SLOWING * before) < FALL_P_VALUE)


def _delays_to_as_of(
    cases: Cases, fresh: bool, ages: Ints, reported: Floats
) -> tuple[Delays, list[str]]:
    """The counts are as old as the files' last day. Of any later week, nothing is entered."""
    ages = ages - (cases.as_of - cases.last_day).days
    reached = ages >= 0
    at_the_end = replace(cases, as_of=cases.last_day, ends_early=None)
    delays, notes = _delays(at_the_end, fresh, ages[reached], reported[reached])
    return regimes.with_unseen_weeks(delays, int((~reached).sum())), notes


def _delays(cases: Cases, fresh: bool, ages: Ints, reported: Floats) -> tuple[Delays, list[str]]:
    """The regimes for this kind of file, and what to tell the user of them."""
    if cases.entries:
        entries, backlog = without_backlog(cases.entries, cases.as_of)
        return regimes.of_list(entries, cases.as_of, reported), _notes_on_list(backlog)

    newest = cases.weeks[_last_given(cases.total)]
    age_at_export = (cases.exported - newest).days if cases.exported else 0
    settled = age_at_export >= SETTLED_DAYS
    if cases.estimate is not None:
        if settled:
            return regimes.of_whole(ages), []
        # The counts are as old as the export, whatever the as-of date.
        newest_age = SATURDAY if age_at_export < FRESH_DAYS else age_at_export
        ages = ages - (cases.as_of - newest).days + newest_age
        estimate = _to_length(cases.estimate, (cases.as_of - cases.weeks[0]).days // 7 + 1)
        note = tr(
            "InfoDengue's last weeks are still being notified. The nowcast starts from its casos "
            "and casos_est, with intervals from how they were later revised."
        )
        dated = cases.exported is not None
        return regimes.of_infodengue(ages, reported, estimate[-len(ages) :], dated), [note]

    if fresh:
        note = tr(
            "The file tells nothing of its delays, so --fresh applies the usual ones, with wide "
            "intervals. A SINAN list with DT_DIGITA gives a closer nowcast."
        )
        return regimes.of_fresh(ages), [note]
    if cases.exported and not settled:
        note = tr(
            "InfoDengue's last weeks are still being notified, but this column is taken as final. "
            "Leave out --column for a nowcast."
        )
        plain = tr("The last weeks are taken as whole, though cases may still be coming in.")
        return regimes.of_whole(ages), [Note(note, plain=plain)]
    return regimes.of_whole(ages), _advice(reported / regimes.days_past(ages), newest)


def _notes_on_list(backlog: date | None) -> list[str]:
    notes = [tr("The last weeks are incomplete, and are corrected by the list's own delays.")]
    if backlog:
        note = tr(
            "A backlog of older cases was typed in on {date}. It is taken for a single batch, and "
            "its delays are not used. If such batches recur, the last weeks will end higher.",
            date=backlog,
        )
        notes.append(note)
    return [*map(for_the_reader, notes)]


def _advice(counts: Floats, newest: date) -> list[str]:
    """Why counts that are taken as whole may not be."""
    if falls_implausibly(counts):
        why = tr("The week of {date} falls implausibly far below those before it.", date=newest)
    elif (date.today() - newest).days - SATURDAY <= FRESH_DAYS:
        why = tr("The file ends within three weeks of today.")
    else:
        return []
    mend = tr("Its last weeks are taken as whole. If they are still being typed in, add --fresh.")
    plain = tr("The last weeks are taken as whole, though cases may still be coming in.")
    return [Note(f"{why} {mend}", Kind.MAY_BE_FRESH, f"{why} {plain}")]


def _notes_on_silence(
    sundays: list[date], reported: Floats, possible: list[Regime], chances: Floats
) -> list[str]:
    """Which of the newest weeks rest on the trend alone."""
    notes = []
    lengths = np.array([regime.silent_weeks for regime in possible])
    if chances[lengths > 1].sum() > 0.5:
        note = tr(
            "From about the week of {date} the file has too few cases to be believed, as if its "
            "feed had stalled or the export were cut. Those weeks are estimated from earlier ones.",
            date=sundays[-lengths[np.argmax(chances * (lengths > 1))]],
        )
        notes.append(note)
    if np.isnan(reported[-1]):
        note = tr(
            "The file has no whole count from the week of {date}. Up to the as-of date, the weeks "
            "are estimated from earlier ones.",
            date=sundays[_last_given(reported) + 1],
        )
        notes.append(note)
    return [*map(for_the_reader, notes)]


def _to_length(values: Floats, weeks: int) -> Floats:
    """Cut, or carried on with NaN."""
    return np.concatenate([values, np.full(weeks, np.nan)])[:weeks]


def _last_given(counts: Floats) -> int:
    return int(np.flatnonzero(np.isfinite(counts))[-1])
