"""What an optimiser yields."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from mcmodel.ndarrays import FloatArray


class Step(NamedTuple):
    """The best layout so far, its capacity in the problem being solved, and the share of work done."""

    tx_wl: FloatArray
    rx_wl: FloatArray
    capacity: float
    progress: float
    note: str = ""  # anything that the user should know about this answer


# First the start, then one Step an iteration; the last is the answer. None only hands control back,
# so that a worker can cancel the job or serve another. Yield at least every 0.1 s.
Steps: TypeAlias = Iterator[Step | None]
