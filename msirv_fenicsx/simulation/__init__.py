"""A scenario under way: its town, schedule, campaigns and totals."""

from .. import solver as _solver  # noqa: F401  It loads MPI, PETSc and DOLFINx in their order.
