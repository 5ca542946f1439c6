"""Lagrange elements, Crank–Nicolson and PETSc SNES, for any model."""

from ..runtime.process import undisturbed

with undisturbed():
    from mpi4py import MPI  # noqa: F401, I001  DOLFINx finds its MPI only if mpi4py has loaded it.
    from petsc4py import PETSc  # noqa: F401
    import dolfinx  # noqa: F401
