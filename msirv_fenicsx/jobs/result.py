"""What `run` returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError, listed
from ..report.finished import Saved
from ..store.fields import read_day, read_mesh

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True, repr=False)
class Result:
    """A finished run."""

    totals: dict[str, dict[str, Floats]]
    """Heads on each day, as in `totals["all"]["I"]`."""
    summary: dict[str, Any]
    """The content of summary.json."""
    _saved: Saved | None = field(default=None, compare=False)

    def _time(self, days: Any) -> dict[str, Any]:
        start = np.datetime64(self.summary["scenario"]["time"]["start"], "s")
        return {"date": start + np.array(days, "m8[D]"), "day": ("date", days)}

    def to_xarray(self) -> "xarray.Dataset":
        """The totals, with a variable for each column, by `date` and `region`."""
        import xarray  # Slow to load.

        regions = self.totals.values()
        variables = {
            name: (("date", "region"), np.column_stack([columns[name] for columns in regions]))
            for name in self.totals["all"]
        }
        days = np.arange(self.summary["scenario"]["time"]["days"] + 1)
        return xarray.Dataset(variables, {**self._time(days), "region": [*self.totals]})

    def fields(self) -> "xarray.Dataset":
        """The saved fields, by `date` and `node`; with each node's `x` and `y`, and the `cells`."""
        import xarray

        if not self._saved:
            raise InputError("This run saved no fields. Give it a folder, as `out`.")
        folder, names, days = self._saved
        values = np.stack([read_day(folder, day) for day in days], axis=1)
        variables = {k: (("date", "node"), table) for k, table in zip(names, values, strict=True)}
        mesh = read_mesh(folder)
        x, y = mesh.points.T
        where = {"x": ("node", x), "y": ("node", y)}
        dataset = xarray.Dataset(variables, self._time(np.array(days)) | where)
        return dataset.assign(cells=(("cell", "corner"), mesh.cells))

    def __repr__(self) -> str:
        scenario = self.summary["scenario"]
        time = scenario["time"]
        return (
            f"<Result of {scenario['model']}: {time['days']} days from {time['start']}, "
            f"{len(self.summary['regions'])} region(s); totals of {listed(self.totals['all'])}>"
        )
