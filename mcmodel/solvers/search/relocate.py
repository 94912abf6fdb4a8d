"""Take one antenna out and put it on the best free point of a fine grid. Antennas may pass each other.

With W = R^-1, M = I + E W E^H, and c and p the coupling and the streams' field at a grid point, let

    s = R_00 − c^T W c        t_i = (W c)_i / √W_ii
    q = M^-1/2 (p − E W c)    d_i = M^-1/2 (E W)_i / √W_ii

Moving antenna i to that point multiplies det M by ((1 − |d_i|²)(s + |q|²) + |t_i + d_i^H q|²) / (s + t_i²).
So a few matrix products score every antenna at every point.
"""

from collections.abc import Generator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.search.surrogate import End, fields, phasors, projected

STEP_WL = 0.1
# The scores are in single precision, which needs more loss than the rest of the search.
RIDGE = 2e-3
# A move must gain this share of the capacity.
WORTHWHILE = 2e-4
# Bounds points × antennas and points × paths. A longer track is searched one window at a time.
MAX_POINTS_BY_ANTENNAS = 100_000
MAX_POINTS_BY_PATHS = 2_000_000


class Grid:
    """Points along one end's track. The step divides the spacing, so antennas can pack tightly."""

    def __init__(self, end: End) -> None:
        self._end = end
        track, sines = end.track, end.side.sines
        self._gap = int(np.ceil(track.spacing_wl / STEP_WL - 1e-9))
        self._step_wl = max(track.spacing_wl / self._gap, STEP_WL / 2)
        self._points = int(track.span_wl / self._step_wl + 1e-9) + 1
        self._slack = self._points - 1 - self._gap * (track.count - 1)
        self._width = min(self._points, MAX_POINTS_BY_ANTENNAS // track.count, MAX_POINTS_BY_PATHS // len(sines))
        self._steering = phasors(sines[:, None] * (self._step_wl * np.arange(self._width)))
        apart = np.abs(np.arange(1 - self._points, self._points))
        self._coupling = end.coupling(self._step_wl * np.arange(self._points)).astype(np.float32)
        # Row (points − 1 − n) of each belongs to an antenna n points after the window's first.
        self._coupling_rows = sliding_window_view(self._coupling[apart], self._width)
        self._blocked_rows = sliding_window_view((apart < self._gap).astype(np.uint8), self._width)

    def relocated(
        self, held: ComplexArray, x: FloatArray, moves: int, random: np.random.Generator
    ) -> Generator[None, None, FloatArray]:
        """Each chain's layout after its best `moves` moves. A chain with no move worth making keeps its layout."""
        if self._slack <= 0:
            return x
        end, (chains, count) = self._end, x.shape
        packed = self._gap * np.arange(count)
        free = np.maximum.accumulate(np.rint(x / self._step_wl).astype(int) - packed, axis=1)
        at = np.minimum(np.maximum(free, 0), self._slack) + packed
        first = int(random.integers(self._points - self._width + 1))
        shifted = held * phasors(end.side.sines * (first * self._step_wl)) if first else held
        p = _stacked(fields(shifted.astype(np.complex64), self._steering))
        e = _stacked(fields(held, end.steering(at * self._step_wl)))
        origin = self._points - 1 + first
        c, blocked = self._coupling_rows[origin - at], self._blocked_rows[origin - at]
        diagonal = (end.side.loss + RIDGE) * np.eye(count)
        result, live = x.copy(), np.arange(chains)
        for _ in range(moves):
            resistance = self._coupling[np.abs(at[:, :, None] - at[:, None, :])] + diagonal
            gain, value = _gains(resistance, e, c, p)
            gain *= blocked.sum(axis=1, keepdims=True, dtype=np.uint8) == blocked
            gain = gain.reshape(len(live), -1)
            best, rows = gain.argmax(axis=1), np.arange(len(live))
            moving = gain[rows, best] > 1 + WORTHWHILE * value
            if not moving.all():
                if not moving.any():
                    break
                live, best, at, e, c, p, blocked = (each[moving] for each in (live, best, at, e, c, p, blocked))
                rows = rows[: len(live)]
            antenna, point = np.divmod(best, self._width)
            at[rows, antenna] = first + point
            e[rows, :, :, antenna] = p[rows, :, :, point]
            c[rows, antenna] = self._coupling_rows[self._points - 1 - point]
            blocked[rows, antenna] = self._blocked_rows[self._points - 1 - point]
            result[live] = at * self._step_wl
            yield
        return projected(end.track, np.sort(result))


def _stacked(values: ComplexArray) -> FloatArray:
    """Real parts above imaginary parts, so that every product is a real one."""
    return np.concatenate([values.real, values.imag], axis=2)


def _gains(resistance: FloatArray, e: FloatArray, c: FloatArray, p: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The factor on det M, shape (chain, antenna, point), and log det M; both are means over subcarriers."""
    subcarriers, rank, count = e.shape[1], e.shape[2] // 2, e.shape[3]
    inverse = np.linalg.inv(resistance)
    scale = inverse.diagonal(axis1=1, axis2=2)[:, :, None] ** -0.5
    both = np.stack([e, np.concatenate([-e[:, :, rank:], e[:, :, :rank]], axis=2)])  # E and jE
    duals = both @ inverse[:, None]
    root = np.linalg.cholesky((duals @ both.swapaxes(-1, -2)).sum(axis=0) + np.eye(2 * rank))
    whitener = np.linalg.inv(root)
    d = (whitener @ duals).swapaxes(-1, -2) * scale[:, None]
    rest = (1 - (d[0] ** 2).sum(axis=-1, keepdims=True)).astype(np.float32)

    t = inverse.astype(np.float32) @ c
    s = np.maximum(float(resistance[0, 0, 0]) - np.einsum("bnp,bnp->bp", t, c), RIDGE)[:, None]
    t *= scale.astype(np.float32)
    q = whitener.astype(np.float32) @ (p - duals[0].astype(np.float32) @ c[:, None])
    gain, imaginary = d.astype(np.float32) @ q
    gain += t[:, None]
    gain *= gain
    imaginary *= imaginary
    gain += imaginary
    gain += np.multiply(rest, (s + np.einsum("bsrp,bsrp->bsp", q, q))[:, :, None], out=imaginary)
    if subcarriers > 1:
        gain = np.exp(np.log(np.maximum(gain, 1e-30, out=gain), out=gain).mean(axis=1))
    gain = gain.reshape(len(e), count, -1)
    t *= t
    t += s
    gain /= t
    return gain, np.log(root.diagonal(axis1=2, axis2=3)).sum(axis=(1, 2)) / subcarriers
