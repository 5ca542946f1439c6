"""A scenario under way: its coefficients, its steps, its totals and its ensembles."""

from .. import solver as _solver  # noqa: F401  It loads MPI, PETSc and DOLFINx in their order.
