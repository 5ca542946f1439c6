"""A bulletin's answer on who is ill and how badly, with the admissions and beds to come."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from epiweeks import Week

from ..language import tr
from ..weekly.hospital import HospitalOutlook
from ..weekly.profile import AGE_GROUPS, FEWEST_SHOWN, SEROTYPES, SMALL_COUNT, YearProfile, profiles
from ..weekly.quantiles import with_interval
from .bulletin_findings import WEEKS, Answer, BulletinFindings
from .page import PagePart
from .words import Cell, on, people, percent, with_range

WITHHELD = Cell("*", np.nan)


def who_is_ill(found: BulletinFindings) -> Answer | None:
    """None if the cases have none of the columns."""
    cases = found.record.cases
    if not (
        cases.patients
        and cases.patients.roles & {"class", "admitted", "outcome", "age", "serotype"}
    ):
        return None
    years = profiles(cases.patients, cases.disease, found.as_of)
    this_year = years[0]
    labels = _labels()
    periods = [tr("{low} to {high}", low=year.first, high=year.last) for year in years]
    text = tr("Counted by the date of onset, from {periods}.", periods="; ".join(periods))
    if len(years) == 1:
        text += " " + tr("The list does not cover the same weeks of last year.")
    else:
        text += " " + tr("Last year's cases have had longer to be closed.")

    counts = [year.classes | year.outcomes for year in years]
    table = _table(
        tr("Cases"), [labels[name] for name in counts[0]], years, [[*c.values()] for c in counts]
    )
    detail = [PagePart("", f"{text} {_rule()}", table=table)]
    if this_year.ages:
        table = _table(tr("Age, in years"), _age_groups(), years, [year.ages for year in years])
        detail.append(PagePart(tr("Probable cases by age"), table=table, minor=True))
    if this_year.serotypes:
        names = [f"DENV-{number}" for number in SEROTYPES]
        table = _table(tr("Serotype"), names, years, [year.serotypes for year in years])
        detail.append(PagePart(tr("Serotypes found"), table=table, minor=True))
    short = _in_short(this_year)
    if found.hospital:
        detail.append(_hospital_part(found.hospital, found.keys.hospital_stay))
        beds = with_range(*with_interval(found.hospital.beds[:, -1]))
        short += " " + tr("Beds expected in {weeks} weeks: {n}.", weeks=WEEKS, n=beds)
    return Answer(short, detail)


def _labels() -> dict[str, str]:
    return {
        "notified": tr("Notified"),
        "probable": tr("Probable"),
        "confirmed": tr("Confirmed"),
        "open": tr("Still open"),
        "inconclusive": tr("Inconclusive"),
        "discarded": tr("Discarded"),
        "warning_signs": tr("With warning signs"),
        "severe": tr("Severe"),
        "admitted": tr("Admissions"),
        "died": tr("Deaths"),
        "death_investigated": tr("Deaths under investigation"),
    }


def _in_short(year: YearProfile) -> str:
    counts = year.classes | year.outcomes
    names = "probable" if "probable" in counts else "notified", "severe", "admitted", "died"
    figures = [
        f"{_labels()[name].lower()}, {people(counts[name])}"
        for name in names
        if np.isfinite(counts.get(name, np.nan))
    ]
    return tr("Counted since {date}: {figures}.", date=year.first, figures="; ".join(figures))


def _rule() -> str:
    return tr(
        "Probable cases are those not discarded, and ages and outcomes are theirs. So that nobody "
        "can be identified, these are given only for the whole town, and never by neighbourhood "
        "or district. An asterisk withholds them all where there are under {fewest} cases. It also "
        "withholds an age group of under {small}, and any other that would give that away.",
        fewest=FEWEST_SHOWN,
        small=SMALL_COUNT,
    )


def _age_groups() -> list[str]:
    closed = [tr("{low} to {high}", low=low, high=high - 1) for low, high in pairwise(AGE_GROUPS)]
    return [*closed, tr("{age} or more", age=AGE_GROUPS[-1])]


def _table(
    title: str,
    names: Sequence[str],
    years: Sequence[YearProfile],
    counts: Sequence[Sequence[float]],
) -> list[list[str]]:
    """A row for each name, and a column for each year."""
    table = [[title, *(str(Week.fromdate(year.last).year) for year in years)]]
    for name, *by_year in zip(names, *counts, strict=True):
        table.append([name, *(WITHHELD if np.isnan(n) else people(n) for n in by_year)])
    return table


def _hospital_part(hospital: HospitalOutlook, stay: float) -> PagePart:
    lower, share, upper = with_interval(hospital.share)
    text = tr(
        "Estimated from the forecast and the town's own share of cases admitted, {share}. A case "
        "with no record of admission counts as not admitted. A stay is assumed to last {stay:g} "
        "days on average.",
        share=with_range(lower, share, upper, percent),
        stay=stay,
    )
    table = [[tr("Week of"), tr("Admissions expected"), tr("Beds in use at its end")]]
    admissions = with_interval(hospital.admissions).T
    beds = with_interval(hospital.beds).T
    for sunday, admitted, in_use in zip(hospital.sundays, admissions, beds, strict=True):
        table.append([on(sunday), with_range(*admitted), with_range(*in_use)])
    return PagePart(tr("Admissions and beds to come"), text, table=table, minor=True)
