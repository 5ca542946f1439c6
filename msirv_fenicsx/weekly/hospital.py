"""Admissions and beds in the coming weeks, from the paths of the cases.

    admissions(w) ~ Poisson(share × Σ_k delay(k) × cases(w − k))
    beds(w)       ~ Poisson(Σ_k mean admissions(w − k) × the share of them still in hospital)

The share admitted and the delays from onset are the town's own. Stays are exponential, so the beds
in use are those of an M/M/∞ queue.
"""

from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from ..arrays import Floats
from ..data.cases.patients import Patients
from .history import History
from .paths import Paths
from .settings import (
    ADMISSION_DELAY_CASES,
    ADMISSION_DELAYS,
    ADMISSION_HALF_LIFE,
    ADMISSION_LOGIT_SD,
)

SETTLED_DAYS = 14  # A more recent case may yet be admitted, so it is left out of the share.
FEWEST_CASES = 20  # With fewer to go by, the share would be a guess.
LONGEST_STAY = 5  # In mean stays. Under 1% of the patients stay longer.


class HospitalOutlook(NamedTuple):
    """The arrays go by draw, and then by week."""

    sundays: list[date]
    share: Floats
    """Of the cases, those that are admitted."""
    admissions: Floats
    beds: Floats
    """In use at the end of the week."""


def hospital_outlook(
    patients: Patients,
    history: History,
    paths: Paths,
    as_of: date,
    *,
    weeks: int,
    stay: float,
    seed: int,
) -> HospitalOutlook | None:
    """For so many `weeks` after the as-of week, with a mean `stay` in days.

    None if the list does not tell of admissions, or has too few cases.
    """
    settled = patients.counted & (patients.onset <= as_of.toordinal() - SETTLED_DAYS)
    if "admitted" not in patients.roles or patients.total(settled) < FEWEST_CASES:
        return None
    rng = np.random.default_rng(seed)
    share = _share_admitted(patients, settled, len(paths.counts), rng)
    delays = _delays(patients, settled)
    staying = _still_in_hospital(stay)

    offsets = range(3 - len(delays) - len(staying), weeks + 1)
    sundays = [history.last + timedelta(weeks=offset) for offset in offsets]
    cases = np.nan_to_num(paths.totals_in(sundays, history))
    admissions = share[:, None] * _lagged_sum(cases, delays)
    beds = _lagged_sum(admissions, staying)
    return HospitalOutlook(
        sundays=sundays[-weeks:],
        share=share,
        admissions=rng.poisson(admissions[:, -weeks:]).astype(float),
        beds=rng.poisson(beds).astype(float),
    )


def _share_admitted(
    patients: Patients, settled: np.ndarray, draws: int, rng: np.random.Generator
) -> Floats:
    """Draws from its beta posterior under Jeffreys's prior, in which recent cases count more."""
    age_in_weeks = (patients.onset[settled].max() - patients.onset[settled]) / 7
    weights = patients.count[settled] * 0.5 ** (age_in_weeks / ADMISSION_HALF_LIFE)
    admitted = weights[patients.admitted[settled]].sum()
    past = rng.beta(admitted + 0.5, weights.sum() - admitted + 0.5, draws)
    return expit(logit(past) + ADMISSION_LOGIT_SD * rng.standard_normal(draws))


def _delays(patients: Patients, settled: np.ndarray) -> Floats:
    """The admissions' shares by the weeks from onset. A Sunday's ordinal divides by 7."""
    weeks = patients.admission // 7 - patients.onset // 7
    dated = settled & patients.admitted & (weeks >= 0) & (weeks < len(ADMISSION_DELAYS))
    counts = np.bincount(weeks[dated], patients.count[dated], len(ADMISSION_DELAYS))
    counts = counts + ADMISSION_DELAY_CASES * np.array(ADMISSION_DELAYS)
    return counts / counts.sum()


def _still_in_hospital(stay: float) -> Floats:
    """At a week's end, the share of those who came in that week, in the one before, and so on."""
    days = 7 * np.arange(ceil(LONGEST_STAY * stay / 7) + 1)
    return -np.diff(np.exp(-days / stay)) * stay / 7


def _lagged_sum(by_week: Floats, weights: Floats) -> Floats:
    """For each week that has enough before it: Σ_k weights[k] × the value k weeks earlier."""
    windows = np.lib.stride_tricks.sliding_window_view(by_week, len(weights), axis=1)
    return windows @ weights[::-1]
