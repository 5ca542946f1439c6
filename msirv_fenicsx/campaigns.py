"""Vaccination, whose rate depends on the state: on who is left, and on the doses in stock."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .geometry.triangulation import Floats
from .language import tr
from .scenario.schedule import Schedule
from .solver.march import March
from .solver.stepper import Step

MOST = 6 / 7
"""The most of the susceptible that a campaign with doses reaches in one step."""


class Campaigns:
    """Under Crank–Nicolson a rate λ takes the share q = λΔt / (1 + λΔt/2) in a step.

    A node on the edge of a campaign's place has people on both sides. `reach` is the share of its
    susceptible who are inside: it falls as they are vaccinated, and recovers as people mix.
    """

    def __init__(self, schedule: Schedule, march: March, evening: Floats) -> None:
        self.time, self.march, self.space = schedule.scenario.time, march, march.space
        self.all = [campaign for campaign, _ in schedule.campaigns]
        self.places = np.array([np.ones_like(evening) * place for _, place in schedule.campaigns])
        self.places = self.places.reshape(len(self.all), len(evening)).clip(0, 1)
        self.reach, self.evening = self.places.copy(), evening
        self.local = any(np.ndim(place) for _, place in schedule.campaigns)
        self.stocks = np.array([campaign.doses or 0 for campaign in self.all])
        self.given = np.zeros(len(self.all))
        self.column = schedule.scenario.equations.fields.index("S")

    def _integral(self, weights: Floats, density: Floats) -> Floats:
        return self.space.total(
            (weights[:, : len(density)] * (density * self.space.areas)).sum(axis=1)
        )

    def step(self, p: Mapping[str, Any], t0: float, t1: float) -> Step:
        """Solve a step in which each stock of doses gets the rate that keeps it on schedule.

        A step's miss is made up in the next. A campaign's last step is solved until it hits.
        """
        dt = t1 - t0
        steady, due, closing = np.zeros((3, len(self.all)))
        for k, campaign in enumerate(self.all):
            rate, (first, last) = (
                campaign.mean(self.time.start, t0, t1),
                campaign.span(self.time.start),
            )
            steady[k] = rate * dt / (1 + rate * dt / 2)
            if campaign.doses and max(first, 0) <= t0 < last:
                share = (t1 - max(first, 0)) / (last - first)
                due[k] = max(campaign.doses * share - self.given[k], 0)
                closing[k] = t1 in (last, self.time.days)
        if not steady.any() and not due.any():
            return self.march.attempt(p, t0, t1)

        reach = self.reach if self.local else np.ones((len(due), 1))
        pool = self._integral(reach, self.march.state[:, self.column]) if due.any() else due
        for _ in range(20):
            q = steady + np.minimum(due / np.maximum(pool, 1e-300 + due / 2), MOST)
            rates = q[:, None] * reach / (1 - q[:, None] * reach / 2) / dt
            total = rates.sum(axis=0) if self.local else float(rates.sum())
            step = self.march.attempt({**p, "vaccination": total}, t0, t1)
            given = self._integral(rates, step.tallies[:, 1])
            over = given > np.where(closing, due, self.stocks - self.given) + 1e-6 * due
            short = closing * (given < due * (1 - 1e-6)) * (q < MOST)
            if not (due * (over + short)).any():
                break
            pool = given / np.maximum(q, 1e-300)
        self.given += given
        if self.local:
            inside = self.reach * np.maximum(1 - q[:, None], 1e-9)
            self.reach = inside / (inside + (1 - self.reach))
            self.reach += (self.places - self.reach) * -np.expm1(-self.evening * dt)
        return step

    def unused(self) -> Floats:
        """Each campaign's doses still in stock."""
        return np.maximum(self.stocks - self.given, 0)

    def notes(self) -> list[str]:
        """Doses that went unused, and why."""
        notes = []
        for campaign, stock, unused in zip(self.all, self.stocks, self.unused(), strict=True):
            if unused < 0.5:
                continue
            first, last = campaign.span(self.time.start)
            outside = stock * (
                1 - max(min(last, self.time.days) - max(first, 0), 0) / (last - first)
            )
            if outside >= 0.5:
                text = tr(
                    "{unused:,.0f} of {doses:,.0f} doses went unused: the campaign's dates "
                    "reach outside the run.",
                    unused=outside,
                    doses=stock,
                )
                notes.append(text)
            if unused - outside >= 0.5:
                text = tr(
                    "{unused:,.0f} of {doses:,.0f} doses went unused: too few susceptible "
                    "people were left to vaccinate.",
                    unused=unused - outside,
                    doses=stock,
                )
                notes.append(text)
        return notes

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs, on the first rank."""
        return {"given": self.given, "reach": self.space.gather(self.reach.T[: self.space.owned])}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.given, self.reach = saved["given"], saved["reach"][self.space.nodes].T.copy()
