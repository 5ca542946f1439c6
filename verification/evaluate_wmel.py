"""What does the method of `evaluate` find of Rio's releases of wMel?

    python verification/evaluate_wmel.py DATA

The cells of Ribeiro dos Santos et al. (2022, doi:10.1016/S1473-3099(22)00436-4) are the regions,
and months take the place of weeks. A cell is treated from the first month in which its traps
caught any mosquito, as the traps came with the releases, and is judged from the next to the data's
end. Cells that never had a catch are the controls. The study found 38% fewer cases (95% interval:
32% to 44%).
"""

import sys
from datetime import date
from pathlib import Path

import numpy as np
from wmel_rio import read_grid

from msirv_fenicsx.cli.console import table
from msirv_fenicsx.evaluation.design import Cohort, Design, controls_for
from msirv_fenicsx.evaluation.estimate import estimate
from msirv_fenicsx.evaluation.expectation import Expectation
from msirv_fenicsx.evaluation.panel import Panel


def main(data: Path) -> None:
    grid = read_grid(data, kept=slice(None))
    months = len(grid.cases)
    borders = (np.abs(grid.corners[:, None] - grid.corners).sum(axis=2) == 1).astype(float)
    counts = np.where(grid.people > 0, grid.cases, np.nan)
    panel = Panel(date.min, counts, np.tile(grid.people, (months, 1)), borders)

    released = ~np.isnan(grid.carriers)
    treated = released.any(axis=0)
    starts = released.argmax(axis=0)
    cohorts = [
        Cohort(np.flatnonzero(treated & (starts == start)), start, range(start + 1, months))
        for start in np.unique(starts[treated & (starts < months - 1)]).tolist()
    ]
    first = cohorts[0].start
    expectation = Expectation(panel, before=first)
    no_other_measure = np.zeros(counts.shape, bool)
    controls = controls_for(treated, no_other_measure[0], panel, first)
    found = estimate(Design(cohorts, controls), expectation, no_other_measure)
    assert found

    placebos = [placebo.contrast.ratio for placebo in found.placebos]
    rows = [
        ["treated cells, controls", f"{treated.sum()}, {controls.sum()}"],
        ["the controls' share of the people", f"{grid.people @ controls / grid.people.sum():.0%}"],
        ["cases, and expected", f"{found.contrast.observed:.0f}, {found.contrast.expected:.0f}"],
        ["placebos, and their median fall", f"{len(placebos)}, {1 - np.median(placebos):.0%}"],
        ["the fall", f"{1 - found.contrast.ratio:.0%}"],
        ["its 90% interval", f"{1 - found.upper:.0%} to {1 - found.lower:.0%}"],
        ["published, with its 95% interval", "38% (32% to 44%)"],
    ]
    table(["Rio de Janeiro", ""], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
