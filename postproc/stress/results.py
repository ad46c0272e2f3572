"""The stress fields of the static cases, as model.vtu and results.json hold them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ...geometry.girders.transverse import is_steel
from ..stage.fields import FieldStyle
from ..stage.interface import Analysis
from .fields import element_stresses, principal, von_mises
from .readings import LEVELS

_QUANTITIES: tuple[str, ...] = ("xx", "yy", "xy", "max_principal", "min_principal", "von_mises")
_ENDINGS_IN_THE_VIEW = (".top.von_mises", ".mid.von_mises", ".bottom.von_mises", ".mid.xx", ".mid.yy", ".mid.xy")
# The colour scale ends at this quantile. The peaks at singular points would leave all else in one colour.
_SCALE_QUANTILE = 0.995


@dataclass(frozen=True, eq=False)
class FaceField:
    """The stresses on one face of all elements, in one case.

    Attributes:
        case: The name of the static case.
        face: "top", "mid" or "bottom".
        stresses: In MPa, (elements,), by the names xx, yy, xy, max_principal, min_principal and von_mises.
        peak: The largest von Mises stress, in MPa.
        peak_plate: The name of the plate that has it.
        peak_point: The centre of the element that has it, in mm, (3,).
    """

    case: str
    face: str
    stresses: dict[str, Floats]
    peak: float
    peak_plate: str
    peak_point: Floats


def face_fields(analysis: Analysis) -> list[FaceField]:
    """The top, middle and bottom face of each case that the study shows. A hinge's strip gets zero."""
    mesh = analysis.mesh
    cases = list(dict.fromkeys(analysis.shown_cases))
    displacements = [analysis.displacements[case] for case in cases]
    strains = [analysis.loadings[case].strains for case in cases]
    components_by_case = element_stresses(mesh, displacements, strains)
    components_by_case[:, :, ~is_steel(mesh)] = 0.0

    fields = []
    for case, components in zip(cases, components_by_case, strict=True):
        quantities = np.concatenate([components, principal(components), von_mises(components)[..., None]], axis=2)
        # Single precision is enough for a field, and takes half the room.
        quantities = quantities.astype(np.float32)
        for face, on_face in zip(LEVELS, quantities, strict=True):
            fields.append(_face_field(mesh, case, face, on_face))
    return fields


def _face_field(mesh: Mesh, case: str, face: str, quantities: Floats) -> FaceField:
    stresses = dict(zip(_QUANTITIES, quantities.T, strict=True))
    peak_element = int(stresses["von_mises"].argmax())
    return FaceField(
        case=case,
        face=face,
        stresses=stresses,
        peak=stresses["von_mises"][peak_element],
        peak_plate=mesh.parts[mesh.part[peak_element]].name,
        peak_point=mesh.centres[peak_element],
    )


def peak_entries(fields: Sequence[FaceField]) -> dict[str, Any]:
    """The entries under `cases` in results.json: the largest von Mises stress on each face, and where it is."""
    entries = {}
    for field in fields:
        entry = entries.setdefault(field.case, {"von_mises": {}})
        entry["von_mises"][field.face] = {"value": float(field.peak), "plate": field.peak_plate, "at": field.peak_point}
    return entries


def cell_fields(fields: Sequence[FaceField]) -> dict[str, Floats]:
    """Each stress (elements,) in MPa, by its name in model.vtu."""
    stresses_by_name = {}
    for field in fields:
        for quantity, stresses in field.stresses.items():
            stresses_by_name[f"stress.{field.case}.{field.face}.{quantity}"] = stresses
    return stresses_by_name


def field_style(name: str) -> FieldStyle:
    """How the 3D view shows the stress field that has this name in model.vtu."""
    return FieldStyle(unit="MPa", in_view=name.endswith(_ENDINGS_IN_THE_VIEW), quantile=_SCALE_QUANTILE, gives_way=True)
