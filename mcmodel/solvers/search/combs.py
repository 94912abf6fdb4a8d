"""Evenly spaced layouts, of many pitches and offsets. The best layouts are nearly always close to one."""

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.search.surrogate import End, fields, phasors

PITCHES = 32
OFFSETS = 6
# Most pitches lie between half a wavelength and one, where coupling adds gain.
PITCH_SHARES = (0, 0.04, 0.82, 1)
# Bounds paths × antennas × combs.
MAX_ENTRIES = 2_000_000
# Weaker streams than these do not change which comb is worth a closer look.
MAX_STREAMS = 4


class Combs:
    """A sample of one end's combs, whitened once so that scoring them all is one matrix product."""

    def __init__(self, end: End, random: np.random.Generator) -> None:
        track, sines = end.track, end.side.sines
        affordable = MAX_ENTRIES // (len(sines) * track.count)
        offsets = min(max(affordable // PITCHES, 1), OFFSETS)
        pitches = min(affordable // offsets, PITCHES)
        widest = max(track.span_wl / max(track.count - 1, 1), track.spacing_wl)
        knots = np.clip([0.2, 0.55, 0.97, 2.0], track.spacing_wl, widest)
        pitch = np.interp((np.arange(pitches) + random.random()) / pitches, PITCH_SHARES, knots)
        teeth = pitch[:, None] * np.arange(track.count)
        room = np.maximum(track.span_wl - teeth[:, -1:], 0)
        offset = room * (np.arange(offsets) + (random.random() + 0.618 * np.arange(pitches)[:, None]) % 1) / offsets
        self.layouts: FloatArray = (teeth[:, None, :] + offset[:, :, None]).reshape(-1, track.count)
        # A shift leaves C alone, and only turns each path's phase.
        whitened = np.ascontiguousarray(end.whitened(teeth).transpose(1, 2, 0), np.complex64)
        shifts = phasors(sines[:, None, None] * offset)
        self._whitened = (whitened[..., None] * shifts[:, None]).reshape(len(sines), track.count, -1)

    def whitened(self, chosen: np.ndarray) -> ComplexArray:
        return self._whitened[:, :, chosen].transpose(2, 0, 1).astype(complex)

    def scores(self, held: ComplexArray) -> FloatArray:
        """log det(I + E E^H), shape (chain, comb), by elimination on all the small matrices at once."""
        paths, count, combs = self._whitened.shape
        e = fields(held[:, :, :MAX_STREAMS].astype(np.complex64), self._whitened.reshape(paths, -1))
        e = e.reshape(*e.shape[:3], count, combs)
        rows: list[tuple[ComplexArray, FloatArray]] = []
        total = np.zeros((len(e), combs), np.float32)
        for i in range(e.shape[2]):
            row = (e[:, :, i:] * e[:, :, i : i + 1].conj()).sum(axis=3)
            for j, (above, pivot) in enumerate(rows):
                row -= above[:, :, i - j :] * (above[:, :, i - j].conj() / pivot)[:, :, None]
            rows.append((row, 1 + np.maximum(row[:, :, 0].real, 0)))
            total += np.log(rows[-1][1]).sum(axis=1)
        return total
