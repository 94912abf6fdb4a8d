"""The Compare tab: a column a scheme, with its coupling matrix and its pattern."""

from dataclasses import replace
from functools import partial

from dashboard.link.frame import END_NAMES, LinkFrame
from dashboard.link.scores import Scores
from dashboard.markup import switch, tag
from dashboard.page.card import Board
from dashboard.page.component import Html, box
from dashboard.page.session import Session
from dashboard.plotting.view import Drawing, View
from dashboard.views.coupling import COUPLING
from dashboard.views.modes import WATER_FILLING
from dashboard.views.pattern import POLAR_PATTERN
from mcmodel.solvers.schemes import SCHEMES


def _draw_alone(view: View, name: str, frame: LinkFrame) -> Drawing | None:
    if name not in frame.schemes or name in frame.hidden:
        return None
    drawing = view.draw(replace(frame, focus=name, hidden=frozenset(SCHEMES)))
    return drawing and replace(drawing, subtitle="", stale=name in frame.stale)


def _for_each_scheme(view: View) -> list[View]:
    return [
        replace(
            view,
            name=f"{view.name} {name}",
            title=f"{name}: {view.title.split()[0].lower()}",
            draw=partial(_draw_alone, view, name),
            height=175,
        )
        for name in SCHEMES
    ]


class CompareTab:
    sidebar = None

    def __init__(self, session: Session) -> None:
        self._session = session
        self._ends = Html(session, {"end": lambda action: session.choices.choose(end=action.value)})
        self._boards = [
            Board(session, _for_each_scheme(view), min_width=210) for view in (COUPLING, POLAR_PATTERN, WATER_FILLING)
        ]
        rows = (board.layout for board in self._boards)
        self.layout = box(Scores(session, "compare").layout, self._ends, *rows, css=":host { gap: 8px; }")

    def refresh(self) -> None:
        frame = self._session.frame
        self._ends.show(tag("div", switch("End on show", "end", END_NAMES, frame.end), class_="toolbar"))
        for board in self._boards:
            board.show(frame)


build = CompareTab
