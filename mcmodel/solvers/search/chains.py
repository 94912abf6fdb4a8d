"""Several candidate layouts, improved side by side and one end at a time."""

from collections.abc import Generator, Iterator, Sequence

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.search.combs import Combs
from mcmodel.solvers.search.polish import held_capacity, polished
from mcmodel.solvers.search.record import Layout
from mcmodel.solvers.search.relocate import Grid
from mcmodel.solvers.search.surrogate import End, streams

# Multiplications between two chances to cancel. It bounds the memory too.
WORK_BETWEEN_YIELDS = 1e8
# Chains whose capacities agree to this share have found the same layout.
TWINS = 1e-4

Work = Generator[None, None, None]


def work_of(paths: int, antennas: int) -> float:
    """A generous count of the multiplications in one stage, for one chain on one subcarrier."""
    return antennas * (paths * (4 * antennas + 200) + 30 * antennas**2 + 4000)


class Chains:
    """`x[end]` is shaped (chain, antenna). `values` estimate capacity, in mean nats a subcarrier."""

    def __init__(self, ends: tuple[End, End], x: Sequence[FloatArray]) -> None:
        self.ends = ends
        self.x = [each.copy() for each in x]
        self.values: FloatArray = np.zeros(len(x[0]))
        self._whitened = [np.zeros((len(each), ends[0].gains.shape[1], each.shape[1]), complex) for each in x]
        self._is_new = True
        self.gained = 0.0  # the share of its value that a lone chain gained when it last moved

    def best(self) -> Layout:
        chain = self.values.argmax()
        return self.x[0][chain], self.x[1][chain]

    def keep(self, count: int) -> None:
        """Drop all but the best, and all but one of any twins."""
        order = np.argsort(-self.values, kind="stable")
        ranked = self.values[order]
        order = order[np.append(True, ranked[1:] < ranked[:-1] * (1 - TWINS))][:count]
        self.x, self.values = [x[order] for x in self.x], self.values[order]
        self._whitened = [each[order] for each in self._whitened]

    def _groups(self, near: int) -> Iterator[tuple[slice, ComplexArray]]:
        """As many chains as can be worked on at once, freshly water-filled, with their streams."""
        subcarriers, paths = self.ends[near].gains.shape
        size = max(int(WORK_BETWEEN_YIELDS / subcarriers / work_of(paths, max(x.shape[1] for x in self.x))), 1)
        for first in range(0, len(self.values), size):
            rows = slice(first, first + size)
            if self._is_new:
                for end, x, whitened in zip(self.ends, self.x, self._whitened, strict=True):
                    whitened[rows] = end.whitened(x[rows])
            held, self.values[rows] = streams(
                self.ends[near], self._whitened[near][rows], self._whitened[1 - near][rows]
            )
            yield rows, held
        self._is_new = False

    def comb(self, near: int, combs: Combs) -> Work:
        """Put one end of each chain on the comb that suits its other end best."""
        for rows, held in self._groups(near):
            yield
            scores = combs.scores(held)
            chosen = scores.argmax(axis=1)
            self.x[near][rows], self._whitened[near][rows] = combs.layouts[chosen], combs.whitened(chosen)
            self.values[rows] = scores.max(axis=1) / held.shape[1]
            yield

    def climb(self, near: int, grid: Grid, moves: int, steps: int, random: np.random.Generator) -> Work:
        """Relocate up to `moves` antennas of one end, then take Newton steps. No chain gets worse."""
        end = self.ends[near]
        for rows, held in self._groups(near):
            x, values = self.x[near][rows], self.values[rows]
            yield
            if moves:
                x = yield from grid.relocated(held, x, moves, random)
                values = held_capacity(end, held, x[:, None])[:, 0]
            for _ in range(steps):
                yield
                x, values = polished(end, held, x, values)
            if (better := values > self.values[rows]).any():
                self.gained = float((1 - self.values[rows][better] / values[better]).max())
                self.x[near][rows][better], self.values[rows][better] = x[better], values[better]
                self._whitened[near][rows][better] = end.whitened(x[better])
            yield
