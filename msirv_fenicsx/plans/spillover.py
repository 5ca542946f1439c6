"""Which regions lie so far apart that one run can try a change in all of them.

A measure in one region changes the cases there and a few borders around. So regions far from one
another are changed together, and each is credited with what happens nearest to it. That is how
Curtis, Powell and Reid (1974, On the estimation of sparse Jacobian matrices) group the columns of a
sparse Jacobian. The runs of a gradient then do not grow in number with the regions.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import shortest_path

from ..arrays import Floats, Ints
from ..place.town import Town

MOST_UNLIKE = 6
"""Between the people of two regions in a group, lest a large one's reach swamp a small one.
Without it, the regions' worth in Recife errs by 3% in place of 1%."""


class Group(NamedTuple):
    """Regions that are changed in one run."""

    regions: Ints
    credits: Floats
    """By these regions and all regions: the share of a change there that is put down to each."""


def crossings(town: Town) -> Floats:
    """The fewest borders between each two regions. Across water it is more than any by land."""
    return shortest_path(town.borders > 0, unweighted=True).clip(0, len(town.people))


def reach(crossed: Floats, effects: Floats, neglected: float) -> int:
    """The fewest borders beyond which lies at most the `neglected` share of some effects.

    Both arrays are by the region that was treated, and the region that felt it.
    """
    at_distance = np.bincount(crossed.astype(int).ravel(), abs(effects).ravel())
    beyond = at_distance.sum() - np.cumsum(at_distance)
    return int(np.argmax(beyond <= neglected * at_distance.sum()))


def groups(crossed: Floats, people: Floats, regions: Ints, borders: int) -> list[Group]:
    """Some regions, in groups whose members do not meet within a reach of so many `borders`.

    From the most populous down, each joins the first group that it can.
    """
    members: list[list[int]] = []
    for region in regions[np.argsort(-people[regions], kind="stable")]:
        for group in members:
            alike = people[group[0]] <= MOST_UNLIKE * people[region]
            if alike and crossed[region, group].min() > 2 * borders:
                group.append(region)
                break
        else:
            members.append([region])

    def credits(group: list[int]) -> Floats:
        nearest = crossed[group] == crossed[group].min(axis=0)
        return nearest / nearest.sum(axis=0)

    return [Group(np.array(group), credits(group)) for group in members]


def singly(regions: Ints, count: int) -> list[Group]:
    """Some of `count` regions, each alone, and so credited with all that happens."""
    return [Group(region[None], np.ones((1, count))) for region in regions]
