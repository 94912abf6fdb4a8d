"""Water-filling over all subcarriers and modes together, and the capacity that it gives."""

from dataclasses import dataclass

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.problem import Problem, hermitian

# A singular value this far below the largest is rounding, and must get no power at any SNR.
RANK_TOLERANCE = 1e-14


def water_fill(snr_per_watt: FloatArray, power_w: float) -> FloatArray:
    """P = max(0, μ − 1/snr), with the level μ that spends `power_w`. Any shape."""
    floors = 1 / np.maximum(snr_per_watt, 1e-290)
    # Depths are taken above the lowest floor, or a tiny budget would vanish in rounding.
    floors = floors - floors.min()
    ordered = np.sort(floors, axis=None)
    levels = (power_w + np.cumsum(ordered)) / np.arange(1, ordered.size + 1)
    return np.maximum(levels.min() - floors, 0)


@dataclass(frozen=True, eq=False)
class Modes:
    """H = U diag(s) V^H on each subcarrier, with the water-filled power of each mode."""

    u: ComplexArray
    singular_values: FloatArray  # (subcarrier, mode), descending
    v: ComplexArray
    powers_w: FloatArray
    rates: FloatArray  # bit/s/Hz on each subcarrier, cyclic prefix included

    @property
    def capacity(self) -> float:
        return float(self.rates.sum())

    def tx_covariance(self) -> ComplexArray:
        """Q = V diag(P) V^H, shape (subcarrier, tx, tx)."""
        return (self.v * self.powers_w[:, None, :]) @ hermitian(self.v)

    def rx_covariance(self) -> ComplexArray:
        """S = U diag(P) U^H, the twin of Q at the receiver."""
        return (self.u * self.powers_w[:, None, :]) @ hermitian(self.u)


def channel_modes(problem: Problem, channel: ComplexArray) -> Modes:
    """The best use of a channel shaped (subcarrier, rx, tx)."""
    u, s, vh = np.linalg.svd(channel, full_matrices=False)
    s[s < RANK_TOLERANCE * s.max()] = 0
    snr_per_watt = s**2 / problem.noise_w
    powers_w = water_fill(snr_per_watt, problem.power_w)
    rates = problem.prefix_factor * np.log1p(snr_per_watt * powers_w).sum(axis=1) / np.log(2)
    return Modes(u, s, hermitian(vh), powers_w, rates)


def capacity(problem: Problem, tx_wl: FloatArray, rx_wl: FloatArray) -> float:
    """The exact capacity of a layout, in bit/s/Hz; for wideband, the paper's sum-rate."""
    return channel_modes(problem, problem.channel(tx_wl, rx_wl)).capacity
