"""The superdirectivity lab: one array, no channel, and what its best currents bring and cost."""

from functools import lru_cache

from mcmodel.arrays.linear import linear_array
from mcmodel.errors import InputError
from mcmodel.lab.result import LabResult
from mcmodel.lab.tolerance import Errors
from mcmodel.scenario import Lab, Scenario

__all__ = ["LabResult", "lab_positions_wl", "solve_lab"]


def lab_positions_wl(lab: Lab) -> tuple[float, ...]:
    """The layout given, or else 0, spacing, 2·spacing, ..."""
    return lab.positions_wl or tuple(m * lab.spacing_wl for m in range(lab.count))


def solve_lab(scenario: Scenario) -> LabResult:
    """The lab for `scenario.lab`. An eigenmode past the count means the last one."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"solve_lab needs a Scenario, not {type(scenario).__name__}. Use Scenario.load(path).")
    scenario.check()
    lab = scenario.lab
    positions_wl = lab_positions_wl(lab)
    spacing_wl = None if lab.positions_wl else lab.spacing_wl
    try:
        linear_array(positions_wl, lab.element)
    except InputError as error:
        keys = ("lab.positions_wl",) if lab.positions_wl else ("lab.spacing_wl", "lab.count")
        raise InputError(error.message, *keys) from None
    errors = Errors(lab.amplitude_error_percent, lab.phase_error_deg, lab.position_error_wl)
    mode_number = min(lab.mode, lab.count)
    return _result(positions_wl, spacing_wl, lab.element, lab.loss, lab.steering_deg, errors, mode_number)


# A class that follows one lesson asks for the same few results.
_result = lru_cache(maxsize=32)(LabResult)
