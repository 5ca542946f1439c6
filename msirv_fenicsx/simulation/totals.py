"""From densities at nodes to heads by region."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..fitted.draws import split_of
from ..language import tr
from ..models.base import cumulative
from ..runtime.parallel import on_root
from .carriers import coarseness, share_of
from .epidemic import INFECTED, REPORTED, Epidemic
from .numerics import solver_notes
from .season import Season, Snapshot


def still_rising() -> str:
    """The note on a run that peaks on its last day."""
    return tr("Cases still rise on the last day, so the true peak comes later.")


class RegionalTotals:
    """Counts a season's mornings into `counts`, by day, region and column: fields, then tallies.

    A node on a border belongs to several regions. Its people are shared out as the census had
    them, so that each region starts with exactly its own. Where people diffuse, that difference
    within a node's land evens out, and the shares tend to those of the land.
    """

    def __init__(self, season: Season) -> None:
        town = season.schedule.town
        model = season.model
        nodes = season.space.own
        self.season = season
        areas = season.space.areas[:, None]
        land = town.land[nodes] * areas
        census = town.census[nodes] * areas
        self.land = (census if model.settled else land).T.tocsr()
        regions_at_node = np.diff(town.land.indptr)[nodes]
        border = (regions_at_node > 1) & (not model.settled)
        self.excess = ((census - land) * border[:, None]).T.tocsr()
        """The census's shares over the land's, on the last day counted."""
        self.excess.eliminate_zeros()
        self.first_excess = self.excess.data
        self.mixing_rate = season.mixing_rate[self.excess.indices]
        self.of_people = np.isin(model.fields, model.people)

        self.columns = (*model.fields, *map(cumulative, season.tallies))
        self.split = split_of(season.schedule.scenario, town)
        days = season.schedule.scenario.time.days
        self.counts = np.zeros((days + 1, len(town.people), len(self.columns)))
        self.tallied = {-1: season.tallied}
        """The tallies at the nodes, on each morning that the season can still go back to."""

    def _by_region(self, densities: Floats, of_people: NDArray[np.bool_] | bool = True) -> Floats:
        heads = self.land @ densities
        return heads + self.excess @ densities * of_people if self.excess.nnz else heads

    def count(self, snapshot: Snapshot) -> None:
        """Fill in a day, after the one before it. A tally counts where it happened."""
        day = snapshot.number
        fields = len(self.of_people)
        row = self.counts[day]
        self.excess.data = self.first_excess * np.exp(-self.mixing_rate * day)
        row[:, :fields] = self._by_region(snapshot.state, self.of_people)
        row[:, fields:] = self._by_region(snapshot.tallied - self.tallied[day - 1])
        self.season.space.total(row)
        if self.split:
            cases = self.columns.index(REPORTED)
            (row[:, cases],) = self.split.shared_out(row[None, :, cases], day - 1)
        if day:
            row[:, fields:] += self.counts[day - 1, :, fields:]
        kept = {k: values for k, values in self.tallied.items() if int(self.season.time) <= k < day}
        self.tallied = kept | {day: snapshot.tallied}

    def with_groups(self, counts: Floats) -> tuple[tuple[str, ...], Floats]:
        """The columns of results, and some of the `counts` with the model's groups added."""
        by_column = dict(zip(self.columns, np.moveaxis(counts, -1, 0), strict=True))
        by_column = self.season.model.with_groups(by_column)
        if not self.season.model.counts_infections:
            del by_column[INFECTED]
        return tuple(by_column), np.stack(list(by_column.values()), axis=-1)

    def epidemic(self, notes: Sequence[str] = ()) -> Epidemic:
        """What the finished season found."""
        season = self.season
        campaigns = season.campaigns
        scenario = season.schedule.scenario
        town = season.schedule.town
        notes = [*on_root(season.space.comm, self._all_notes), *notes]
        given = float(campaigns.given.sum())
        unused = float(campaigns.unused().sum())
        columns, counts = self.with_groups(self.counts)
        once_each = tuple(dict.fromkeys(notes))
        path = season.integrator.stepper.path
        return Epidemic(scenario, town, columns, counts, given, unused, once_each, path)

    def _all_notes(self) -> list[str]:
        """Some need the whole mesh, which only the first rank is sure to have."""
        season = self.season
        of_inputs = season.schedule.notes() + season.campaigns.notes()
        return of_inputs + (self._notes() if season.model.people else []) + solver_notes(season)

    def _notes(self) -> list[str]:
        notes = []
        model = self.season.model
        city = model.with_groups(dict(zip(self.columns, self.counts.sum(axis=1).T, strict=True)))
        if not city[INFECTED][-1] > 0:
            text = tr("Nobody is infected. Is there a first case, in `initial` or `outbreaks`?")
            notes.append(text)
        elif city[model.infectious].argmax() == len(self.counts) - 1:
            notes.append(still_rising())
        if model.invasion and share_of(model, city).any():
            notes += coarseness(self.season.schedule)
        mosquitoes = [city[name] for name in model.fields if name not in model.people]
        if mosquitoes and not np.any(mosquitoes):
            text = tr(
                "There are no mosquitoes: none can live in the first day's weather, or none were "
                "given. Set them under `initial`, or add `sources`."
            )
            notes.append(text)
        return notes
