"""The mesh and its fields, packed for the report's 3D view."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...solvers import System

# Of all the fields together, and the most of them.
_MOST_VALUES, _MOST_FIELDS = 4_000_000, 80
_UNITS = {"thickness": "mm", "displacement": "mm", "collapse": "mm", "stress": "MPa", "influence": "MPa/kN"}
_STRESSES = (".top.von_mises", ".mid.von_mises", ".bottom.von_mises", ".mid.xx", ".mid.yy", ".mid.xy")


def scene_of(
    system: System, by_point: Sequence[tuple[str, Floats]], by_cell: Sequence[tuple[str, Floats]]
) -> dict[str, Any] | None:
    """Each field is a byte for each shell and then each beam; 255 where it has no value."""
    mesh, lines = system.mesh, system.members.nodes
    if not len(cells := np.concatenate([mesh.corners, lines[:, [0, 1, 1, 0]]])):
        return None
    fields = [("thickness", mesh.thickness)] * bool(len(mesh.corners))
    fields += [(name, own) for name, own in by_cell if not name.startswith("stress.") or name.endswith(_STRESSES)]
    fields = [(name, np.pad(own.astype(float), (0, len(lines)), constant_values=np.nan)) for name, own in fields]
    for name, own in (item for item in by_point if not item[0].startswith("rotation.")):
        fields.append((name, (own if own.ndim == 1 else np.linalg.norm(own, axis=1))[cells].mean(axis=1)))
    fields = [own for own in fields if np.isfinite(own[1]).any()]
    # Where not all fit, stresses give way first.
    room = min(_MOST_FIELDS, max(_MOST_VALUES // len(cells), 4))
    kept = sorted(sorted(range(len(fields)), key=lambda index: fields[index][0].startswith("stress."))[:room])
    scaled = [_scaled(*fields[index]) for index in kept]
    nodes = mesh.nodes - (mesh.nodes.min(axis=0) + mesh.nodes.max(axis=0)) / 2
    parts = (
        nodes.astype("<f4"),
        cells.astype("<u4"),
        np.pad(mesh.part, (0, len(lines))).astype("<u4"),
        *(own for _, own in scaled),
    )
    return {
        "nodes": len(nodes),
        "shells": len(mesh.corners),
        "beams": len(lines),
        "plates": [part.name for part in mesh.parts],
        "fields": [about for about, _ in scaled],
        "left_out": len(fields) - len(kept),
        "data": base64.b64encode(zlib.compress(b"".join(own.tobytes() for own in parts))).decode(),
    }


def _scaled(name: str, values: Floats) -> tuple[dict[str, Any], Floats]:
    kind, known = name.partition(".")[0], values[np.isfinite(values)]
    # A stress's peaks at singular points would leave all else in one colour.
    top = float(np.quantile(abs(known), 0.995 if kind == "stress" else 1)) or 1.0
    signed = bool(known.min() < -1e-6 * top)
    low, top = -top * signed, 1.0 if kind == "utilisation" else top
    about = {
        "name": name,
        "unit": _UNITS.get(kind, ""),
        "low": low,
        "high": top,
        "least": known.min(),
        "most": known.max(),
    }
    shares = np.clip((np.nan_to_num(values) - low) / (top - low), 0, 1)
    return about | {"signed": signed}, np.where(np.isfinite(values), np.round(254 * shares), 255).astype(np.uint8)
