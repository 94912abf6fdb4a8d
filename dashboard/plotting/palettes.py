"""Colour scales for cells."""

from functools import cache

from bokeh.palettes import Viridis256, interp_palette


@cache
def palette(diverging: bool) -> tuple[str, ...]:
    """Blue through white to red, with an odd length so that zero is white; or viridis."""
    if diverging:
        return tuple(interp_palette(("#2166ac", "#7fb6d8", "#ffffff", "#ee9677", "#b2182b"), 129))
    return tuple(Viridis256[::2])
