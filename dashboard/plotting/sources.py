"""A layer's series as the columns of a Bokeh data source."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.plotting.style import Style
from dashboard.plotting.view import Layer, Series

Columns = dict[str, Any]
# Long curves travel as float32, which is finer than a pixel and than the hover's five digits.
LONG = 100
TEXT_ROWS = 40
# Areas let this much of their colour through.
AREA_ALPHA = 0.16


def _numbers(values: ArrayLike) -> np.ndarray:
    array = np.ravel(np.asarray(values, dtype=float))
    if len(array) > LONG:
        size = np.abs(array[np.isfinite(array) & (array != 0)])
        if not len(size) or (size.min() > 1e-37 and size.max() < 1e37):
            return array.astype(np.float32)
    return array


def _curves(layer: Layer, series: Sequence[Series]) -> Columns:
    columns: Columns = {
        "xs": [_numbers(s.x) for s in series],
        "ys": [_numbers(s.y) for s in series],
        "colour": [s.style.colour for s in series],
        "alpha": [s.style.alpha * (AREA_ALPHA if layer.kind == "areas" else 1) for s in series],
        "label": [s.label for s in series],
    }
    if layer.kind == "lines":
        columns |= {"width": [s.style.width for s in series], "dash": [s.style.dash for s in series]}
        columns |= {f"v{i}": [_numbers(s.values[i]) for s in series] for i in range(len(layer.columns))}
    return columns


def _fill(style: Style) -> str:
    return "white" if style.hollow else style.colour


def columns(layer: Layer, series: Sequence[Series]) -> Columns:
    """Lines and areas have a row a series; all other kinds have a row a mark."""
    if layer.kind in ("lines", "areas"):
        return _curves(layer, series)
    if layer.kind == "text":
        # BokehJS throws when a text layer loses rows, so blanks keep its length steady.
        spare = max(TEXT_ROWS - sum(len(s.text) for s in series), 0)
        blank = np.full(spare, np.nan)
        series = [*series, Series("", blank, blank, values=(blank,) * len(layer.columns), text=[""] * spare)]
    counts = [np.size(s.x) for s in series]

    def numbers(values: list[Any]) -> np.ndarray:
        spread = [np.broadcast_to(np.ravel(v), count) for v, count in zip(values, counts, strict=True)]
        return np.concatenate([np.zeros(0), *spread])

    def words(values: list[str]) -> list[str]:
        return [word for word, count in zip(values, counts, strict=True) for _ in range(count)]

    table: Columns = {"x": numbers([s.x for s in series]), "y": numbers([s.y for s in series])}
    table |= {f"v{i}": numbers([s.values[i] for s in series]) for i in range(len(layer.columns))}
    table |= {"alpha": numbers([s.style.alpha for s in series]), "label": words([s.label for s in series])}
    if layer.kind == "cells":
        widths, heights = [s.width for s in series], [s.height or s.width for s in series]
        return table | {"width": numbers(widths), "height": numbers(heights)}
    table["colour"] = words([s.style.colour for s in series])
    if layer.kind == "text":
        return table | {"text": [text for s in series for text in s.text]}
    table["fill"] = words([_fill(s.style) for s in series])
    if layer.kind == "bars":
        half = numbers([s.width / 2 for s in series])
        return table | {
            "left": table["x"] - half,
            "right": table["x"] + half,
            "base": numbers([s.base for s in series]),
        }
    sizes = numbers([s.style.size if s.size is None else s.size for s in series])
    return table | {"marker": words([s.style.marker for s in series]), "size": sizes}


def same(a: Any, b: Any) -> bool:
    """Whether two tables, or two of their columns, are equal."""
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(same(a[name], b[name]) for name in a)
    if isinstance(a, np.ndarray):
        return a.shape == b.shape and a.tobytes() == b.tobytes()
    if a and isinstance(a[0], np.ndarray):
        return len(a) == len(b) and all(map(same, a, b))
    return bool(len(a) == len(b) and a == b)
