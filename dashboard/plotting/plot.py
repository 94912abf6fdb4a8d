"""A live plot: built once, after which only its data change."""

from typing import Any

import numpy as np
from bokeh.models import FixedTicker, Text

from dashboard.plotting.declare import figure_for
from dashboard.plotting.scales import ranges
from dashboard.plotting.sources import Columns, columns, same
from dashboard.plotting.view import Drawing, Range, View
from dashboard.plotting.wire import for_sending

PRESENTING_SCALE = 1.5


class Plot:
    """`figure` is a Bokeh plot of `view`. `show` sends only what differs from the last drawing."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.figure = figure_for(view)
        self._tables: dict[str, Columns] = {}
        self._ranges: tuple[Range, Range] | None = None
        self._labels: list[Any] = [None, None]
        self._axes = (self.figure.below[0], self.figure.left[0])
        self._tickers = [axis.ticker for axis in self._axes]
        self._scale = 1.0

    def show(self, drawing: Drawing, presenting: bool = False) -> None:
        """`presenting` makes the type larger and the lines thicker."""
        self._set_scale(PRESENTING_SCALE if presenting else 1.0)
        for layer, renderer in zip(self.view.layers, self.figure.renderers, strict=True):
            table = columns(layer, drawing.layers.get(layer.name, ()))
            if layer.kind in ("lines", "points"):
                name = "width" if layer.kind == "lines" else "size"
                table[name] = np.multiply(table[name], self._scale)
            if layer.name not in self._tables or not same(table, self._tables[layer.name]):
                self._tables[layer.name], renderer.data_source.data = table, for_sending(table)
            if layer.kind == "cells":
                renderer.glyph.fill_color.transform.update(low=drawing.colour_range[0], high=drawing.colour_range[1])
        if not self.view.bare:
            self._set_ranges(ranges(self.view, drawing, self._ranges))
            self._set_labels(drawing)

    def _set_ranges(self, wanted: tuple[Range, Range]) -> None:
        for index, shown in enumerate((self.figure.x_range, self.figure.y_range)):
            before = self._ranges and self._ranges[index]
            if wanted[index] != before:
                start, end = wanted[index]
                # A zoomed plot stays where the reader put it; Reset then goes to the new range.
                if before is None or (shown.start, shown.end) == before:
                    shown.update(start=start, end=end)
                shown.update(reset_start=start, reset_end=end)
        self._ranges = wanted

    def _set_labels(self, drawing: Drawing) -> None:
        for index, labels in enumerate((drawing.x_labels, drawing.y_labels)):
            if labels != self._labels[index]:
                axis = self._axes[index]
                # A new ticker makes Bokeh walk the whole document, so one is kept while there are labels.
                if labels is None or self._labels[index] is None:
                    axis.ticker = self._tickers[index] if labels is None else FixedTicker()
                if labels is not None:
                    axis.ticker.ticks = list(labels)
                self._labels[index], axis.major_label_overrides = labels, dict(labels or {})

    def _set_scale(self, scale: float) -> None:
        if scale != self._scale:
            self._scale = scale
            self.figure.height = round(self.view.height * (1 + (scale - 1) / 2))
            small, large = f"{11 * scale:g}px", f"{12 * scale:g}px"
            for axis in self._axes:
                axis.update(major_label_text_font_size=small, axis_label_text_font_size=large)
            for renderer in self.figure.renderers:
                if isinstance(renderer.glyph, Text):
                    renderer.glyph.text_font_size = small
