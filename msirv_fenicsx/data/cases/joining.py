"""Case files as one series, such as TabNet's of a season that spans two years."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import combinations

import numpy as np

from ...arrays import Floats
from ...errors import InputError, listed
from ...language import tr
from ...text import fold
from ..tables.column import Mask
from ..weeks import dated_notes, stretches
from .counts import Cases, FileCases
from .entries import Entries, pooled, pooled_investigations
from .patients import Patients

SAME_LIST = 0.5  # Two lists that could share this much of the shorter are exports of one.


def join(parts: Sequence[FileCases]) -> Cases:
    """Tables must agree where they overlap. Lists add up, as a year's holds onsets of the last."""
    _check_alike(parts)
    series = [part.cases for part in parts]
    lists = all(cases.listed for cases in series)
    start = min(cases.weeks[0] for cases in series)
    end = max(cases.weeks[-1] for cases in series)
    weeks = [start + timedelta(days) for days in range(0, (end - start).days + 1, 7)]
    notes = [note for cases in series for note in cases.notes]
    names = {}
    if all(cases.regions for cases in series):
        names = {fold(name): name for cases in series for name in cases.regions}
    elif any(cases.regions for cases in series):
        notes.append(tr("Only some of the case files have regions, so those are added up."))

    layers = np.array([_layer(cases, weeks, list(names), lists) for cases in series])
    for one, other in combinations(range(len(parts)), 2):
        _check(parts[one], parts[other], layers[one], layers[other], lists, weeks)
    counts = np.nansum(layers, axis=0) if lists else np.fmax.reduce(layers)
    covered = np.array(
        [any(part.opens <= week <= part.cases.weeks[-1] for part in parts) for week in weeks]
    )
    counts[~covered] = np.nan
    first = int(covered.argmax())
    newest = max(series, key=lambda cases: cases.weeks[-1])
    for part in parts:
        notes += _leave_out_early(part, covered[weeks.index(part.cases.weeks[0]) :])
    if not covered[first:].all():
        gaps = stretches(weeks[first], ~covered[first:], 7)
        notes.append(tr("No case file has these weeks: {weeks}.", weeks=gaps))

    codes = {
        fold(name): code
        for cases in series
        for name, code in zip(cases.regions, cases.codes, strict=False)
        if code
    }
    investigations = [cases.investigations for cases in series if cases.investigations]
    patients = [cases.patients for cases in series if cases.patients]
    return Cases(
        weeks=tuple(weeks[first:]),
        regions=tuple(names.values()),
        counts=counts[first:, : len(names)],
        total=counts[first:].sum(axis=1),
        as_of=max(cases.as_of for cases in series),
        notes=tuple(notes),
        listed=lists,
        entries=_entries(series, start, covered) if newest.listed else None,
        estimate=_estimate(series, weeks[first:]),
        exported=max((cases.exported for cases in series if cases.exported), default=None),
        codes=tuple(codes.get(key, "") for key in names) if codes else (),
        named_disease=next(filter(None, (cases.named_disease for cases in series)), None),
        towns=dict(sum((Counter(cases.towns) for cases in series), Counter[str]())),
        investigations=pooled_investigations(investigations) if investigations else None,
        patients=Patients.pooled(patients) if patients and newest.listed else None,
    )


def _check_alike(parts: Sequence[FileCases]) -> None:
    """Refuse files of different diseases, and lists of which only some are cut to the probable."""
    probable = {part.cases.are_probable: part.path for part in parts if part.cases.listed}
    if len(probable) > 1:
        raise InputError(
            f"{probable[True]} is read for its probable cases, and {probable[False]} for all its "
            "notifications. State `probable` alike for both."
        )
    named = {part.cases.named_disease: part.path for part in parts if part.cases.named_disease}
    if len(named) > 1:
        files = listed(f"{path} is of {disease}" for disease, path in named.items())
        raise InputError(f"{files}. Give the files of one disease, or make a bulletin of them all.")


def _layer(cases: Cases, weeks: list[date], keys: list[str], lists: bool) -> Floats:
    """One file's counts among the weeks and regions of all. With no regions, one column."""
    layer = np.full((len(weeks), len(keys) or 1), np.nan)
    first = weeks.index(cases.weeks[0])
    given = layer[first : first + len(cases.weeks)]
    if not keys:
        given[:, 0] = cases.total
        return layer
    if lists:
        given[:] = 0
    column_of = {key: column for column, key in enumerate(keys)}
    given[:, [column_of[fold(name)] for name in cases.regions]] = cases.counts
    return layer


def _leave_out_early(part: FileCases, covered: Mask) -> list[str]:
    """Account for a list's weeks that no file holds whole. `covered` begins with its first week."""
    if part.rows is not None:
        lost = int(part.rows[~covered[: len(part.rows)]].sum())
        (receipt,) = part.cases.receipts
        receipt.counted -= lost
        receipt.leave_out(lost, tr("in a week before the list's period"))

    def words(weeks: str) -> str:
        return tr(
            "its notifications begin with the week of {date}, so earlier weeks are missing, not "
            "zero: {weeks}. To count them, add the list of the year before.",
            date=part.opens,
            weeks=weeks,
        )

    early = ~covered[: (part.opens - part.cases.weeks[0]).days // 7]
    return dated_notes(part.path.name, words, part.cases.weeks[0], early, 7)


def _entries(series: Sequence[Cases], start: date, covered: np.ndarray) -> Entries | None:
    """The lists' entries, in the weeks that are counted."""
    if not (parts := [cases.entries for cases in series if cases.entries]):
        return None
    entries = pooled(parts)
    kept = covered[(entries.onset - start.toordinal()) // 7]
    return Entries(entries.onset[kept], entries.entered[kept], entries.count[kept], entries.typed)


def _estimate(series: Sequence[Cases], weeks: Sequence[date]) -> Floats | None:
    """InfoDengue's estimate of each week, from the newest file that has one."""
    by_week: dict[date, float] = {}
    for cases in sorted(series, key=lambda cases: cases.as_of):
        if cases.estimate is not None:
            by_week.update(zip(cases.weeks, cases.estimate, strict=True))
    return np.array([by_week.get(week, np.nan) for week in weeks]) if by_week else None


def _check(
    one: FileCases, other: FileCases, ours: Floats, theirs: Floats, lists: bool, weeks: list[date]
) -> None:
    if lists:
        shared = np.nansum(np.minimum(ours, theirs))
        if shared > SAME_LIST * min(np.nansum(ours), np.nansum(theirs)):
            raise InputError(
                f"{one.path} and {other.path} list the same weeks, so cases may count twice. Give "
                "the newer one, or put their rows in one file."
            )
    elif (clashes := np.argwhere(abs(ours - theirs) > 0)).size:
        week, region = clashes[0]
        raise InputError(
            f"The week of {weeks[week]} has {ours[week, region]:g} cases in {one.path}, and "
            f"{theirs[week, region]:g} in {other.path}. Give the newer file, or cut them so that "
            "they do not overlap."
        )
