"""A view as a HoloViews overlay, with one element a layer."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh

from dashboard.plotting.view import View

# The data are placeholders: once rendered, each element's source is filled by `Plot.show`.
_ELEMENTS = {
    "lines": lambda dims: hv.Path([[(1, 1), (2, 2)]], dims),
    "areas": lambda dims: hv.Polygons([[(1, 1), (2, 2), (2, 1)]], dims),
    "points": lambda dims: hv.Points([(1, 1), (2, 2)], dims),
    "bars": lambda dims: hv.Rectangles([(1, 1, 2, 2)], [*dims, "x1", "y1"]),
    "cells": lambda dims: hv.Rectangles([(1, 1, 2, 2)], [*dims, "x1", "y1"]),
    "text": lambda dims: hv.Labels([(1, 1, "")], dims, "text"),
}


def rendered(view: View) -> Any:
    """The Bokeh figure that HoloViews makes of a view."""
    overlay = hv.Overlay([_ELEMENTS[layer.kind](["x", "y"]) for layer in view.layers])
    axes = {"xaxis": None, "yaxis": None} if view.bare else {}
    overlay = overlay.opts(
        logx=view.x.log, logy=view.y.log, show_grid=not view.bare, show_legend=False, backend="bokeh", **axes
    ).opts(responsive=True, height=view.height, toolbar="right", backend="bokeh")
    return hv.render(overlay, backend="bokeh")
