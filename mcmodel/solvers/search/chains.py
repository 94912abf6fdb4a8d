"""Several candidate layouts, improved side by side and one end at a time."""

from collections.abc import Generator, Sequence

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.search.combs import Combs
from mcmodel.solvers.search.polish import held_capacity, polished
from mcmodel.solvers.search.record import Layout
from mcmodel.solvers.search.relocate import Grid
from mcmodel.solvers.search.surrogate import End, streams

Work = Generator[None, None, None]


class Chains:
    """`x[end]` is shaped (chain, antenna). `values` are lower bounds on capacity, in mean nats a subcarrier."""

    def __init__(self, ends: tuple[End, End], x: Sequence[FloatArray]) -> None:
        self.ends = ends
        self.x = list(x)
        self.values: FloatArray = np.zeros(len(x[0]))
        self._whitened: list[ComplexArray | None] = [None, None]

    def best(self) -> Layout:
        chain = self.values.argmax()
        return self.x[0][chain], self.x[1][chain]

    def keep(self, count: int) -> None:
        """Drop all but the best, taking chains of equal value for twins."""
        order = np.argsort(-self.values, kind="stable")
        ranked = self.values[order]
        order = order[np.append(True, ranked[1:] < ranked[:-1] * (1 - 1e-4))][:count]
        self.x, self.values = [x[order] for x in self.x], self.values[order]
        self._whitened = [None if each is None else each[order] for each in self._whitened]

    def _held(self, near: int) -> ComplexArray:
        whitened = [
            end.whitened(x) if known is None else known
            for end, x, known in zip(self.ends, self.x, self._whitened, strict=True)
        ]
        self._whitened = list(whitened)
        held, self.values = streams(self.ends[near], whitened[near], whitened[1 - near])
        return held

    def comb(self, near: int, combs: Combs) -> Work:
        """Put one end of each chain on the comb that suits its other end best."""
        scores = combs.scores(self._held(near))
        chosen = scores.argmax(axis=1)
        self.x[near], self._whitened[near] = combs.layouts[chosen], combs.whitened(chosen)
        self.values = scores.max(axis=1) / len(self.ends[near].gains)
        yield

    def climb(self, near: int, grid: Grid, moves: int, steps: int, random: np.random.Generator) -> Work:
        """Relocate up to `moves` antennas of one end, then take Newton steps. No chain gets worse."""
        end, held = self.ends[near], self._held(near)
        x, values = self.x[near], self.values
        yield
        if moves:
            x = yield from grid.relocated(held, x, moves, random)
            values = held_capacity(end, held, x[:, None])[:, 0]
        for _ in range(steps):
            x, values = polished(end, held, x, values)
            yield
        better = values > self.values
        self.x[near], self._whitened[near] = np.where(better[:, None], x, self.x[near]), None
        self.values = np.maximum(values, self.values)
