"""The search: a global optimiser for the positions at both ends. docs/search.md explains it.

surrogate.py  a cheap stand-in for the link, on the few subcarriers that band.py picks
combs.py      evenly spaced starts
relocate.py   moving one antenna to the best free point
polish.py     Newton steps
chains.py     those three, on several layouts at once
dense.py      moves for arrays too dense for float64
record.py     exact scores, which alone decide the answer
"""

from itertools import islice
from math import ceil

import numpy as np

from mcmodel.arrays.track import Track
from mcmodel.ndarrays import ComplexArray, FloatArray
from mcmodel.solvers.problem import Problem
from mcmodel.solvers.search.band import representatives
from mcmodel.solvers.search.chains import WORK_BETWEEN_YIELDS, Chains, work_of
from mcmodel.solvers.search.combs import Combs
from mcmodel.solvers.search.dense import improve_exactly
from mcmodel.solvers.search.record import Layout, Record
from mcmodel.solvers.search.relocate import Grid
from mcmodel.solvers.search.surrogate import End, ends_of, on_subcarriers, projected
from mcmodel.solvers.step import Step, Steps

CHAINS = 10
# After the combs, the ends take turns: (chains kept, share of the antennas that may relocate, Newton steps).
STAGES = ((10, 0.4, 0), (8, 0.4, 0), (4, 0.4, 0), (3, 0.4, 1))
# Then the best chain is polished, one end at a time, until each end's last step gained less than this share.
SETTLED = 3e-3
POLISHES = 8
# Subcarriers that stand in for the band while there are many chains, and once there is one.
SUBCARRIERS = 16, 48
# Refining stops after this many rounds at unit effort, or when a round gains less than this share.
REFINING_ROUNDS = 12
CONVERGED = 1e-5
# With less track than this for each gap there is little room to relocate, so every stage takes one more Newton step.
CROWDED_WL = 0.8
ULA_WL, CLA_WL = 0.5, 0.2
TOO_DENSE = "The antennas are too dense for the search's fast steps, and the moves it scored exactly gained nothing."


def search(problem: Problem, tx_track: Track, rx_track: Track, effort: float, start: Layout | None = None) -> Steps:
    """Ever better layouts, from the ULA; or, given `start`, improvements on that layout alone.

    The same arguments always give the same Steps. The time grows about in proportion to `effort`.
    """
    tracks = tx_track, rx_track
    gains = problem.subcarrier_gains()
    yield None
    if start is None:
        first = _evenly(tracks, ULA_WL) or (tx_track.centred(ULA_WL), rx_track.centred(ULA_WL))
    else:
        first = _feasible(tx_track, start[0]), _feasible(rx_track, start[1])
    record = Record(problem, gains, first)
    yield from record.begin()
    start_capacity = record.capacity
    ends = _stand_in(problem, tracks, gains)

    if any(end.slack_wl > 0 for end in ends):
        yield None
        run = _Run(record, ends)
        if start is None:
            yield from run.explore(effort)
        is_cla_best = False
        if start is None and (cla := _evenly(tracks, CLA_WL)):
            is_cla_best = yield from record.offer(cla)
        if start is not None or is_cla_best or effort > 1 or record.capacity == start_capacity:
            yield from run.refine(ceil(REFINING_ROUNDS * min(effort, 8)))
    was_dense = yield from improve_exactly(record, ends, effort)
    note = TOO_DENSE if was_dense and record.capacity == start_capacity else ""
    if note or record.capacity > record.shown:
        yield Step(*record.layout, record.capacity, 1.0, note)


def _stand_in(problem: Problem, tracks: tuple[Track, Track], gains: ComplexArray) -> tuple[End, End]:
    affordable = int(4 * WORK_BETWEEN_YIELDS / work_of(gains.shape[1], max(track.count for track in tracks)))
    chosen = representatives(gains, min(SUBCARRIERS[1], max(affordable, 2)))
    return ends_of(problem, tracks, chosen)


def _evenly(tracks: tuple[Track, Track], pitch_wl: float) -> Layout | None:
    """The ULA or the CLA, if both tracks admit it."""
    t, r = (Track(track.count, track.span_wl, pitch_wl).packed() for track in tracks)
    return (t, r) if tracks[0].admits(t) and tracks[1].admits(r) else None


def _feasible(track: Track, positions_wl: FloatArray) -> FloatArray:
    x = np.sort(np.asarray(positions_wl, dtype=float))
    if track.admits(x):
        return x
    # A layout that is only in the wrong place keeps its shape.
    low, high = sorted((-x[0], track.span_wl - x[-1]))
    return projected(track, x + min(max(0, low), high))


class _Run:
    """The fast steps of one search, which offer their layouts to the record."""

    def __init__(self, record: Record, ends: tuple[End, End]) -> None:
        self._record, self._ends = record, ends
        self._grids = [Grid(end) for end in ends]
        self._random = np.random.default_rng(0)

    def _climb(self, chains: Chains, near: int, share: float, steps: int) -> Steps:
        if self._ends[near].slack_wl > 0:
            track = self._ends[near].track
            if track.span_wl < CROWDED_WL * (track.count - 1):
                steps += 1
            yield from chains.climb(near, self._grids[near], ceil(share * track.count), steps, self._random)

    def explore(self, effort: float) -> Steps:
        """Rounds of fresh starts, about one for each unit of effort."""
        rounds = max(round(effort), 1)
        for done in range(rounds):
            yield from self._round(done, rounds, effort / rounds)

    def _round(self, done: int, rounds: int, size: float) -> Steps:
        record, random = self._record, self._random
        combs = []
        for end in self._ends:
            yield None
            combs.append(Combs(end, random))
        x = [each.layouts[random.integers(len(each.layouts), size=ceil(CHAINS * size))] for each in combs]
        chains = Chains(on_subcarriers(self._ends, SUBCARRIERS[0]), x)
        # Later rounds seldom lead before their end, so only that is scored. They vary the order of the stages.
        combed = [(0, 1), (1,), (1, 0), (0,)][done % 4]
        for near in combed:
            yield from chains.comb(near, combs[near])
            if done == 0:
                record.progress = 0.1 / rounds
                yield from record.offer(chains.best())
        for stage, (kept, share, steps) in enumerate(STAGES, 1):
            chains.keep(ceil(kept * size))
            yield from self._climb(chains, (combed[-1] + stage) % 2, share, steps)
            if done == 0:
                record.progress = (0.2 + 0.6 * stage / len(STAGES)) / rounds
                yield from record.offer(chains.best())
        chains.keep(1)
        chains.ends = self._ends
        record.progress = (done + 0.9) / rounds
        unsettled = [(combed[-1] + len(STAGES) + turn) % 2 for turn in (1, 2)]
        for near in islice(unsettled, POLISHES):
            chains.gained = 0.0
            yield from self._climb(chains, near, 0.0, 1)
            if chains.gained > SETTLED:
                unsettled.append(near)
        yield from record.offer(chains.best())

    def refine(self, rounds: int) -> Steps:
        """Climb from the best layout so far, until neither relocating nor polishing gains."""
        record = self._record
        chains = Chains(self._ends, [x[None] for x in record.layout])
        for _ in range(rounds):
            before = chains.values[0]
            for near in (0, 1):
                yield from self._climb(chains, near, 0.0, 2)
                yield from self._climb(chains, near, 0.25, 2)
                record.progress += (1 - record.progress) / 8
                yield from record.offer(chains.best())
            if chains.values[0] <= before * (1 + CONVERGED):
                break
