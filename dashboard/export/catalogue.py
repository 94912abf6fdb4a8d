"""Every view by name, for the command line and notebooks."""

from dashboard.plotting.view import View
from dashboard.views.lab import LAB_VIEWS
from dashboard.views.link import LINK_VIEWS
from dashboard.views.positions import POSITIONS
from dashboard.views.why import WHY_VIEWS
from mcmodel.settings import checked_choice

VIEWS = {view.name: view for view in (*POSITIONS.values(), *LINK_VIEWS, *WHY_VIEWS, *LAB_VIEWS)}


def named_view(what: str, name: object) -> View:
    """`what` names the option or argument in an error."""
    return VIEWS[checked_choice(what, name, VIEWS)]
