"""The search."""

from mcmodel.arrays.track import Track
from mcmodel.ndarrays import FloatArray
from mcmodel.solvers.problem import Problem
from mcmodel.solvers.step import Steps


def search(
    problem: Problem,
    tx_track: Track,
    rx_track: Track,
    effort: float,
    start: tuple[FloatArray, FloatArray] | None = None,
) -> Steps:
    raise NotImplementedError
