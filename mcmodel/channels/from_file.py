"""`model = "file"`: paths from a table, or embedded in the scenario."""

from __future__ import annotations

import csv
from typing import TYPE_CHECKING, Any

import numpy as np

from mcmodel.channels.paths import Paths
from mcmodel.errors import InputError, blaming, shown
from mcmodel.files import decode, read_bytes
from mcmodel.limits import MAX_PATHS
from mcmodel.settings import checked_number

if TYPE_CHECKING:
    from mcmodel.scenario import Scenario

Rows = tuple[tuple[float, ...], ...]
COLUMNS = {
    "aod_deg": (-90, 90),
    "aoa_deg": (-90, 90),
    "gain_db": (-1000, 200),
    "phase_deg": (-1e12, 1e12),
    "delay_ns": (-1e12, 1e12),
}


def as_rows(rows: Any, key: str = "channel.paths") -> Rows:
    """Checked rows of COLUMNS. Every row has a delay, or none has."""
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    if not isinstance(rows, list | tuple) or not 1 <= len(rows) <= MAX_PATHS:
        raise InputError(f"{key} is {shown(rows)}, but must be a list of 1 to {MAX_PATHS:,} paths.", key)
    checked = []
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list | tuple) or len(row) not in (4, 5) or len(row) != len(rows[0]):
            raise InputError(f"{key}: path {number} is {shown(row)}, but must hold {', '.join(COLUMNS)}.", key)
        cells = zip(COLUMNS.items(), row, strict=False)
        checked.append(tuple(checked_number(f"{name} of path {number}", x, span) for (name, span), x in cells))
    return tuple(checked)


def embedded_rows(scenario: Scenario) -> Rows:
    """The scenario's paths as `channel.paths` holds them. `channel.file` comes first, if both are set."""
    channel = scenario.channel
    if channel.file is None:
        if channel.paths is None:
            raise InputError('channel.model is "file", but channel.file is not set.', "channel.model")
        return channel.paths
    with blaming(channel.file):
        table = csv.DictReader(decode(read_bytes(channel.file)).splitlines())
        names = [name for name in COLUMNS if name != "delay_ns" or name in (table.fieldnames or ())]
        try:
            return as_rows([[float(row[name]) for name in names] for row in table])
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"line {table.line_num}: {error}") from None


def file_paths(scenario: Scenario) -> Paths:
    aod_deg, aoa_deg, gain_db, phase_deg, *delay_ns = np.array(embedded_rows(scenario)).T
    return Paths(aod_deg, aoa_deg, 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg)), *delay_ns)
