"""Views of the lab's array that only lessons show: its coupling, before any talk of currents."""

import numpy as np

from dashboard.plotting.view import Axis, Drawing, Layer, Series, View
from dashboard.views.coupling import CELLS, COUPLING, matrix_cells
from dashboard.views.lab_style import BEST, LEVEL
from mcmodel import coupling_matrix
from mcmodel.arrays.elements import ELEMENTS
from mcmodel.lab import LabResult
from mcmodel.ndarrays import FloatArray

DISTANCES_WL = np.linspace(0, 2, 201)


def lab_coupling(lab: LabResult) -> FloatArray:
    return coupling_matrix(sorted(lab.positions_wl), lab.element)


def _draw_matrix(lab: LabResult) -> Drawing:
    last = lab.count + 0.5
    return Drawing({"cells": [matrix_cells("C", lab_coupling(lab))]}, lab.element, (0.5, last), (last, 0.5))


def _draw_curve(lab: LabResult) -> Drawing:
    x = np.sort(lab.positions_wl)
    curve = ELEMENTS[lab.element].coupling(DISTANCES_WL).round(14)
    layers = {
        "zero": [Series("", DISTANCES_WL[[0, -1]], [0, 0], LEVEL)],
        "curve": [Series("Any two antennas", DISTANCES_WL, curve, BEST.but(alpha=0.6))],
        "pairs": [Series("Antenna 1 and each other", x[1:] - x[0], lab_coupling(lab)[0, 1:].round(14), BEST)],
    }
    return Drawing(layers, lab.element, (0, 1.02 * DISTANCES_WL[-1]), (-0.45, 1.05))


LAB_COUPLING = View(
    "lab-coupling",
    COUPLING.title,
    "A square a pair of antennas. Off the diagonal, white means that they do not couple.",
    COUPLING.x,
    COUPLING.y,
    (CELLS,),
    _draw_matrix,
    colour_label="C",
)
LAB_DISTANCE = View(
    "lab-coupling-distance",
    "Coupling against distance",
    "On the dotted line, two antennas do not couple.",
    Axis("Distance (λ)"),
    Axis("Coupling (ratio)"),
    (Layer("zero", "lines", guide=True), Layer("curve", "lines"), Layer("pairs", "points")),
    _draw_curve,
)
