"""Where and when one mosquito fewer averts most, on a run's page."""

import numpy as np

from ..adjoint.result import Gradient
from ..language import tr
from ..place.town import Town
from .charts import Chart, Locality, Trace
from .interactive import RegionLayer
from .page import PagePart
from .words import RegionName, on, significant

ADULTS = 1000
"""So many fewer, as one alone averts a small fraction of an infection."""


def _title() -> str:
    return tr("Infections averted by 1,000 adult mosquitoes fewer")


def worth_layer(found: Gradient) -> RegionLayer:
    """Each region, in its best week."""
    most = ADULTS * found.one_mosquito.max(axis=0)
    label = tr("{what}, in the best week", what=_title())
    return RegionLayer(label, most, [f"{label}: {significant(value)}" for value in most])


def worth_part(town: Town, found: Gradient) -> PagePart:
    """Each region's course, and its best week."""
    worth = ADULTS * found.one_mosquito
    most = worth.max(axis=0)
    names = town.mesh.regions
    in_order = np.argsort(-most, kind="stable").tolist()
    table: list[list[str]] = [[tr("Region"), tr("Best week"), _title()]]
    table += [
        [RegionName(names[k], k), on(found.weeks[worth[:, k].argmax()]), significant(most[k])]
        for k in in_order
    ]
    traces = [Trace(_title(), worth)]
    chart = Chart(_title(), found.weeks, traces, [*map(Locality, names)], shown=in_order[0])
    text = tr(
        "This is the model's estimate for a small removal of the adults that are there, with all "
        "the later infections that it would spare. The map above has it as a layer."
    )
    heading = tr("Where and when one mosquito fewer averts most")
    return PagePart(heading, text, charts=[chart], table=table, folded=True)
