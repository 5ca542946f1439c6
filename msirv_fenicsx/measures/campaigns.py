"""Vaccination, whose rate depends on the state: on who is left, and on the doses in stock."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Nodal
from ..language import tr
from ..models.base import Terms
from ..scenario.interventions import Vaccination
from ..scenario.methods import in_trial_group
from ..scenario.schema import Time
from ..solver.integrator import Integrator
from ..solver.stepper import SolvedStep
from .courses import MOST_REACHED, Courses, Dosed, TargetPopulation
from .placing import PlacedMeasure

MOST_SOLVES = 20  # Of one step, in search of the rates that give its doses.
DOSE_TOLERANCE = 1e-6  # As a share of the doses that are due.
TINY = 1e-300  # Keeps a divisor above 0.
VACCINATED = "V"  # The name of a model's vaccinated, or how each of their names begins.
EFFICACY = "efficacy"  # The parameter of a model whose vaccine protects only in part.


class Dosing(NamedTuple):
    """By campaign and member, in a step: the share of the susceptible taken, and how many."""

    shares: Floats
    vaccinated: Floats
    dosed: list[Dosed]
    """For each of the `courses`."""
    reach: Floats
    rates: Floats
    """These two are by campaign, and by node unless they are the same at all."""
    at_risk: Floats
    """The days that the susceptible lived in the step, per km² at each node."""
    on_schedule: NDArray[np.bool_]
    """Whether a stock of doses set the rate."""


class _Demand(NamedTuple):
    """What a step is asked for, by campaign and member."""

    steady: Floats
    """The share of the susceptible that a `rate` takes, or whose earlier doses now act."""
    due: Floats
    """The doses that bring a campaign with a stock up to its schedule."""
    closing: Floats
    """1 in a stock's last step, where a miss cannot be made up later."""


class Campaigns:
    """Under Crank–Nicolson a rate λ takes the share q = λΔt / (1 + λΔt/2) in a step.

    A node on the edge of a campaign's place has people on both sides. `reach` is the share of its
    susceptible who are inside: it falls as they are vaccinated, and recovers as people mix.

    A campaign whose doses are not `immediate` keeps their account in its `Courses`.
    """

    def __init__(self, time: Time, integrator: Integrator, mixing_rate: Floats) -> None:
        self.time = time
        self.integrator = integrator
        self.space = integrator.space
        self.mixing_rate = mixing_rate
        self.model = model = integrator.stepper.model
        eligible = model.groups.get(model.eligible, [model.susceptible]) if model.people else []
        self.susceptible_columns = [model.fields.index(name) for name in eligible]
        self.people = [model.fields.index(name) for name in model.people]
        self.vaccinated_columns = [k for k in self.people if model.fields[k].startswith(VACCINATED)]
        self.leaky = EFFICACY in model.parameters
        """Whether the vaccinated can be infected. If not, a dose that fails leaves one in S."""
        (self.vaccinated_at_first,) = self.integral(np.ones((1, 1)), self._vaccinated_density())
        self.courses: list[Courses] = []
        self.all: list[Vaccination] = []
        # Each array has a row a campaign, and a column a node or a member.
        self.places = self.reach = np.empty((0, len(mixing_rate)))
        self.stocks = self.given = self.shares = np.empty((0, self.space.members))
        self.vaccinated = self.given
        """Those whom each campaign has moved out of the susceptible."""
        self.local = False
        """Whether any campaign keeps to a part of the town."""

    def add(self, measures: Iterable[PlacedMeasure]) -> None:
        """Take on the campaigns among some measures that have not begun."""
        added = [(m, place, share) for m, place, share in measures if isinstance(m, Vaccination)]
        if not added:
            return
        places = [
            np.broadcast_to(place, self.mixing_rate.shape).clip(0, 1) for _, place, _ in added
        ]
        shares = np.array([np.broadcast_to(share, self.space.members) for _, _, share in added])
        for _, parts in groupby((campaign for campaign, _, _ in added), id):
            first = len(self.all)
            self.all += map(self._as_it_acts, parts)  # A coverage makes one a region.
            if not self.all[first].immediate:
                rows = slice(first, len(self.all))
                shape = len(self.all) - first, self.space.members
                self.courses.append(Courses(self.all[first], self.time, rows, shape, self.leaky))
        self.places = np.vstack([self.places, places])
        self.reach = np.vstack([self.reach, places])
        self.shares = np.vstack([self.shares, shares])
        self.given = np.vstack([self.given, 0 * shares])
        self.vaccinated = np.vstack([self.vaccinated, 0 * shares])
        self.stocks = self.shares * [[campaign.doses or 0] for campaign in self.all]
        self.local |= any(np.ndim(place) for _, place, _ in added)

    def _as_it_acts(self, campaign: Vaccination) -> Vaccination:
        """Against another disease, a dengue vaccine uses its doses and protects nobody."""
        if self.model.is_of_dengue:
            return campaign
        return campaign.model_copy(update={"efficacy": 0.0})

    def integral(self, weights: Floats, density: Floats) -> Floats:
        """By campaign and member."""
        counts = weights[:, : len(density)] * (density * self.space.areas)
        return self.space.total(counts.reshape(len(weights), self.space.members, -1).sum(axis=2))

    def at_nodes(self, by_member: Floats) -> Floats:
        """From a column for each member."""
        if self.space.members == 1:
            return by_member
        return np.repeat(by_member, self.space.owned // self.space.members, axis=1)

    def _demand(self, t0: float, t1: float) -> _Demand:
        dt = t1 - t0
        demand = _Demand(*np.zeros((3, *self.given.shape)))
        for k, campaign in enumerate(self.all):
            first, last = campaign.span(self.time.start)
            if not (campaign.immediate and first <= t0 < last):
                continue
            rate = campaign.level() * self.shares[k]
            demand.steady[k] = rate * dt / (1 + rate * dt / 2)
            if campaign.doses:
                elapsed = (t1 - max(first, 0)) / (last - first)
                demand.due[k] = np.maximum(self.stocks[k] * elapsed - self.given[k], 0)
                demand.closing[k] = t1 in (last, self.time.days)
        return demand

    def _dose(self, courses: Courses, t0: float, t1: float) -> Dosed:
        rows = courses.rows
        state = self.integrator.state
        places = self.places[rows]
        susceptible = self._susceptible_density()
        place = TargetPopulation(
            residents=self.integral(places, state[:, self.people].sum(axis=1)),
            uninfected=self.integral(places, susceptible + self._vaccinated_density()),
            susceptible=self.integral(self.reach[rows], susceptible),
        )
        return courses.attempt(place, self.shares[rows], self.given[rows], t0, t1)

    def _susceptible_density(self) -> Floats:
        return self.integrator.state[:, self.susceptible_columns].sum(axis=1)

    def _vaccinated_density(self) -> Floats:
        return self.integrator.state[:, self.vaccinated_columns].sum(axis=1)

    def with_efficacy(self, p: Terms) -> Terms:
        """Coefficients in which the vaccinated have their own vaccines' efficacy.

        The model does not tell them apart by vaccine, so they take the mean by head.
        """
        stating = [courses for courses in self.courses if courses.campaign.efficacy is not None]
        if not (self.leaky and stating):
            return p
        vaccinated = self.vaccinated + TINY
        everyone = vaccinated.sum(axis=0) + self.vaccinated_at_first
        changed = dict(p)
        for courses in stating:
            method = courses.campaign.method or ""
            efficacy = courses.campaign.strength(EFFICACY)
            share = vaccinated[courses.rows].sum(axis=0) / everyone
            replaced = self._spread(share * efficacy) - self._spread(share) * p[EFFICACY]
            changed[EFFICACY] = changed[EFFICACY] + replaced
            vaccine = self.model.vaccines.get(method)
            for name, found in vaccine.efficacies.items() if vaccine else ():
                excess = in_trial_group(method, found, efficacy) - efficacy
                changed[name] = changed[name] + self._spread(share * excess)
        return changed

    def own_efficacy(self) -> Nodal:
        """The share of the vaccinated who have the parameter's efficacy."""
        if not (self.leaky and self.courses):
            return 1.0
        none, whole = (self.with_efficacy(self.model.at_rest | {EFFICACY: e}) for e in (0.0, 1.0))
        return whole[EFFICACY] - none[EFFICACY]

    def _spread(self, by_member: Floats) -> Nodal:
        """As a coefficient."""
        return by_member.item() if self.space.members == 1 else self.at_nodes(by_member[None])[0]

    def attempt(self, p: Terms, t0: float, t1: float) -> tuple[SolvedStep, Dosing | None]:
        """Solve a step in which each stock of doses gets the rate that keeps it on schedule.

        A step's miss is made up in the next. A campaign's last step is solved until it hits.
        """
        if not self.all:
            return self.integrator.attempt(p, t0, t1), None
        steady, due, closing = self._demand(t0, t1)
        dosed = [self._dose(courses, t0, t1) for courses in self.courses]
        for courses, step_of_courses in zip(self.courses, dosed, strict=True):
            steady[courses.rows] = step_of_courses.taken
        if not (steady.any() or due.any() or any(each.doses.any() for each in dosed)):
            return self.integrator.attempt(p, t0, t1), None

        reach = self.reach if self.local else np.ones((len(due), 1))
        eligible = self.integral(reach, self._susceptible_density()) if due.any() else 0 * due
        for _ in range(MOST_SOLVES):
            q = steady + np.minimum(due / np.maximum(eligible, TINY + due / 2), MOST_REACHED)
            taken = self.at_nodes(q) * reach
            rates = taken / (1 - taken / 2) / (t1 - t0)
            total = rates.sum(axis=0) if rates.shape[1] > 1 else float(rates.sum())
            step = self.integrator.attempt({**p, "vaccination": total}, t0, t1)
            at_risk = step.tallies[self.model.at_risk]
            given = self.integral(rates, at_risk)

            allowed = np.where(closing, due, self.stocks - self.given)
            too_many = given > allowed + DOSE_TOLERANCE * due
            too_few = (closing > 0) & (given < due * (1 - DOSE_TOLERANCE)) & (q < MOST_REACHED)
            if not due[too_many | too_few].any():
                break
            eligible = given / np.maximum(q, TINY)
        on_schedule = (due > 0) & (given > 0) & (q < MOST_REACHED)
        return step, Dosing(q, given, dosed, reach, rates, at_risk, on_schedule)

    def accept(self, dosing: Dosing, dt: float) -> None:
        """Take a step's doses from the stocks."""
        doses = dosing.vaccinated.copy()
        for courses, dosed in zip(self.courses, dosing.dosed, strict=True):
            courses.accept(dosed)
            doses[courses.rows] = dosed.doses
        self.given = self.given + doses
        self.vaccinated = self.vaccinated + dosing.vaccinated
        if self.local:
            inside = self.reach * np.maximum(1 - self.at_nodes(dosing.shares), 1e-9)
            self.reach = inside / (inside + (1 - self.reach))
            self.reach += (self.places - self.reach) * -np.expm1(-self.mixing_rate * dt)

    def unused(self) -> Floats:
        """The doses still in stock, by campaign and member."""
        return np.maximum(self.stocks - self.given, 0)

    def notes(self) -> list[str]:
        """How the model takes each vaccine; and doses that went unused, and why."""
        methods = {campaign.method for campaign in self.all}
        notes = [tr(each.note) for method, each in self.model.vaccines.items() if method in methods]
        for campaign in {id(campaign): campaign for campaign in self.all}.values():
            parts = [other is campaign for other in self.all]  # A coverage makes one a region.
            stock = self.stocks[parts].sum(axis=0).mean()
            unused = self.unused()[parts].sum(axis=0).mean()
            if unused < 0.5:
                continue
            first, last = campaign.span(self.time.start)
            days_in_run = max(min(last, self.time.days) - max(first, 0), 0)
            outside = stock * (1 - days_in_run / (last - first))
            if outside >= 0.5:
                text = tr(
                    "{unused:,.0f} of {doses:,.0f} doses went unused: the campaign's dates "
                    "reach outside the run.",
                    unused=outside,
                    doses=stock,
                )
                notes.append(text)
            if unused - outside >= 0.5 and campaign.to == "everyone":
                text = tr(
                    "{unused:,.0f} of {doses:,.0f} doses went unused: everyone had theirs.",
                    unused=unused - outside,
                    doses=stock,
                )
                notes.append(text)
            elif unused - outside >= 0.5:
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
        saved = {
            "given": self.given[:, 0],
            "vaccinated": self.vaccinated[:, 0],
            "reach": self.space.gather(self.reach.T[: self.space.owned]),
        }
        for courses in self.courses:
            saved |= courses.saved()
        return saved

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Go on from where `saved` was called."""
        self.given = saved["given"].reshape(-1, 1)
        # In an earlier release's checkpoint, each dose was one of the vaccinated.
        self.vaccinated = saved.get("vaccinated", saved["given"]).reshape(-1, 1)
        for courses in self.courses:
            courses.restore(saved)
        self.reach = saved["reach"][self.space.nodes].T.copy()
