"""The fields and the deformed shapes of the 3D view: which of them it holds, which it opens on, and their bytes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry.meshing.cells import mean_over_corners
from ...postproc.stage import CheckedPlace, FieldStyle

THICKNESS = "thickness"

# These limits keep the page small. They are on the values of all fields together, and on those of all shapes.
_MOST_FIELD_VALUES = 2_500_000
_MOST_SHAPE_VALUES = 1_200_000
_MOST_FIELDS = 80
# However large the mesh is, there is room for so many fields, and for so many shapes.
_LEAST_FIELDS = 4
_LEAST_SHAPES = 2
# A negative value is only rounding if it is smaller than this share of the colour scale.
_ROUNDING = 1e-6
# A movement is stored as a whole number of up to this size.
_LARGEST_STEP = 2047


@dataclass(frozen=True, eq=False)
class Field:
    """A field with a value for each shell and then for each beam, which is NaN where it has none.

    A field of movements also has its `shape` (nodes, 3).
    """

    name: str
    values: Floats
    style: FieldStyle
    shape: Floats | None = None

    @property
    def finite_values(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def largest_size(self) -> float:
        return float(abs(self.finite_values).max(initial=0.0))

    @property
    def stored_unit(self) -> float:
        """The values are stored as multiples of this. It is a power of two, so that a value of 1 stays exact."""
        return float(2.0 ** np.ceil(np.log2(self.largest_size or 1.0)) / 1024)

    def legend(self) -> dict[str, Any]:
        """Its name, and the values at the two ends of its colours. The low end is zero, unless a value is negative."""
        values = self.finite_values if self.largest_size else np.zeros(1)
        size = float(np.quantile(abs(values), self.style.quantile)) or self.largest_size or 1.0
        is_signed = bool(values.min() < -_ROUNDING * size) and not self.style.is_utilisation
        return {
            "name": self.name,
            "unit": self.style.unit,
            "low": -size if is_signed else 0.0,
            "high": 1.0 if self.style.is_utilisation else self.style.full_scale or size,
            "least": float(values.min()),
            "most": float(values.max()),
            "signed": is_signed,
            "isUtilisation": self.style.is_utilisation,
            "hasValues": bool(len(self.finite_values)),
            "storedUnit": self.stored_unit,
        }

    def value_bytes(self) -> bytes:
        """Floats of two bytes, which keep three figures. A utilisation above 1 is never rounded down to 1."""
        values = np.where(np.isfinite(self.values), self.values, np.nan)
        if self.style.is_utilisation:
            values = np.where(values > 1, np.maximum(values, 1.001), values)
        return _by_byte((values / self.stored_unit).astype("<f2"))

    @property
    def shape_step(self) -> float:
        """The movements of the shape are stored as whole multiples of this."""
        assert self.shape is not None
        return float(np.nanmax(np.linalg.norm(self.shape, axis=1))) / _LARGEST_STEP

    def shape_bytes(self) -> bytes:
        """Integers of two bytes: first the movements along x of all nodes, then those along y, and those along z."""
        assert self.shape is not None
        return _by_byte(np.round(np.nan_to_num(self.shape.T) / self.shape_step).astype("<i2"))


def _by_byte(numbers: np.ndarray) -> bytes:
    """The low bytes of all the numbers, and then their high bytes. They compress better in this order."""
    return np.ascontiguousarray(numbers).reshape(-1).view(np.uint8).reshape(-1, 2).T.tobytes()


def fields_in_view(
    by_cell: Mapping[str, Floats], by_point: Mapping[str, Floats], styles: Mapping[str, FieldStyle], outlines: Ints
) -> list[Field]:
    """Those that have a value. A field over the nodes gives its mean for each cell, and a vector gives its length."""
    fields = []
    for name, values in by_cell.items():
        style = styles.get(name, FieldStyle())
        if style.in_view:
            with_beams = np.pad(values.astype(float), (0, len(outlines) - len(values)), constant_values=np.nan)
            fields.append(Field(name, with_beams, style))
    for name, values in by_point.items():
        style = styles.get(name, FieldStyle())
        if style.in_view:
            scalars = values if values.ndim == 1 else np.linalg.norm(values, axis=1)
            is_movement = values.shape[1:] == (3,) and style.unit in ("mm", "")
            fields.append(Field(name, mean_over_corners(scalars[outlines]), style, values if is_movement else None))
    return [field for field in fields if len(field.finite_values)]


def opening_field(fields: Sequence[Field], places: Sequence[CheckedPlace]) -> Field | None:
    """The field that governs. `places` are those of the checks, with the largest utilisation first.

    It is the field of the worst place that names one. Without such a place, it is a field that asks to be first, the
    field with the largest stress, or any other result. The thickness comes last.
    """
    field_by_name = {field.name: field for field in fields}
    of_places = [field_by_name[place.field] for place in places if place.field in field_by_name]
    asking = [field for field in fields if field.style.opens_first]
    stresses = [field for field in fields if field.style.unit == "MPa" and field.largest_size]
    stresses.sort(key=lambda field: -field.largest_size)
    results = [field for field in fields if field.name != THICKNESS and field.largest_size]
    results.sort(key=lambda field: field.style.gives_way)
    return next(iter([*of_places, *asking, *stresses, *results, *fields]), None)


def fields_that_fit(fields: Sequence[Field], opening: Field | None, case: str) -> list[Field]:
    """As many as there is room for, in their own order. The opening field and the governing `case` come first."""
    if not fields:
        return []
    room = min(_MOST_FIELDS, max(_MOST_FIELD_VALUES // len(fields[0].values), _LEAST_FIELDS))
    return _first_in_priority(fields, room, opening, case)


def shapes_that_fit(fields: Sequence[Field], opening: Field | None, case: str) -> list[Field]:
    """Likewise the fields of movements that can be drawn as deformed shapes."""
    shapes = [field for field in fields if field.shape is not None and field.largest_size]
    if not shapes or shapes[0].shape is None:
        return []
    room = min(_MOST_FIELDS, max(_MOST_SHAPE_VALUES // shapes[0].shape.size, _LEAST_SHAPES))
    return _first_in_priority(shapes, room, opening, case)


def _first_in_priority(fields: Sequence[Field], room: int, opening: Field | None, case: str) -> list[Field]:
    def priority(field: Field) -> tuple[bool, bool, bool]:
        is_of_case = bool(case) and field.style.case == case
        return field is not opening, not is_of_case, field.style.gives_way

    kept = set(sorted(fields, key=priority)[:room])
    return [field for field in fields if field in kept]
