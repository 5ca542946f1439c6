"""Runs on patches, corrected by a few of their draws that ran on the mesh too: the *anchors*.

The anchors measure the patches' error, which is taken out of each draw in proportion to its size.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..simulation.ensemble import mesh_ratio
from .runs import Runs

QUANTILES = np.array([1 / 6, 1 / 2, 5 / 6])
"""Of the outbreak's size: the middle of each third of the draws."""
MOST_MISFIT = 0.25
"""The share of what a plan averts by which corrected patches may still miss the anchors."""
SLIGHT = 0.001
"""A plan that averts less than this share of the cases is held to the misfit of one that does."""


def anchors_among(nothing: Runs) -> Ints:
    """The rows of a small, a middling and a large outbreak."""
    by_size = np.argsort(nothing.counted.sum(axis=1))
    return by_size[(QUANTILES * len(by_size)).astype(int)]


def corrected_to_mesh(
    on_patches: Sequence[Runs], on_mesh: Sequence[Runs], anchors: Ints
) -> list[Runs] | None:
    """Each plan's runs on patches, less their error; or None if they still miss the anchors.

    Doing nothing comes first, and `on_mesh` has only the anchors' draws.
    """
    corrected = [
        _corrected(rough, exact, on_patches[0], on_mesh[0], anchors)
        for rough, exact in zip(on_patches, on_mesh, strict=True)
    ]
    slight = SLIGHT * on_mesh[0].counted.sum()
    for runs, exact in zip(corrected, on_mesh, strict=True):
        truth = exact.averted(on_mesh[0]).totals
        misfit = runs.averted(corrected[0]).totals[anchors] - truth
        if abs(misfit).sum() > MOST_MISFIT * max(abs(truth).sum(), slight):
            return None
    return corrected


def _corrected(
    rough: Runs, exact: Runs, rough_nothing: Runs, exact_nothing: Runs, anchors: Ints
) -> Runs:
    def scaled(on_patches: Floats, on_mesh: Floats) -> Floats:
        return on_patches * mesh_ratio(on_mesh, on_patches[anchors])

    def count(name: str) -> Floats:
        """What is averted is corrected by itself, and not as the difference of two corrected
        totals, whose errors would swamp a small effect."""
        untreated = getattr(rough_nothing, name)
        exact_untreated = getattr(exact_nothing, name)
        averted = untreated - getattr(rough, name)
        error = exact_untreated - getattr(exact, name) - averted[anchors]
        sizes = abs(averted).sum(axis=1, keepdims=True)
        if anchors_size := sizes[anchors].sum():
            averted = averted + error.sum(axis=0) * sizes / anchors_size
        return (scaled(untreated, exact_untreated) - averted).clip(0)

    past = count("past")
    return exact._replace(
        infections=count("infections"),
        cases=None if exact.cases is None else past + count("to_come"),
        stays=None if exact.stays is None else count("stays"),
        past=past,
        by_period=scaled(rough.by_period, exact.by_period),
        infectious=scaled(rough.infectious, exact.infectious),
        doses=scaled(rough.doses, exact.doses),
    )
