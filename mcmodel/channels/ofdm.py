"""The paper's tap model: each path's gain on each subcarrier, and the cyclic prefix."""

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray

# A delay that is a whole number of samples must not gain a tap from rounding.
ROUNDING_SAMPLES = 1e-9


def delay_samples(delay_ns: FloatArray, subcarriers: int, spacing_khz: float) -> FloatArray:
    """S Δ (τ − τ_min): delays after the first arrival, in samples."""
    return subcarriers * spacing_khz * 1e-6 * (delay_ns - delay_ns.min())


def prefix_length(samples: FloatArray) -> int:
    """T, the last tap, which is also the length of the cyclic prefix."""
    return int(np.ceil(samples.max() - ROUNDING_SAMPLES))


def subcarrier_gains(gain: ComplexArray, samples: FloatArray, subcarriers: int) -> ComplexArray:
    """b_l[ν], shape (subcarrier, path): the DFT of the two taps that the triangular pulse reaches."""
    tap, fraction = np.divmod(samples, 1.0)
    turns = np.arange(subcarriers)[:, None] / subcarriers
    pulse = 1 - fraction + fraction * np.exp(-2j * np.pi * turns)
    return gain * pulse * np.exp(-2j * np.pi * turns * (tap % subcarriers))
