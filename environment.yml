# DOLFINx as its makers build it, with the PETSc, MPI and C compiler that it brings.
# All else comes from PyPI, at the versions in constraints.txt. install.sh does both.
name: msirv
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.12
  - fenics-dolfinx=0.11.0
  - petsc=3.25.*=*real*
  - mpich=5.0
  - pip
