"""The derivatives of a run's total, by the adjoint of its discrete steps. See docs/gradient.md.

Every derivative here is a *density*: a small change δ at the nodes changes the total by
Σ area × derivative × δ. So that by a field is what one more individual there would add.

`tape` runs forward and gives the steps back in reverse. `backward` takes the derivative through
each, with one of the two `steps`. `controls` and `parameters` carry it on to what a user sets.
"""
