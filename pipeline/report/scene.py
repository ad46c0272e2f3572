"""The mesh and its fields, packed for the report's 3D view."""

import base64
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.meshing.cells import mean_over_corners, stacked_outlines
from ...postproc.stage import FieldStyle
from ...solvers import System

# Of all the fields together, and the most of them.
_MOST_VALUES, _MOST_FIELDS = 4_000_000, 80


def scene_of(
    system: System,
    by_point: Sequence[tuple[str, Floats]],
    by_cell: Sequence[tuple[str, Floats]],
    styles: Mapping[str, FieldStyle],
) -> dict[str, Any] | None:
    """Each field is a byte for each shell and then each beam; 255 where it has no value."""
    mesh, lines = system.mesh, system.members.nodes
    # A beam's outline runs to its second node and back.
    cells = stacked_outlines([mesh.corners, np.hstack([lines, lines[:, ::-1]])])
    if not len(cells):
        return None
    style_of = defaultdict(FieldStyle, {"thickness": FieldStyle(unit="mm"), **styles})
    fields = [("thickness", mesh.thickness)] * bool(mesh.element_count)
    fields += [(name, own) for name, own in by_cell if style_of[name].in_view]
    fields = [(name, np.pad(own.astype(float), (0, len(lines)), constant_values=np.nan)) for name, own in fields]
    for name, own in (item for item in by_point if style_of[item[0]].in_view):
        fields.append((name, mean_over_corners((own if own.ndim == 1 else np.linalg.norm(own, axis=1))[cells])))
    fields = [own for own in fields if np.isfinite(own[1]).any()]
    room = min(_MOST_FIELDS, max(_MOST_VALUES // len(cells), 4))
    kept = sorted(sorted(range(len(fields)), key=lambda index: style_of[fields[index][0]].gives_way)[:room])
    scaled = [_scaled(*fields[index], style_of[fields[index][0]]) for index in kept]
    nodes = mesh.nodes - (mesh.nodes.min(axis=0) + mesh.nodes.max(axis=0)) / 2
    parts = (
        nodes.astype("<f4"),
        cells.astype("<u4"),
        np.pad(mesh.part, (0, len(lines))).astype("<u4"),
        *(own for _, own in scaled),
    )
    return {
        "nodes": len(nodes),
        "shells": mesh.element_count,
        "beams": len(lines),
        "plates": [part.name for part in mesh.parts],
        "fields": [about for about, _ in scaled],
        "opens_on": next((fields[index][0] for index in kept if style_of[fields[index][0]].opens_first), ""),
        "left_out": len(fields) - len(kept),
        "data": base64.b64encode(zlib.compress(b"".join(own.tobytes() for own in parts))).decode(),
    }


def _scaled(name: str, values: Floats, style: FieldStyle) -> tuple[dict[str, Any], Floats]:
    known = values[np.isfinite(values)]
    top = float(np.quantile(abs(known), style.quantile)) or 1.0
    signed = bool(known.min() < -1e-6 * top)
    low, top = -top * signed, style.full_scale or top
    about = {
        "name": name,
        "unit": style.unit,
        "low": low,
        "high": top,
        "least": known.min(),
        "most": known.max(),
    }
    shares = np.clip((np.nan_to_num(values) - low) / (top - low), 0, 1)
    return about | {"signed": signed}, np.where(np.isfinite(values), np.round(254 * shares), 255).astype(np.uint8)
