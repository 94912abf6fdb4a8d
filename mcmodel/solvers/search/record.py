"""The best layout so far. Only an exact score can change it, so the search cannot climb rounding noise."""

from collections.abc import Generator

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.capacity import RANK_TOLERANCE, water_fill
from mcmodel.solvers.problem import Problem, combine
from mcmodel.solvers.step import Step

# Multiplications between two chances to cancel: some tens of milliseconds.
WORK_BETWEEN_YIELDS = 3e7
# A smaller share than this is rounding in the exact score.
NEWS = 1e-9

Layout = tuple[FloatArray, FloatArray]


class Record:
    """Scores layouts exactly, and keeps the best."""

    def __init__(self, problem: Problem, gains: ComplexArray, start: Layout) -> None:
        self._problem, self._gains = problem, gains
        self.layout = start
        self.capacity = -np.inf
        self.progress = 0.0

    def score(self, layout: Layout) -> Generator[None, None, float]:
        """`capacity`, without the singular vectors, and a few subcarriers at a time."""
        problem = self._problem
        near = problem.tx.whitened(layout[0])
        yield
        far = problem.rx.whitened(layout[1])
        rows, columns = far.shape[1], near.shape[1]
        chunk = max(int(WORK_BETWEEN_YIELDS / (rows * columns * (len(far) + 20 * min(rows, columns)))), 1)
        parts = []
        for first in range(0, len(self._gains), chunk):
            yield
            parts.append(np.linalg.svd(combine(far, self._gains[first : first + chunk], near), compute_uv=False))
        s = np.concatenate(parts)
        s[s < RANK_TOLERANCE * s.max()] = 0
        snr_per_watt = s**2 / problem.noise_w
        nats = np.log1p(snr_per_watt * water_fill(snr_per_watt, problem.power_w)).sum()
        return float(problem.prefix_factor * nats / np.log(2))

    def offer(self, layout: Layout) -> Generator[Step | None, None, bool]:
        """Yields a Step if this layout is the best yet, and says whether it was."""
        capacity = yield from self.score(layout)
        if not capacity > self.capacity * (1 + NEWS):
            return False
        self.layout, self.capacity = (layout[0].copy(), layout[1].copy()), capacity
        yield Step(*self.layout, capacity, self.progress)
        return True
