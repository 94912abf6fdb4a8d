"""One array with its coupling worked out: spectrum, whitened steering vectors and patterns."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mcmodel.arrays.elements import ELEMENTS
from mcmodel.arrays.elements.element import K
from mcmodel.arrays.exact import ExactModes
from mcmodel.ndarrays import ComplexArray, FloatArray, frozen

# A float64 eigenvalue is off by a few 1e-16 of the largest. Above this ratio, eight digits remain.
FLOAT64_RATIO = 1e-7
# Eigenvalues closer than this ratio leave their eigenvectors to rounding.
DISTINCT_RATIO = 1e-9


def steering(positions_wl: FloatArray, sines: FloatArray) -> ComplexArray:
    """The field response matrix: one row a direction, a_m = exp(j k x_m sin θ). Shape (..., angles, N)."""
    return np.exp(1j * K * sines[:, None] * positions_wl[..., None, :])


def is_resolved(eigenvalues: FloatArray) -> bool:
    """Whether float64 can be trusted with a matrix that has these ascending eigenvalues."""
    return bool(eigenvalues[0] >= FLOAT64_RATIO * eigenvalues[-1])


class LinearArray:
    """Antennas at fixed positions. `eigenvalues` ascend, and belong to the lossless `coupling`."""

    def __init__(self, positions_wl: tuple[float, ...], element: str, loss: float) -> None:
        self.positions_wl: FloatArray = frozen(positions_wl, float)
        self.element = element
        self.loss = loss
        self.coupling: FloatArray = frozen(ELEMENTS[element].matrix(self.positions_wl))
        values, vectors = np.linalg.eigh(self.coupling)
        self.exact = None if is_resolved(values) else _exact_modes(positions_wl, element)
        if self.exact is not None:
            values, vectors = self.exact.eigenvalues, self.exact.eigenvectors
        self.eigenvalues: FloatArray = frozen(values)
        self.eigenvectors: FloatArray = frozen(vectors)

    def modes(self, sines: FloatArray) -> ComplexArray:
        """Field of each eigenmode of C when it radiates 1 W: a^T V Λ^-1/2, shape (angles, N)."""
        if self.exact is not None:
            return self.exact.patterns(sines)
        # Phases are taken about the first antenna, so that a far origin costs no digits.
        origin = self.positions_wl[:1]
        fields = steering(self.positions_wl - origin, sines) @ (self.eigenvectors / np.sqrt(self.eigenvalues))
        return fields * steering(origin, sines)

    def whitened(self, sines: FloatArray) -> ComplexArray:
        """a^T W with W = (C + loss·I)^-1/2, shape (angles, N). Without the element's gain."""
        efficiency = self.eigenvalues / (self.eigenvalues + self.loss)
        return (self.modes(sines) * np.sqrt(efficiency)) @ self.eigenvectors.T

    def pattern(self, covariance: ComplexArray, sines: FloatArray) -> FloatArray:
        """Linear gain g a^T W Q W a* / tr Q in the horizontal plane."""
        w = self.whitened(sines)
        power = np.einsum("am,am->a", w @ covariance, w.conj()).real / np.trace(covariance).real
        return ELEMENTS[self.element].peak_gain * np.maximum(power, 0)

    def plot_angles_deg(self) -> FloatArray:
        """Angles from −90° to 90°, close enough to draw each lobe of this array."""
        per_degree = int(np.clip(np.ceil(np.ptp(self.positions_wl) / 8), 2, 16))
        return np.linspace(-90, 90, 180 * per_degree + 1)


@lru_cache(maxsize=64)
def _exact_modes(positions_wl: tuple[float, ...], element: str) -> ExactModes:
    return ExactModes(np.array(positions_wl), ELEMENTS[element])


_cached_array = lru_cache(maxsize=256)(LinearArray)


def linear_array(positions_wl: ArrayLike, element: str = "isotropic", loss: float = 0.0) -> LinearArray:
    """The array at these distinct positions. Recent ones are cached."""
    return _cached_array(tuple(np.asarray(positions_wl, dtype=float).tolist()), element, loss)
