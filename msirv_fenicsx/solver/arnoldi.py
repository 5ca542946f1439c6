"""The leading eigenvalue of an operator whose vectors the ranks share, by Arnoldi's method."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..errors import ComputationError
from .nodes import Nodes

BASIS = 50  # Vectors, after which it starts again from the best one.
RESTARTS = 20
LOOKS = 4  # Past the first few vectors, it looks at the eigenvalues once in so many.


def leading_eigenpair(
    operator: Callable[[Floats], Floats], start: Floats, space: Nodes, tolerance: float
) -> tuple[float, Floats]:
    """The eigenvalue of largest real part, and its vector. The tolerance is on their residual."""

    def norm(vector: Floats) -> float:
        return float(np.sqrt(space.total(np.array([vector @ vector]))[0]))

    basis = np.empty((BASIS + 1, len(start)))
    for _ in range(RESTARTS):
        basis[0] = start / norm(start)
        hessenberg = np.zeros((BASIS + 1, BASIS))
        for size in range(1, BASIS + 1):
            image = operator(basis[size - 1])
            for _ in range(2):  # Once leaves too much round-off.
                parts = space.total(basis[:size] @ image)
                hessenberg[:size, size - 1] += parts
                image = image - parts @ basis[:size]
            rest = hessenberg[size, size - 1] = norm(image)
            if not np.isfinite(rest):
                raise ComputationError("an infection never ends, or a linear solve failed")
            closed = rest <= tolerance * abs(hessenberg[0, 0])
            if closed or size < LOOKS or size % LOOKS == 0 or size == BASIS:
                values, vectors = np.linalg.eig(hessenberg[:size, :size])
                best = values.real.argmax()
                start = vectors[:, best].real @ basis[:size]
                if rest * abs(vectors[-1, best]) <= tolerance * abs(values[best]):
                    return float(values[best].real), start
            basis[size] = image / rest
    raise ComputationError("Arnoldi's method did not converge")
