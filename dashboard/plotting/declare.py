"""A view as a Bokeh figure: declared in HoloViews, rendered once a process, and copied for each session.

Rendering costs several times as much as copying, and a class opens thirty sessions at once.
"""

from functools import lru_cache
from typing import Any

from bokeh import models
from bokeh.model import Model

from dashboard.plotting.palettes import palette
from dashboard.plotting.sources import columns
from dashboard.plotting.style import FONT, GREY, INK, RULE
from dashboard.plotting.view import Axis, Layer, View

# The draggable track uses the same margins, so that the landscape lines up under it.
MARGIN_LEFT, MARGIN_RIGHT = 64, 30
_FIVE_DIGITS = """
const v = typeof value == "number" ? value : value[special_vars.segment_index ?? 0];
if (!Number.isFinite(v)) return "–";
const rounded = Number(v.toPrecision(5));
return rounded != 0 && (Math.abs(v) >= 1e5 || Math.abs(v) < 1e-3) ? rounded.toExponential() : String(rounded);
"""
# Bokeh's own formatter prints 2e40 as 2.000e+40, and zero beside it as 0.000e+0.
_SHORTEST_TICK = """
const top = Math.max(...ticks.map(Math.abs)), v = Math.abs(tick) < 1e-12 * top ? 0 : Number(tick.toPrecision(12));
const text = v != 0 && (top >= 1e5 || top < 1e-3) ? v.toExponential().replace("+", "") : String(v);
return text.replaceAll("-", "−");
"""


def _glyph(view: View, layer: Layer) -> Any:
    """A glyph that reads everything from the columns in sources.py."""
    outline = {"line_color": "colour", "line_alpha": "alpha"}
    filled = outline | {"fill_color": "fill", "fill_alpha": "alpha"}
    match layer.kind:
        case "lines":
            dash = {"field": "dash"}
            return models.MultiLine(xs="xs", ys="ys", line_width="width", line_dash=dash, line_join="round", **outline)
        case "areas":
            return models.Patches(xs="xs", ys="ys", fill_color="colour", fill_alpha="alpha", line_color=None)
        case "points":
            return models.Scatter(x="x", y="y", marker="marker", size="size", **filled)
        case "bars":
            return models.Quad(left="left", right="right", bottom="base", top="y", **filled)
        case "text":
            font = {"text_font": {"value": FONT}, "text_font_size": "11px", "text_color": "colour"}
            return models.Text(x="x", y="y", text="text", text_align="center", text_baseline="middle", **font)
    mapper = models.LinearColorMapper(palette=palette(view.diverging), nan_color=RULE, name="colours")
    colour = {"field": f"v{len(layer.columns) - 1}", "transform": mapper}
    return models.Rect(
        x="x", y="y", width="width", height="height", fill_color=colour, fill_alpha="alpha", line_color=RULE,
        line_width=0.5,
    )  # fmt: skip


def _hover(view: View, layer: Layer, renderer: Any, digits: Any) -> Any:
    default = ("xs", "ys") if layer.kind == "lines" else ("x", "y")
    fields = [f"@v{i}" for i in range(len(layer.columns))] or [f"@{name}" for name in default]
    rows = [(title, f"{field}{{5}}") for title, field in zip(view.columns(layer), fields, strict=True)]
    return models.HoverTool(
        renderers=[renderer],
        tooltips=[("", "@label"), *rows],
        formatters=dict.fromkeys(fields, digits),
        line_policy="prev",
        limit=1,
        visible=False,
    )


def _style_axis(drawn: Any, grid: Any, axis: Axis, has_cells: bool) -> None:
    drawn.update(axis_label=axis.label, axis_label_text_font_style="normal", axis_label_standoff=3)
    drawn.update(axis_label_text_font=FONT, axis_label_text_font_size="12px", axis_label_text_color=INK)
    drawn.update(major_label_text_font=FONT, major_label_text_font_size="11px", major_label_text_color=GREY)
    drawn.update(axis_line_color=RULE, major_tick_line_color=RULE, minor_tick_line_color=None, major_tick_in=0)
    if not axis.log:
        drawn.formatter = models.CustomJSTickFormatter(code=_SHORTEST_TICK)
    if axis.ticks is not None:
        drawn.ticker = models.FixedTicker(ticks=list(axis.ticks))
    elif axis.whole:
        drawn.ticker = models.BasicTicker(min_interval=1, desired_num_ticks=8)
    elif not axis.log:
        drawn.ticker.desired_num_ticks = 4 if grid.dimension == 1 else 6
    grid.update(grid_line_color=None if has_cells else "#eef1f4", axis=drawn, ticker=None)


def dress(figure: Any, view: View) -> None:
    """Bind a figure's renderers, one a layer, to the view's data, and give it the page's look and tools."""
    x, y, layers, bare = view.x, view.y, view.layers, view.bare
    digits = models.CustomJSHover(code=_FIVE_DIGITS)
    hovers = []
    for layer, renderer in zip(layers, figure.renderers, strict=True):
        source = models.ColumnDataSource(columns(layer, []), name=layer.name, syncable=True)
        renderer.update(data_source=source, glyph=_glyph(view, layer), name=None)
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        if not layer.guide and layer.kind not in ("areas", "text"):
            hovers.append(_hover(view, layer, renderer, digits))
    tools = [models.BoxZoomTool(match_aspect=bare), models.PanTool(), models.ResetTool()]
    figure.toolbar = models.Toolbar(tools=tools + hovers, logo=None, autohide=True, active_drag=None)
    # Beside the plot, because inside it the toolbar hides the marks under it from the pointer.
    figure.update(toolbar_location="right")
    figure.update(title=None, outline_line_color=None, tags=[], match_aspect=bare)
    # WebGL, which HoloViews asks for, starts slowly and gains nothing on plots this small.
    figure.output_backend = "canvas"
    figure.update(sizing_mode="stretch_width", width=None, min_border_top=6, min_border_bottom=0, margin=0)
    figure.update(min_border_left=0 if bare else MARGIN_LEFT, min_border_right=0 if bare else MARGIN_RIGHT)
    if bare:
        figure.x_range, figure.y_range = (models.DataRange1d(range_padding=0) for _ in "xy")
    else:
        figure.x_range, figure.y_range = (models.Range1d(1, 2) for _ in "xy")
    has_cells = any(layer.kind == "cells" for layer in layers)
    _style_axis(figure.xaxis[0], figure.xgrid[0], x, has_cells or bare)
    _style_axis(figure.yaxis[0], figure.ygrid[0], y, has_cells or bare)
    # A finger on a plot should scroll the page.
    figure.stylesheets = [":host, .bk-events, .bk-Canvas { touch-action: pan-y; }"]


@lru_cache(maxsize=128)
def _template(x: Axis, y: Axis, layers: tuple[Layer, ...], bare: bool, diverging: bool) -> Any:
    # Imported here because it takes seconds, which the command line's exports need not spend.
    from dashboard.plotting.elements import rendered

    view = View("", "", "", x, y, layers, print, bare=bare, diverging=diverging)
    figure = rendered(view)
    dress(figure, view)
    return figure


@lru_cache(maxsize=8192)
def _stated(model: Any) -> dict[str, Any]:
    return dict(model.properties_with_values(include_defaults=False))


def _copied(value: Any, copies: dict[str, Any]) -> Any:
    if isinstance(value, Model):
        if value.id not in copies:
            kind = models.Plot if isinstance(value, models.Plot) else type(value)
            copies[value.id] = kind(**{name: _copied(item, copies) for name, item in _stated(value).items()})
        return copies[value.id]
    if isinstance(value, list):
        return [_copied(item, copies) for item in value]
    if isinstance(value, dict):
        return {key: _copied(item, copies) for key, item in value.items()}
    if isinstance(getattr(value, "transform", None), Model):
        return {"field": value.field, "transform": _copied(value.transform, copies)}
    return value


def figure_for(view: View) -> Any:
    """A new, empty figure. Its renderers are the view's layers, in order."""
    figure = _copied(_template(view.x, view.y, view.layers, view.bare, view.diverging), {})
    figure.update(height=view.height, name=view.name)
    return figure
