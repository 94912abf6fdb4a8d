"""Algorithm 1: move one antenna by the trust region method."""

from collections.abc import Generator
from dataclasses import dataclass

from mcmodel.arrays.track import Track
from mcmodel.ndarrays import FloatArray
from mcmodel.solvers.paper.derivatives import Point

# "Until h converges": the next step promises less than this share of h.
CONVERGED = 1e-6
MAX_STEPS = 30


@dataclass(frozen=True)
class Options:
    """The `[solver]` settings of the paper's method, under the same names."""

    start: str
    iterations: int
    trust_radius_wl: float  # A
    accept_ratio: float  # ϱ₁
    grow_ratio: float  # ϱ₂
    grow_factor: float  # ν₁
    shrink_factor: float  # ν₂


def free_interval(t: FloatArray, m: int, track: Track) -> tuple[float, float]:
    """Where antenna m may go while the others stay. Always holds t[m], whatever the rounding."""
    low = t[m - 1] + track.spacing_wl if m > 0 else 0.0
    high = t[m + 1] - track.spacing_wl if m + 1 < len(t) else track.span_wl
    return min(low, t[m]), max(high, t[m])


def move_antenna(point: Point, m: int, track: Track, options: Options) -> Generator[None, None, Point]:
    """Climb h along t_m from `point`, and return where that ends. Yields after each trial."""
    lowest, highest = free_interval(point.t, m, track)
    radius = options.trust_radius_wl
    first, second = point.derivatives(m)
    for _ in range(MAX_STEPS):
        here = point.t[m]
        low, high = max(here - radius, lowest), min(here + radius, highest)
        # The printed Newton step is a minimum when h″ > 0, so the ends compete with it.
        candidates = [low, high] + ([min(max(here - first / second, low), high)] if second < 0 else [])
        predicted, best = max((first * (x - here) + second * (x - here) ** 2 / 2, x) for x in candidates)
        if predicted <= CONVERGED * point.h:
            break
        t = point.t.copy()
        t[m] = best
        trial = point.objective.at(t)
        ratio = -1.0 if trial is None else (trial.h - point.h) / predicted
        if trial is not None and ratio > options.accept_ratio:
            if ratio > options.grow_ratio and best in (low, high):
                radius *= options.grow_factor
            point = trial
            first, second = point.derivatives(m)
        else:
            radius /= options.shrink_factor
        yield
    return point
