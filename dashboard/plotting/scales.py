"""Axis ranges that hold still while a slider moves."""

from collections.abc import Iterable

import numpy as np

from dashboard.plotting.view import Axis, Drawing, Range, View

# A range is kept until the data leave it, or fill less than this share of it.
LEAST_FILL = 0.3


def extents(view: View, drawings: Iterable[Drawing]) -> tuple[Range | None, Range | None]:
    """The least and greatest x and y in some drawings; None for an axis with no finite data."""
    xs, ys = [], []
    for drawing in drawings:
        for layer in view.layers:
            for series in drawing.layers.get(layer.name, ()):
                x, y = np.ravel(series.x), np.ravel(series.y)
                has_width = layer.kind in ("bars", "cells")
                xs += [x - series.width / 2, x + series.width / 2] if has_width else [x]
                if layer.kind == "cells":
                    half = (series.height or series.width) / 2
                    ys += [y - half, y + half]
                else:
                    ys += [y, np.ravel(series.base)] if layer.kind == "bars" else [y]
    return _extent(view.x, xs), _extent(view.y, ys)


def _extent(axis: Axis, arrays: list[np.ndarray]) -> Range | None:
    values = np.concatenate([np.zeros(int(axis.zero)), *arrays])
    values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
    return (float(values.min()), float(values.max())) if len(values) else None


def held_range(axis: Axis, extent: Range | None, before: Range | None = None) -> Range:
    """`before` if it still suits the data; otherwise a range that holds them with room to spare."""
    if extent is None:
        return before or ((0.1, 10.0) if axis.log else (0.0, 1.0))
    scale = np.log10 if axis.log else np.asarray
    low, high = scale(extent)
    least = 1.0 if axis.log else 1e-3 * max(abs(low), abs(high)) or 1.0
    size = max(high - low, least)
    if before is not None:
        start, end = scale(before)
        if start <= low and high <= end and size >= LEAST_FILL * (end - start):
            return before
    room = (size - (high - low)) / 2
    # Once the data have moved they will move again, so the next range is wider.
    room += size * (0.06 if before is None or axis.whole else 0.18)
    start, end = (0.0 if axis.zero and low == 0 else low - room), high + room
    return (10 ** max(float(start), -307), 10 ** min(float(end), 307)) if axis.log else (float(start), float(end))


def ranges(view: View, drawing: Drawing, before: tuple[Range, Range] | None = None) -> tuple[Range, Range]:
    """The x and y ranges to show: the drawing's own, or held ones."""
    x, y = (None, None) if drawing.x_range and drawing.y_range else extents(view, [drawing])
    return (
        drawing.x_range or held_range(view.x, x, before and before[0]),
        drawing.y_range or held_range(view.y, y, before and before[1]),
    )
