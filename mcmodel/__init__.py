"""Mutual coupling in movable-antenna MIMO links.

The names listed here are the public API. Submodules are internal.
"""

from mcmodel.arrays import coupling_matrix, directivity
from mcmodel.errors import InputError
from mcmodel.model import Model
from mcmodel.result import Result, SchemeResult
from mcmodel.scenario import Scenario
from mcmodel.solvers.schemes import solve
from mcmodel.version import __version__

__all__ = [
    "InputError",
    "Model",
    "Result",
    "Scenario",
    "SchemeResult",
    "__version__",
    "coupling_matrix",
    "directivity",
    "solve",
]
