"""The views that a screen names, live. Each is built when first needed, and then kept."""

from typing import Any

from dashboard.lessons.catalogue import (
    CAPACITIES,
    LAB_RAIL,
    LAB_TABLES,
    MEANS,
    PLOTS,
    SCENES,
    TRACKS,
    is_of_lab,
    lab_call,
)
from dashboard.lessons.course import TAB
from dashboard.link.hand import Hand
from dashboard.link.means import MeanPanel
from dashboard.link.scores import Scores
from dashboard.markup import tag
from dashboard.page.card import Card
from dashboard.page.component import Html, box
from dashboard.page.service import Latest
from dashboard.page.session import Session
from dashboard.resources import asset
from dashboard.tabs.lab_parts import LabRail, SceneCard
from mcmodel.lab import LabResult

# These take a whole row. The others share one.
WIDE = (CAPACITIES, TRACKS, LAB_RAIL, *LAB_TABLES, "tx-positions", "rx-positions")
_PANELS = {TRACKS: Hand, MEANS: MeanPanel}
# The table invites a drag, but a lesson seldom shows the tracks.
_NO_DRAG_HINT = ".vacancy { display: none; }"


class Stage:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._parts: dict[str, Any] = {}
        self._slots: dict[str, Any] = {}
        self._lab_views: tuple[str, ...] = ()
        self._lab = Latest(session.service)
        self.layout = box(css=asset("css/lesson_layout.css"), css_classes=["stage"])

    def _build(self, name: str) -> Any:
        session = self._session
        if name in _PANELS:
            return _PANELS[name](session)
        if name == LAB_RAIL:
            return LabRail(session)
        if name in LAB_TABLES:
            return Html(session, css=("card", "table", "lab"))
        if name == CAPACITIES:
            scores = Scores(session, TAB)
            scores.layout.stylesheets = [*scores.layout.stylesheets, _NO_DRAG_HINT]
            return scores
        return SceneCard(session, SCENES[name]) if name in SCENES else Card(session, PLOTS[name])

    def show(self, names: tuple[str, ...]) -> None:
        session, new = self._session, [name for name in names if name not in self._parts]
        for name in new:
            part = self._parts[name] = self._build(name)
            classes = ["slot", "wide" if name in WIDE else "half"]
            self._slots[name] = box(
                getattr(part, "layout", part), css=asset("css/lesson_layout.css"), css_classes=classes
            )
        for name, slot in self._slots.items():
            slot.visible = name in names
            if name in names:
                slot.styles = {"order": str(names.index(name))}
        for name in names:
            if name in _PANELS:
                self._parts[name].refresh()
            elif name == LAB_RAIL:
                self._parts[name].show(LabResult.of(session.scenario.lab))
            elif name in PLOTS and not is_of_lab(name):
                self._parts[name].show(session.frame)
        self._lab_views = tuple(name for name in names if is_of_lab(name) and name != LAB_RAIL)
        if self._lab_views:
            self._lab.run(lab_call(LabResult.of(session.scenario.lab), self._lab_views), self._show_lab)
            self._show_lab()
        else:
            self._lab.stop()
        if new:
            self.layout.extend([self._slots[name] for name in new])

    def _show_lab(self) -> None:
        update = self._lab.update
        content = update.value if update is not None and update.done and update.error is None else {}
        for name in self._lab_views:
            if name in LAB_TABLES:
                table = content.get(name, "Working it out…" if self._lab.is_running else "")
                self._parts[name].show(tag("section", table, class_="card summary"))
            elif name in content:
                self._parts[name].show_drawing(content[name])
            else:
                self._parts[name].stale = True
