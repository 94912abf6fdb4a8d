"""The search: a global optimiser for the positions at both ends. docs/search.md explains it."""

import numpy as np

from mcmodel.arrays.track import Track
from mcmodel.ndarrays import FloatArray
from mcmodel.solvers.problem import Problem
from mcmodel.solvers.search.band import representatives
from mcmodel.solvers.search.chains import Chains
from mcmodel.solvers.search.combs import Combs
from mcmodel.solvers.search.record import Record
from mcmodel.solvers.search.relocate import Grid
from mcmodel.solvers.search.surrogate import ends_of, on_subcarriers
from mcmodel.solvers.step import Steps


def search(
    problem: Problem,
    tx_track: Track,
    rx_track: Track,
    effort: float,
    start: tuple[FloatArray, FloatArray] | None = None,
) -> Steps:
    """Ever better layouts, from the ULA or from `start`."""
    tracks = tx_track, rx_track
    gains = problem.subcarrier_gains()
    fine = ends_of(problem, tracks, representatives(gains, 32))
    ends = on_subcarriers(fine, 6)
    random = np.random.default_rng(0)
    t, r = (
        np.sort(x) if end.track.admits(x) else end.projected(np.sort(x))
        for end, x in zip(ends, start or [0.5 * np.arange(track.count) for track in tracks], strict=True)
    )
    record = Record(problem, gains, (t, r))
    yield from record.offer((t, r))
    grids = [Grid(end) for end in ends]
    batches = 1 if start else max(round(effort), 1)
    for batch in range(batches):
        record.progress = batch / batches
        if start:
            chains = Chains(ends, [t[None], r[None]])
        else:
            combs = [Combs(end, random) for end in ends]
            chains = Chains(ends, [each.layouts[random.integers(len(each.layouts), size=12)] for each in combs])
            for near in (0, 1):
                yield from chains.comb(near, combs[near])
                yield from record.offer(chains.best())
        for keep in (8, 4, 2):
            chains.keep(keep)
            for near in (0, 1):
                yield from chains.climb(near, grids[near], tracks[near].count // 2 + 1, 1, random)
                yield from record.offer(chains.best())
        chains.keep(1)
        chains.ends = fine
        for _ in range(3):
            for near in (0, 1):
                yield from chains.climb(near, grids[near], 0, 1, random)
            yield from record.offer(chains.best())
    cla = [0.2 * np.arange(track.count) for track in tracks]
    if not start and tx_track.admits(cla[0]) and rx_track.admits(cla[1]):
        yield from record.offer((cla[0], cla[1]))
