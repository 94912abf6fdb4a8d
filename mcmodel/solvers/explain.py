"""Why a scheme gets its capacity, and how much of it would survive real antennas."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from mcmodel.arrays.linear import linear_array
from mcmodel.ndarrays import FloatArray, frozen
from mcmodel.result import SchemeResult
from mcmodel.solvers.capacity import capacity
from mcmodel.solvers.problem import Problem
from mcmodel.work.call import Call

LOSSES = frozen([1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1.0])
POSITION_ERRORS_WL = frozen([0.01, 0.02, 0.05, 0.1, 0.2])
# Each comes with its opposite, which takes the first-order term out of the mean.
ERROR_PAIRS = 12


@dataclass(frozen=True, eq=False)
class PathModes:
    """The eigenmodes of the transmitter's lossless C, by ascending eigenvalue.

    `overlap` is |a^T v|² / N, averaged over the paths by their power as the element sees it; it sums to 1.
    A mode's lossless array gain toward the paths is N × `overlap` × `boost`.
    """

    boost: FloatArray  # 1 / eigenvalue
    overlap: FloatArray
    power_share: FloatArray  # of the water-filled power; sums to 1

    @property
    def array_gain(self) -> FloatArray:
        return len(self.boost) * self.overlap * self.boost


def path_modes(scheme: SchemeResult) -> PathModes:
    side = scheme.problem.tx
    array = linear_array(scheme.tx_wl, side.element, side.loss)
    sizes = np.abs(scheme.problem.gain) * side.amplitudes * scheme.problem.rx.amplitudes
    weights = (sizes / sizes.max()) ** 2 if sizes.any() else np.ones(len(sizes))
    # Through the modes' patterns, because a^T v cancels to nothing in a dense array.
    toward_paths = weights @ np.abs(array.modes(side.sines)) ** 2 / weights.sum()
    powers_w = np.einsum("mi,mn,ni->i", array.eigenvectors, scheme.tx.covariance, array.eigenvectors).real
    return PathModes(
        boost=frozen(1 / array.eigenvalues),
        overlap=frozen(toward_paths * array.eigenvalues / len(scheme.tx_wl)),
        power_share=frozen(np.maximum(powers_w, 0) / powers_w.sum()),
    )


@dataclass(frozen=True, eq=False)
class Robustness:
    """One layout's capacity in bit/s/Hz, water-filled anew in each changed world. The layout is not optimised again."""

    capacity: float
    uncoupled: float  # with C = I at both ends
    lossless: float
    with_loss: FloatArray  # at each of LOSSES, at both ends, in place of the scenario's loss
    with_position_error: FloatArray  # the mean at each of POSITION_ERRORS_WL, a standard deviation

    @property
    def kept_under_loss(self) -> FloatArray:
        """As a share of the capacity without loss."""
        return _share(self.with_loss, self.lossless)

    @property
    def kept_under_position_error(self) -> FloatArray:
        return _share(self.with_position_error, self.capacity)


def _share(capacities: FloatArray, whole: float) -> FloatArray:
    return capacities / whole if whole > 0 else np.full(len(capacities), np.nan)


def robustness(problem: Problem, tx_wl: FloatArray, rx_wl: FloatArray) -> Generator[None, None, Robustness]:
    """Yields after each capacity, so that a worker can serve others. The errors are always the same."""
    by_loss = []
    for loss in (0.0, *LOSSES.tolist()):
        lossy = replace(problem, tx=replace(problem.tx, loss=loss), rx=replace(problem.rx, loss=loss))
        by_loss.append(capacity(lossy, tx_wl, rx_wl))
        yield

    unit = np.random.default_rng(0).standard_normal((ERROR_PAIRS, len(tx_wl) + len(rx_wl)))
    shifts = np.vstack([unit, -unit])
    by_error = np.empty((len(POSITION_ERRORS_WL), len(shifts)))
    for row, column in np.ndindex(by_error.shape):
        tx_shift_wl, rx_shift_wl = np.split(POSITION_ERRORS_WL[row] * shifts[column], [len(tx_wl)])
        by_error[row, column] = capacity(problem, tx_wl + tx_shift_wl, rx_wl + rx_shift_wl)
        yield

    return Robustness(
        capacity=capacity(problem, tx_wl, rx_wl),
        uncoupled=capacity(problem.blind(), tx_wl, rx_wl),
        lossless=by_loss[0],
        with_loss=frozen(by_loss[1:]),
        with_position_error=frozen(by_error.mean(axis=1)),
    )


def robustness_call(scheme: SchemeResult) -> Call:
    """The work of testing one scheme's layout. `robustness_call(scheme).run()` does it here and now."""
    key = ("robustness", scheme.problem.key, scheme.tx_wl.tobytes(), scheme.rx_wl.tobytes())
    return Call(robustness, (scheme.problem, scheme.tx_wl, scheme.rx_wl), key=key)
