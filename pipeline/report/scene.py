"""The mesh and its fields, packed for the report's 3D view. view.js unpacks them."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.meshing.cells import mean_over_corners, stacked_outlines
from ...postproc.stage import FieldStyle
from ...solvers import System

# These limits keep the page small. The first is on the values of all fields together.
_MOST_VALUES = 4_000_000
_MOST_FIELDS = 80
# However large the mesh is, there is room for so many fields.
_LEAST_FIELDS = 4

# A value is stored as one byte, from 0 at the low end of its colour scale to this at the high end.
_HIGHEST_BYTE = 254
_NO_VALUE_BYTE = 255
# A negative value is only rounding if it is smaller than this share of the colour scale.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class _Field:
    """A field that has a value for each shell and then for each beam. It is NaN where it has none."""

    name: str
    values: Floats
    style: FieldStyle

    @property
    def finite_values(self) -> Floats:
        return self.values[np.isfinite(self.values)]


@dataclass(frozen=True)
class _ColourScale:
    """The values at the two ends of a field's colours. The low end is zero, unless the field has negative values."""

    low: float
    high: float
    is_signed: bool

    @classmethod
    def of(cls, field: _Field) -> "_ColourScale":
        values = field.finite_values
        size = float(np.quantile(abs(values), field.style.quantile)) or 1.0
        is_signed = bool(values.min() < -_ROUNDING * size)
        low = -size if is_signed else -0.0
        return cls(low, high=field.style.full_scale or size, is_signed=is_signed)

    def to_bytes(self, values: Floats) -> bytes:
        shares = np.clip((np.nan_to_num(values) - self.low) / (self.high - self.low), 0, 1)
        levels = np.where(np.isfinite(values), np.round(_HIGHEST_BYTE * shares), _NO_VALUE_BYTE)
        return levels.astype(np.uint8).tobytes()


def scene_of(
    system: System,
    by_point: Sequence[tuple[str, Floats]],
    by_cell: Sequence[tuple[str, Floats]],
    styles: Mapping[str, FieldStyle],
) -> dict[str, Any] | None:
    """What the 3D view needs, ready to be written as JSON. It is None if there are no shells and no beams.

    Its "data" are compressed bytes in base 64: first the geometry, and then for each field a byte for each shell and
    each beam.

    Args:
        system: The shells and the beams.
        by_point: The name and the values (nodes,) or (nodes, components) of each field over the nodes.
        by_cell: The name and the values (elements,) of each field over the shells.
        styles: How a field is shown, by its name. A field that is not named has the default style.
    """
    mesh = system.mesh
    beam_nodes = system.members.nodes
    # A beam's outline runs to its second node and back.
    beam_outlines = np.hstack([beam_nodes, beam_nodes[:, ::-1]])
    outlines = stacked_outlines([mesh.corners, beam_outlines])
    if not len(outlines):
        return None

    shell_fields = [("thickness", mesh.thickness), *by_cell] if mesh.element_count else by_cell
    styles = {"thickness": FieldStyle(unit="mm"), **styles}
    all_fields = _from_shells(shell_fields, styles, len(beam_nodes)) + _from_nodes(by_point, styles, outlines)
    fields_with_values = [field for field in all_fields if np.isfinite(field.values).any()]
    fields = _fields_that_fit(fields_with_values, cell_count=len(outlines))

    packed = [_geometry_bytes(mesh, outlines, len(beam_nodes))]
    legends = []
    for field in fields:
        scale = _ColourScale.of(field)
        packed.append(scale.to_bytes(field.values))
        legends.append(_legend(field, scale))
    return {
        "nodes": len(mesh.nodes),
        "shells": mesh.element_count,
        "beams": len(beam_nodes),
        "plates": [part.name for part in mesh.parts],
        "fields": legends,
        "opens_on": next((field.name for field in fields if field.style.opens_first), ""),
        "left_out": len(fields_with_values) - len(fields),
        "data": base64.b64encode(zlib.compress(b"".join(packed))).decode(),
    }


def _from_shells(
    shell_fields: Sequence[tuple[str, Floats]], styles: Mapping[str, FieldStyle], beam_count: int
) -> list[_Field]:
    """The fields over the shells that are to be in the view. The beams have no value in them."""
    fields = []
    for name, values in shell_fields:
        style = styles.get(name, FieldStyle())
        if style.in_view:
            with_beams = np.pad(values.astype(float), (0, beam_count), constant_values=np.nan)
            fields.append(_Field(name, with_beams, style))
    return fields


def _from_nodes(
    node_fields: Sequence[tuple[str, Floats]], styles: Mapping[str, FieldStyle], outlines: Ints
) -> list[_Field]:
    """The fields over the nodes that are to be in the view, as a mean for each cell. A vector gives its length."""
    fields = []
    for name, values in node_fields:
        style = styles.get(name, FieldStyle())
        if style.in_view:
            scalars = values if values.ndim == 1 else np.linalg.norm(values, axis=1)
            fields.append(_Field(name, mean_over_corners(scalars[outlines]), style))
    return fields


def _fields_that_fit(fields: Sequence[_Field], cell_count: int) -> list[_Field]:
    """As many fields as there is room for, in their own order. Those that give way are the first to be left out."""
    room = min(_MOST_FIELDS, max(_MOST_VALUES // cell_count, _LEAST_FIELDS))
    by_priority = sorted(fields, key=lambda field: field.style.gives_way)
    kept = set(by_priority[:room])
    return [field for field in fields if field in kept]


def _geometry_bytes(mesh: Mesh, outlines: Ints, beam_count: int) -> bytes:
    """The nodes measured from the middle of the model, the nodes of each cell, and the plate of each cell."""
    middle = (mesh.nodes.min(axis=0) + mesh.nodes.max(axis=0)) / 2
    # view.js reads these as little-endian floats and unsigned integers of four bytes.
    points = (mesh.nodes - middle).astype("<f4")
    cell_nodes = outlines.astype("<u4")
    cell_plates = np.pad(mesh.part, (0, beam_count)).astype("<u4")
    return points.tobytes() + cell_nodes.tobytes() + cell_plates.tobytes()


def _legend(field: _Field, scale: _ColourScale) -> dict[str, Any]:
    values = field.finite_values
    return {
        "name": field.name,
        "unit": field.style.unit,
        "low": scale.low,
        "high": scale.high,
        "least": values.min(),
        "most": values.max(),
        "signed": scale.is_signed,
    }
