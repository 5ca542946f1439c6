"""P1 elements, Crank–Nicolson and PETSc SNES, for any model."""

# DOLFINx finds its MPI library only if mpi4py has loaded it.
from mpi4py import MPI  # noqa: F401
