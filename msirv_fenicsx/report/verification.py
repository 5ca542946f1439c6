"""The page of `msirv verify`."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.ticker import NullFormatter

from ..accuracy.checks import Verification, orders, verdicts
from ..accuracy.exact import PAPER_A, PAPER_B, Study
from ..accuracy.manufactured import Errors
from .figures import GUIDE, figure
from .page import Page, PagePart
from .scales import colour_range

Solved = dict[str, list[Errors]]
_ABOUT = {
    "A": "The 2025 paper's solution on the Seropédica outline, in degrees, at t = 1. The maps "
    "show the size of the error on the finest mesh.",
    "B": "The 2026 paper's solution; each mesh is the last one split in four. Its norm is not "
    "named, and ours is L2 over the four fields.",
    "time": "MSIRV with fields that are linear in space, so that all the error is from the step.",
    "closed": "No flux through the sides of a square, unequal coefficients and, where the model "
    "has them, a varying λ(t) and census density. Mesh size and step are halved together.",
    "wind": "MSIR with a wind that does not outrun diffusion, and Dirichlet data.",
    "flux": "A model's own flux, with Dirichlet data. Mesh size and step are halved together.",
    "quadratic": "MSIR in a wind, on elements of degree 2. The fields are linear in time, so that "
    "all the error is from the mesh.",
}


def write(folder: Path, found: Verification) -> None:
    """Save the figures and the page."""
    parts = [PagePart("Verdicts", table=verdicts(found.checks))]
    for name, study in {study.name: study for study, _, _ in found.errors}.items():
        solved = {scheme: levels for other, scheme, levels in found.errors if other is study}
        path = folder / "figures" / f"study-{name}"
        draw = _convergence if study.halving else _error_maps
        draw(path, study, solved)
        about = _ABOUT[name.split("-")[0]]
        parts.append(
            PagePart(f"Study {name}", about, figure=path, table=list(_table(study, solved)))
        )
    if found.figures:
        parts += _runs(found)
    passed = sum(check.passed for check in found.checks)
    numbers = [(str(passed), "checks pass"), (str(len(found.checks) - passed), "fail")]
    Page("Verification", "The solver against exact solutions.", numbers, parts).write(folder)


def _table(study: Study, solved: Solved) -> Iterator[list[str]]:
    if study.name == "A":
        return _table_a(solved)
    return _table_b(solved) if study.name == "B" else _orders(study, solved)


def _table_a(solved: Solved) -> Iterator[list[str]]:
    yield ["Scheme", "Nodes (paper)", "Field", "L2 error", "Largest error", "The paper's largest"]
    for scheme, levels in solved.items():
        for level, (nodes, paper) in zip(levels, PAPER_A.items(), strict=True):
            size = f"{len(level.mesh.points)} ({nodes})"
            for field, *errors in zip("MSIR", level.l2, level.largest, paper, strict=True):
                yield [scheme, size, field, *(f"{error:.1e}" for error in errors)]


def _table_b(solved: Solved) -> Iterator[list[str]]:
    yield ["Scheme", "Nodes (paper)", "L2 error", "Order", "The paper's error", "Its order"]
    for scheme, levels in solved.items():
        ours = [np.linalg.norm(level.l2) for level in levels]
        theirs = list(PAPER_B.values())
        for k, (level, nodes) in enumerate(zip(levels, PAPER_B, strict=False)):
            row = [scheme, f"{len(level.mesh.points)} ({nodes})"]
            for errors in ours, theirs:
                order = f"{np.log2(errors[k - 1] / errors[k]):.2f}" if k else ""
                row += [f"{errors[k]:.2e}", order]
            yield row


def _orders(study: Study, solved: Solved) -> Iterator[list[str]]:
    yield ["Order on the finest pair", *solved]
    by_scheme = (orders(*levels[-2:]) for levels in solved.values())
    for field, *found in zip(study.problem.model.fields, *by_scheme, strict=True):
        yield [field, *(f"{order:.2f}" for order in found)]


def _convergence(path: Path, study: Study, solved: Solved) -> None:
    timed = study.name == "time"
    sizes = np.array([dt if timed else np.sqrt(mesh.areas.mean()) for mesh, dt in study.levels])
    with figure(path, height=3) as canvas:
        axes = canvas.subplots()
        for (scheme, levels), marker in zip(solved.items(), "ox", strict=False):
            errors = [np.linalg.norm(level.l2) for level in levels]
            axes.loglog(sizes, errors, marker=marker, label=scheme)
        if study.name == "B":
            axes.loglog(sizes, list(PAPER_B.values())[: len(sizes)], marker="s", label="the paper")
        slope = errors[0] / 3 * (sizes / sizes[0]) ** study.order
        axes.loglog(sizes, slope, label=f"slope {study.order}", **GUIDE)
        axes.set(xlabel="step" if timed else "root of the mean cell area", ylabel="L2 error")
        axes.set_xticks(sizes, [f"{size:.2g}" for size in sizes])
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_major_formatter("{x:.0e}")
        axes.legend()


def _error_maps(path: Path, study: Study, solved: Solved) -> None:
    with figure(path, height=3.1 * len(solved)) as canvas:
        rows = canvas.subplots(len(solved), 4, squeeze=False)
        for row, (scheme, levels) in zip(rows, solved.items(), strict=True):
            mesh = levels[-1].mesh
            nodal = levels[-1].nodal
            assert nodal is not None
            for axes, field, error in zip(
                row, study.problem.model.fields, np.abs(nodal).T, strict=True
            ):
                _, top = colour_range(error)
                look = {"shading": "gouraud", "cmap": "viridis", "rasterized": True}
                image = axes.tripcolor(*mesh.points.T, mesh.cells, error, vmin=0, vmax=top, **look)
                axes.set(aspect="equal", title=f"{field}, {scheme}")
                axes.set_axis_off()
                bar = canvas.colorbar(image, location="bottom", shrink=0.7)
                bar.set_ticks([0, top], labels=["0", f"{top:.1e}"])


def _runs(found: Verification) -> list[PagePart]:
    figures = []
    for by_scheme in zip(*found.figures.values(), strict=True):
        first = by_scheme[0]
        ours = (f"{each.ours:,.6g}" for each in by_scheme)
        figures.append([first.name, first.claim, f"{first.reference:,.6g}", *ours])
    peaks = []
    for region, (coarse, fine) in found.peaks.items():
        days = f"{coarse.day:.2f}", f"{fine.day:.2f}"
        heights = f"{coarse.height:,.1f}", f"{fine.height:,.1f}"
        peaks.append([region, *days, *heights, f"{fine.height / coarse.height - 1:+.2%}"])
    return [
        PagePart(
            "The paper's scenario, and a uniform town",
            "Whole runs against solutions of the ODEs that their totals obey.",
            table=[["", "The paper says", "Reference", *found.figures], *figures],
        ),
        PagePart(
            "Wolbachia's fronts and discs",
            "Against finite differences at 10 m.",
            table=[
                ["", "Reference", "Ours"],
                *([f.name, f"{f.reference:g}", f"{f.ours:.3g}"] for f in found.fronts),
            ],
        ),
        PagePart(
            "Fronts in the wind, and the threshold",
            "Against the linearised equations, and the roots of a closed form.",
            table=[
                ["", "Reference", "Ours"],
                *([f.name, f"{f.reference:.5f}", f"{f.ours:.5f}"] for f in found.spreading),
            ],
        ),
        PagePart(
            "Regional peaks when mesh size and step are halved",
            table=[["Region", "Day", "Halved", "Infectious", "Halved", "Change"], *peaks],
        ),
    ]
