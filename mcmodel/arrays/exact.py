"""Extended precision, for arrays whose smallest eigenvalue float64 cannot resolve.

Only two steps need it: the pivoted Cholesky factor R of C, and R^-1 a. Rounded to float64, R is a
well-conditioned matrix with scaled columns, whose singular values Jacobi's method finds to full
relative accuracy (Demmel et al., 1999). With R = V Σ U^T, the eigenvalues of C are Σ², its
eigenvectors V, and the eigenmodes' patterns Σ^-1 V^T a = U^T R^-1 a.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, ctx
from scipy.fft import dct
from scipy.linalg.lapack import dgejsv

from mcmodel.arrays.elements.element import Element, K
from mcmodel.errors import InputError
from mcmodel.ndarrays import ComplexArray, FloatArray

# Bits kept beyond the smallest pivot: 53 for the answer, the rest for growth and cancellation.
GUARD_BITS = 110
# Below this an eigenvalue, or its reciprocal, leaves the range of float64.
SMALLEST_EIGENVALUE = 1e-300
MAX_BITS = 4096

_lock = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """flint's working precision is global, so threads take turns."""
    with _lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def exact_coupling_matrix(x: Sequence[arb], element: Element) -> arb_mat:
    """C at the working precision."""
    coupling = arb_mat(len(x), len(x))
    for m in range(len(x)):
        coupling[m, m] = 1
        for n in range(m):
            coupling[m, n] = coupling[n, m] = element.exact_coupling(abs(x[m] - x[n]).mid())
    return coupling


def _cholesky(coupling: arb_mat) -> arb_mat | None:
    """R with C = R R^T, by complete pivoting; None if C holds too few bits for its smallest pivot."""
    count = coupling.nrows()
    error = max(coupling[m, n].rad() for m in range(count) for n in range(m + 1))
    floor = ((error + arb(2) ** -ctx.prec) * arb(2) ** GUARD_BITS).mid()
    rest, left, columns = coupling.mid(), set(range(count)), []
    while left:
        pivot = max(left, key=lambda m: rest[m, m])
        if not rest[pivot, pivot] > floor:
            return None
        scale = rest[pivot, pivot].rsqrt()
        column = [(rest[m, pivot] * scale).mid() if m in left else arb(0) for m in range(count)]
        rest = (rest - arb_mat(count, 1, column) * arb_mat(1, count, column)).mid()
        left.remove(pivot)
        columns.append(column)
    return arb_mat(columns).transpose()


def floats(matrix: arb_mat) -> FloatArray:
    """Rounded to float64."""
    return np.array([float(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), matrix.ncols())


def chebyshev_terms(count: int, extent_wl: float) -> int:
    """An even number of terms in sin θ that hold any pattern to float64: it is band-limited by the array's length."""
    band = np.pi * extent_wl
    return 2 * int((count + band + 12 * band ** (1 / 3) + 12) / 2)


class ExactModes:
    """Eigenvalues (ascending), eigenvectors and eigenmode patterns of a dense array's lossless C.

    `offsets_wl` are the positions about the array's centre, and `bits` is the precision that C needed.
    """

    def __init__(self, positions_wl: FloatArray, element: Element) -> None:
        gaps = np.diff(np.sort(positions_wl))
        too_dense = InputError(
            f"{len(positions_wl)} antennas as close as {gaps.min():.3g} wavelengths give C an eigenvalue below "
            f"{SMALLEST_EIGENVALUE:g}, which cannot be represented. Space them further apart, or use fewer."
        )
        self._centre = float(positions_wl.min() + positions_wl.max()) / 2
        self._extent = float(np.ptp(positions_wl))
        # Each gap well under a wavelength costs about twice its logarithm in bits.
        bits = GUARD_BITS + 32 + int(np.maximum(-2 * np.log2(1.2 * gaps), 0).sum())
        while bits <= MAX_BITS:
            with precision(bits):
                self.offsets_wl = [(arb(float(x)) - self._centre).mid() for x in positions_wl]
                if (root := _cholesky(exact_coupling_matrix(self.offsets_wl, element))) is not None:
                    self.bits, self._root = bits, root
                    break
            bits = bits * 3 // 2
        else:
            raise too_dense
        # joba=0 asks for the accuracy that column scaling cannot spoil.
        sigma, vectors, right, scale, _, info = dgejsv(floats(root), joba=0, jobr=0, jobp=0)
        self.eigenvalues: FloatArray = (sigma[::-1] * (scale[0] / scale[1])) ** 2
        if info != 0 or not self.eigenvalues[0] >= SMALLEST_EIGENVALUE:
            raise too_dense
        self.eigenvectors: FloatArray = vectors[:, ::-1]
        self._rotation: FloatArray = right[:, ::-1]

    def best_currents(self, sine: float, loss: float) -> arb_mat:
        """(C + loss·I)^-1 a*, unrounded: a row an antenna, holding the real and the imaginary part."""
        with precision(self.bits):
            resistance = self._root * self._root.transpose()
            for m in range(len(self.offsets_wl)):
                resistance[m, m] += loss
            toward = [(x * (-2 * sine)).sin_cos_pi()[::-1] for x in self.offsets_wl]
            return resistance.solve(arb_mat(toward), algorithm="approx")

    def _evaluate(self, sines: FloatArray) -> ComplexArray:
        """The patterns, with phases referred to the array's centre."""
        with precision(self.bits):
            turns = [arb(2 * float(u)) for u in sines]
            rows = [[part for u in turns for part in (x * u).sin_cos_pi()] for x in self.offsets_wl]
            solved = floats(self._root.solve(arb_mat(rows), algorithm="approx"))
        whitened: ComplexArray = solved[:, 1::2].T + 1j * solved[:, ::2].T.astype(complex)
        return whitened @ self._rotation

    @property
    def _nodes(self) -> int:
        return chebyshev_terms(len(self.offsets_wl), self._extent)

    @cached_property
    def _series(self) -> ComplexArray:
        half = self._evaluate(np.cos(np.pi * (np.arange(self._nodes // 2) + 0.5) / self._nodes))
        series = dct(np.vstack([half, half[::-1].conj()]), axis=0) / self._nodes
        series[0] /= 2
        return series

    def patterns(self, sines: FloatArray) -> ComplexArray:
        """a(u)^T V Λ^-1/2, shape (angles, N)."""
        if 4 * len(sines) < self._nodes:
            centred = self._evaluate(sines)
        else:
            centred = np.cos(np.arccos(sines)[:, None] * np.arange(self._nodes)) @ self._series
        return centred * np.exp(1j * K * self._centre * sines)[:, None]
