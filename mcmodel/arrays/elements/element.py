"""What an antenna type must supply."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import arb

from mcmodel.ndarrays import FloatArray

K = 2 * np.pi  # the wavenumber, since lengths are in wavelengths

Curve = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class Element:
    """Coupling of two antennas d ≥ 0 wavelengths apart, and one antenna's gain."""

    coupling: Curve
    slope: Curve  # dC/dd
    curvature: Curve  # d²C/dd²
    exact_coupling: Callable[[arb], arb]  # for d > 0, at the working precision
    gain: Curve  # against the angle ψ from the vertical, in radians

    @property
    def peak_gain(self) -> float:
        """Gain in the horizontal plane, which holds the track."""
        return float(self.gain(np.array(np.pi / 2)))

    def matrix(self, x: FloatArray) -> FloatArray:
        """C for positions shaped (..., N)."""
        return self.coupling(np.abs(x[..., :, None] - x[..., None, :]))
