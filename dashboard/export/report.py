"""Views and text as one HTML file that needs no server and no network."""

import json
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from bokeh.embed import json_item
from bokeh.util.paths import static_path
from markupsafe import Markup

from dashboard.export.packing import Pack
from dashboard.markup import join, tag
from dashboard.plotting.declare import figure_for
from dashboard.plotting.legend import legend_html
from dashboard.plotting.scales import extents, held_range, ranges
from dashboard.plotting.sources import columns
from dashboard.plotting.view import Drawing, Range, View
from dashboard.resources import asset
from mcmodel import __version__
from mcmodel.work.call import Call

# The browser itself then refuses any request. Bokeh compiles its hover's formatter, hence the eval.
_OFFLINE = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:"


@dataclass(frozen=True)
class Plots:
    """Cards in a grid. A view whose drawing is None is left out."""

    drawn: Sequence[tuple[View, Drawing | None]]
    min_width: int = 330


Block = Markup | Plots


@dataclass(frozen=True)
class Slider:
    """Frames under one slider, each with its label. All frames hold the same kinds of block, and the same views."""

    title: str
    labels: Sequence[str]
    frames: Sequence[Sequence[Block]]
    start: int = 0


@cache
def _bokeh_script() -> Markup:
    """Only the core bundle: views use no widgets, tables or WebGL."""
    return Markup((Path(static_path()) / "js" / "bokeh.min.js").read_text(encoding="utf-8"))


def _ticks(labels: Mapping[float, str] | None) -> list[tuple[float, str]] | None:
    return None if labels is None else [(float(at), text) for at, text in labels.items()]


def _states(view: View, drawings: Sequence[Drawing | None]) -> Iterator[dict[str, Any] | None]:
    """What the browser needs to show each drawing. The axes hold still for as long as the data allow."""
    x, y = extents(view, filter(None, drawings))
    held: tuple[Range, Range] = held_range(view.x, x), held_range(view.y, y)
    for drawing in drawings:
        if drawing is None:
            yield None
            continue
        held = ranges(view, drawing, held)
        legend = tag("div", legend_html(view, drawing), class_="legend")
        yield {
            "head": tag("h3", view.title, " ", tag("small", drawing.subtitle)),
            "foot": join(legend, tag("p", view.caption, class_="caption")),
            "tables": [columns(layer, drawing.layers.get(layer.name, ())) for layer in view.layers],
            "ranges": None if view.bare else [[float(limit) for limit in limits] for limits in held],
            "labels": [_ticks(drawing.x_labels), _ticks(drawing.y_labels)],
            "colours": [float(limit) for limit in drawing.colour_range],
        }


class _Writer:
    """Gathers the figures and the frames while the HTML around them is written."""

    def __init__(self) -> None:
        self.pack = Pack()
        self.figures: dict[str, Any] = {}
        self.decks: list[dict[str, Any]] = []

    def deck(self, slider: Slider) -> Generator[None, None, Markup]:
        name = f"deck-{len(self.decks)}"
        frames: list[dict[str, Any]] = [{} for _ in slider.frames]
        parts = [_control(name, slider)] if len(frames) > 1 else []
        for place, blocks in enumerate(zip(*slider.frames, strict=True)):
            first, slot = blocks[slider.start], f"{name}-{place}"
            if not isinstance(first, Plots):
                if len(set(blocks)) > 1:
                    for frame, block in zip(frames, blocks, strict=True):
                        frame[slot] = join(block)
                parts.append(tag("div", first, class_="text", id=slot))
                continue
            cards = []
            for index, pairs in enumerate(zip(*(block.drawn for block in blocks), strict=True)):
                view, drawings = pairs[0][0], [drawing for _, drawing in pairs]
                if any(drawings):
                    cards.append((yield from self._card(f"{slot}-{index}", view, drawings, frames, slider.start)))
            parts.append(tag("div", cards, class_="plots", style=f"--least:{first.min_width}px"))
        numbers = []
        for frame in frames:
            numbers.append(self.pack.add(frame))
            yield
        self.decks.append({"id": name, "frames": numbers, "labels": list(slider.labels), "start": slider.start})
        return tag("div", parts, class_="deck")

    def _card(
        self, slot: str, view: View, drawings: list[Drawing | None], frames: list[dict[str, Any]], start: int
    ) -> Generator[None, None, Markup]:
        self.figures[slot] = json_item(figure_for(view))
        for frame, state in zip(frames, _states(view, drawings), strict=True):
            frame[slot] = state
            yield
        first = frames[start][slot] or {}
        return tag(
            "section",
            tag("div", first.get("head"), class_="head"),
            tag("div", class_="body", style=f"min-height:{view.height}px"),
            tag("div", class_="picture"),
            tag("div", first.get("foot"), class_="foot"),
            class_="card",
            id=slot,
            aria_label=view.title,
            hidden=not first,
        )


def _control(name: str, slider: Slider) -> Markup:
    last, label = len(slider.frames) - 1, slider.labels[slider.start]
    return tag(
        "div",
        tag("label", slider.title, for_=name),
        tag("input", type="range", id=name, min=0, max=last, value=slider.start, autocomplete="off"),
        tag("output", label, for_=name),
        class_="slider",
    )


def report_steps(
    title: str, parts: Sequence[Block | Slider], note: str = "", css: Sequence[str] = (), head: Markup | None = None
) -> Generator[None, None, str]:
    """`report_html` as a generator, for use inside a Call."""
    writer, body = _Writer(), []
    for part in parts:
        body.append((yield from writer.deck(part if isinstance(part, Slider) else Slider("", [""], [[part]]))))
    data = {"figures": writer.figures, "decks": writer.decks, "packed": writer.pack.finish()}
    sheets = (f"css/{name}.css" for name in ("base", "card", "table", *css, "report"))
    top = join(
        Markup('<meta charset="utf-8">'),
        head,
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{_OFFLINE}">'),
        Markup('<link rel="icon" href="data:,">'),
        tag("title", title),
        tag("style", Markup(asset(*sheets))),
    )
    content = tag(
        "main",
        tag("header", tag("h1", title), note and tag("p", note, class_="note")),
        body,
        tag("footer", f"Made with mcmodel {__version__}. Hover over a plot for its numbers, and for zoom."),
        aria_busy="true",
    )
    scripts = (
        tag("script", Markup(json.dumps(data).replace("<", "\\u003c")), type="application/json", id="report-data"),
        tag("script", _bokeh_script()),
        tag("script", Markup(asset("js/morph.js", "js/unpack.js", "js/report.js"))),
    )
    return f"<!DOCTYPE html>\n{tag('html', tag('head', top), tag('body', content, scripts), lang='en')}\n"


def report_html(title: str, parts: Sequence[Block | Slider], note: str = "", css: Sequence[str] = ()) -> str:
    """The file's text. `title` and `note` are plain text; `css` names further style sheets in assets/css."""
    text: str = Call(report_steps, (title, parts, note, css)).run()
    return text
