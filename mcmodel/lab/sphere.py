"""Averages over the sphere, for patterns that depend on direction only through u = sin θ and the element."""

from functools import lru_cache

import numpy as np
from scipy.special import roots_legendre

from mcmodel.arrays.elements import ELEMENTS
from mcmodel.arrays.exact import chebyshev_terms
from mcmodel.ndarrays import FloatArray, frozen

# Points on a quarter turn about the track. A dipole's gain is smooth enough for these to reach float64.
ROLL_POINTS = 8


def sphere_rule(element: str, count: int, extent_wl: float) -> tuple[FloatArray, FloatArray]:
    """Sines u and weights w such that currents with the array factor F radiate i^H C i = Σ w |F(u)|².

    Every term is positive, so the sum keeps its digits where the quadratic form cancels.
    """
    return _rule(element, 8 * (chebyshev_terms(count, extent_wl) // 8 + 1))


@lru_cache(maxsize=64)
def _rule(element: str, nodes: int) -> tuple[FloatArray, FloatArray]:
    sines, weights = roots_legendre(nodes)
    roll = (np.arange(ROLL_POINTS) + 0.5) * np.pi / (2 * ROLL_POINTS)
    zenith = np.arccos(np.sqrt(1 - sines**2)[:, None] * np.cos(roll))
    return frozen(sines), frozen(weights / 2 * ELEMENTS[element].gain(zenith).mean(axis=1))
