"""The record that every channel source produces."""

from dataclasses import dataclass, fields

import numpy as np

from mcmodel.ndarrays import ComplexArray, FloatArray, frozen


@dataclass(frozen=True, eq=False)
class Paths:
    """One entry a path. Angles are from broadside, within ±90°.

    `gain` holds the whole carrier phase. The zenith angles set a dipole's gain; None means horizontal.
    """

    aod_deg: FloatArray
    aoa_deg: FloatArray
    gain: ComplexArray
    delay_ns: FloatArray | None = None
    zod_deg: FloatArray | None = None
    zoa_deg: FloatArray | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if (column := getattr(self, field.name)) is not None:
                object.__setattr__(self, field.name, frozen(column, complex if field.name == "gain" else float))

    def __len__(self) -> int:
        return len(self.gain)

    @property
    def gain_db(self) -> FloatArray:
        return 20 * np.log10(np.maximum(np.abs(self.gain), np.finfo(float).tiny))

    @property
    def phase_deg(self) -> FloatArray:
        return np.degrees(np.angle(self.gain))
