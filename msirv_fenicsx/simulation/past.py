"""The days that several runs have in common, which are run once for them all."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..scenario.interventions import Vaccination
from ..scenario.measure import Measure
from ..scenario.schema import Scenario
from .season import Season


def parting_day(scenario: Scenario, added: Iterable[Measure]) -> int:
    """The last morning on which a step ends, and no `added` measure has begun.

    A `Past` holds no account of doses or of cases that wait for crews, so it also ends where any
    of those begins.
    """
    time = scenario.time
    with_accounts = [
        measure
        for _, measure in scenario.in_force()
        if isinstance(measure, Vaccination) or getattr(measure, "around_cases", None)
    ]
    first = min((each.first_input(time.start) for each in (*added, *with_accounts)), default=0)
    ends = np.round(np.arange(0, time.days, time.step), 9)
    return int(ends[(ends % 1 == 0) & (ends <= first)].max(initial=0))


@dataclass(frozen=True, eq=False)
class Past:
    """Some runs on one rank, as their last step left them."""

    time: float
    nodal: dict[str, Floats]
    """The state, the tallies and any memory of commuting, each by run, node and column."""
    counts: dict[str, Floats]
    """Columns of totals.csv so far, each by run, day and region."""
    halved: int
    undershoot: float

    @classmethod
    def of(cls, season: Season, counts: dict[str, Floats]) -> "Past":
        integrator = season.integrator
        nodal = {"state": integrator.state, "tallied": season.tallied}
        if season.commuters:
            nodal["commuters"] = season.commuters.memory
        by_run = {k: x.reshape(season.space.members, -1, x.shape[1]) for k, x in nodal.items()}
        return cls(season.time, by_run, counts, integrator.halved, integrator.undershoot)

    @property
    def nodes(self) -> int:
        """Of one run."""
        return self.nodal["state"].shape[1]

    def __getitem__(self, rows: Ints) -> "Past":
        nodal = {name: values[rows] for name, values in self.nodal.items()}
        counts = {name: table[rows] for name, table in self.counts.items()}
        return replace(self, nodal=nodal, counts=counts)

    def without_counts(self) -> "Past":
        return replace(self, counts={})

    def restore(self, season: Season, counts: dict[str, Floats]) -> None:
        """Bring a season that has not begun to this morning, and fill in its `counts` so far."""
        nodal = {name: np.concatenate(values) for name, values in self.nodal.items()}
        integrator = season.integrator
        integrator.state = nodal["state"]
        integrator.halved = self.halved
        integrator.undershoot = self.undershoot
        season.tallied = nodal["tallied"]
        season.steps = season.schedule.times.index(self.time)
        season.today = int(self.time)
        if season.commuters:
            season.commuters.recall(nodal["state"], nodal["commuters"])
        for name, table in self.counts.items():
            counts[name][:, : table.shape[1]] = table
