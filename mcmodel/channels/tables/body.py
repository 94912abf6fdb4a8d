"""From a table's cells to rows of paths: units converted, and each fault named by its row and column."""

import cmath
import re
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

import numpy as np

from mcmodel.channels.rows import PLANAR, Rows, to_rows
from mcmodel.channels.tables.header import Column, is_unit_row, needed_columns, no_column, with_unit
from mcmodel.channels.tables.numerals import Cell, marks_in, number_in
from mcmodel.errors import InputError, shown
from mcmodel.limits import MAX_PATHS
from mcmodel.ndarrays import ComplexArray, FloatArray

# A row's number in the file, from 1, and its cells.
Record = tuple[int, Sequence[Cell]]

# π/2 rounded to 1.571 is 90.012°.
ROUNDED_ENDFIRE_DEG = 90.012
# Two columns for one quantity may differ by this much in degrees, dB or ns: three decimals of a radian are 0.03°.
AGREEMENT = 0.06

# A spreadsheet's error values start with # too, and their rows must not vanish.
_COMMENT = re.compile(r'\s*+"?(?:#(?!N/?[AV]\b|[A-Z/0]{3,8}[!?]|#++"?[,;\t]\s*+[-\d])|%|//)')


def is_comment(start: Cell) -> bool:
    return isinstance(start, str) and _COMMENT.match(start) is not None


def table_rows(header_row: int, header: Sequence[str], records: Iterator[Record]) -> Rows:
    """The paths under a header. `records` holds neither comments nor blank rows."""
    headings = header
    if (first := next(records, None)) and is_unit_row(units := [str(cell) for cell in first[1]]):
        headings = [with_unit(name, unit) for name, unit in zip_longest(header, units, fillvalue="")]
    elif first:
        records = chain([first], records)
    columns = needed_columns(headings, header_row)
    repeated = [header[column.index].strip() if column.index < len(header) else "" for column in columns]

    numbers: list[int] = []
    table: list[list[Cell]] = []
    for count, (number, cells) in enumerate(records):
        if len(table) == MAX_PATHS or count == 2 * MAX_PATHS:
            raise InputError(f"holds more than the limit of {MAX_PATHS:,} paths. Keep the strongest ones.")
        picked = [cells[column.index] if column.index < len(cells) else "" for column in columns]
        if [str(cell).strip() for cell in picked] != repeated:  # joined files repeat their header
            numbers.append(number)
            table.append(picked)
    if not table:
        raise InputError(f"has no paths under its header in row {header_row}. Add a row of numbers for each path.")
    return _Body(header_row, numbers, dict(zip(columns, zip(*table, strict=True), strict=True))).rows()


def _is_small(column: Column) -> bool:
    """Whether a value of 1,000 or more would be out of bounds, which settles what 1,234 means."""
    return column.form == "scaled" and column.quantity in ("aod_deg", "aoa_deg", "gain_db")


class _Body:
    def __init__(self, header_row: int, numbers: list[int], cells: dict[Column, tuple[Cell, ...]]) -> None:
        self._header_row, self._numbers, self._cells = header_row, numbers, cells
        self._marks = marks_in((cell, _is_small(column)) for column in cells for cell in cells[column])

    def rows(self) -> Rows:
        found: dict[str, tuple[Column, FloatArray]] = {}
        # The plain units go first, so that they are the ones kept.
        for column in sorted(self._cells, key=lambda column: (column.form != "scaled", column.factor != 1)):
            for quantity, values in self._readings(column).items():
                values = self._bounded(column, quantity, values)
                first, kept = found.setdefault(quantity, (column, values))
                gap = (values - kept + 180) % 360 - 180 if quantity == "phase_deg" else values - kept
                self._refuse(column, np.abs(gap) > AGREEMENT, f"which disagrees with {first.label}. Remove one.")
        if "phase_deg" not in found:
            raise no_column("phase_deg", self._header_row)
        return to_rows(np.column_stack([found[quantity][1] for quantity in PLANAR if quantity in found]))

    def _refuse(self, column: Column, is_bad: np.ndarray, reason: str) -> None:
        for path in np.flatnonzero(is_bad)[:1]:
            cell = self._cells[column][path]
            value = cell.strip()[:60] if isinstance(cell, str) else shown(cell)
            raise InputError(f"row {self._numbers[path]}, {column.label} is {value}, {reason}")

    def _values(self, column: Column) -> list[complex | float]:
        values = []
        for number, cell in zip(self._numbers, self._cells[column], strict=True):
            try:
                values.append(number_in(cell, self._marks, _is_small(column)))
            except InputError as error:
                hint = " A row that starts with # is left out."
                raise InputError(f"row {number}, {column.label} {error.message}{hint}") from None
        self._refuse(column, np.array([not cmath.isfinite(value) for value in values]), "but must be finite.")
        return values

    def _real(self, column: Column, values: ComplexArray) -> FloatArray:
        # numpy.savetxt writes every column as complex if one is.
        self._refuse(column, values.imag != 0, "but must be real. Only gain_complex may be complex.")
        return values.real

    @np.errstate(divide="ignore", over="ignore")
    def _readings(self, column: Column) -> dict[str, FloatArray]:
        """The quantities that a column gives, in a row's units."""
        if column.form == "imaginary":
            return {}
        written = self._values(column)
        values = np.array(written, dtype=complex)
        if column.form == "unknown" and not any(isinstance(value, complex) for value in written):
            raise column.unit_error(self._header_row)
        if column.form == "scaled":
            return {column.quantity: self._real(column, values) * column.factor}
        weakest_db = PLANAR["gain_db"][0]  # stands for a gain of zero
        if column.form == "linear" and (column.factor == 10 or not values.imag.any()):
            size = self._real(column, values)
            self._refuse(column, size < 0, "but a linear size cannot be negative. If it is in dB, name it gain_db.")
            return {"gain_db": np.maximum(column.factor * np.log10(size), weakest_db)}
        if column.form == "real":
            other = next(other for other in self._cells if other.form == "imaginary")
            values = self._real(column, values) + 1j * self._real(other, np.array(self._values(other), dtype=complex))
        gain_db = np.maximum(20 * np.log10(np.abs(values)), weakest_db)
        return {"gain_db": gain_db, "phase_deg": np.degrees(np.angle(values))}

    def _bounded(self, column: Column, quantity: str, values: FloatArray) -> FloatArray:
        low, high = PLANAR[quantity]
        if quantity in ("aod_deg", "aoa_deg"):
            self._refuse(
                column,
                np.abs(values) > (high if column.factor == 1 else ROUNDED_ENDFIRE_DEG),
                f"but angles are from broadside, within ±90°{'' if column.factor == 1 else ' (±π/2)'}. "
                "For an azimuth φ and an array that faces φ₀, write asin(sin(φ − φ₀)).",
            )
            return np.clip(values, low, high)
        reason = f"but must come to a {quantity} from {low:g} to {high:g}. Check the column's unit."
        self._refuse(column, (values < low) | (values > high), reason)
        return values
