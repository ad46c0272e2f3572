"""Stress fields of the static cases, for the VTU file and the report."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ...core.arrays import Floats, spell
from ...geometry import Mesh
from ...geometry.girders.transverse import is_steel
from ...solvers.loads.forces import Loading
from ..drawing.meshes import draw_stresses
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.fields import FieldStyle
from ..stage.interface import Analysis, Findings
from .fields import element_stresses, principal, von_mises
from .readings import LEVELS

MOST_PICTURES = 4
_STRESSES = ("xx", "yy", "xy", "max_principal", "min_principal", "von_mises")
_IN_THE_VIEW = (".top.von_mises", ".mid.von_mises", ".bottom.von_mises", ".mid.xx", ".mid.yy", ".mid.xy")


def _style_of(field: str) -> FieldStyle:
    # The peaks at singular points would leave all else in one colour.
    return FieldStyle(unit="MPa", in_view=field.endswith(_IN_THE_VIEW), quantile=0.995, gives_way=True)


def field_findings(mesh: Mesh, displacements: Mapping[str, Floats], loadings: Mapping[str, Loading]) -> Findings:
    if not (displacements and mesh.element_count):
        return Findings()
    stresses = element_stresses(mesh, list(displacements.values()), [loadings[case].strains for case in displacements])
    stresses *= is_steel(mesh)[:, None]
    fields, results, rows, pictures = {}, {}, [], []
    for case, components in zip(displacements, stresses, strict=True):
        values = np.concatenate([components, principal(components), von_mises(components)[..., None]], axis=2).astype(
            np.float32
        )
        for face, on_face in zip(LEVELS, values, strict=True):
            fields |= {
                f"stress.{case}.{face}.{name}": column for name, column in zip(_STRESSES, on_face.T, strict=True)
            }
            element = int(on_face[:, -1].argmax())
            plate, at = mesh.parts[mesh.part[element]].name, mesh.centres[element]
            results.setdefault(case, {"von_mises": {}})["von_mises"][face] = {
                "value": float(on_face[element, -1]),
                "plate": plate,
                "at": at,
            }
            rows.append(
                (case, face, on_face[:, 3].max(), on_face[:, 4].min(), on_face[element, -1], plate, spell(at.round()))
            )
        pictures.append(
            Picture(
                f"Stresses in case {case}.",
                partial(draw_stresses, mesh=mesh, along=values[1, :, 0], worst=values[:, :, -1].max(axis=0)),
            )
        )
    blocks: list[Block] = [
        Text(
            "Each element shows the stress at its centre, with no averaging. The largest values lie at supports, loads "
            "and corners, where they depend on the mesh: use them to find where to put a probe. model.vtu has every "
            "component on all three faces"
            + (f", and the cases beyond the last {MOST_PICTURES}." if len(pictures) > MOST_PICTURES else ".")
        ),
        Grid(("Case", "Face", "Largest principal, MPa", "Smallest principal", "Largest von Mises", "in", "at"), rows),
    ]
    return Findings(
        {"cases": results},
        cell_fields=fields,
        field_styles={name: _style_of(name) for name in fields},
        chapters=[Chapter("Stress fields", blocks + pictures[-MOST_PICTURES:])],
    )


class StressFields:
    """The stresses in every element, for the cases that the study shows."""

    after = ("members",)

    def run(self, analysis: Analysis) -> Findings:
        if not analysis.cases:
            return Findings()
        analysis.progress("Recovering stresses", None)
        displacements = {case: analysis.displacements[case] for case in analysis.shown_cases}
        return field_findings(analysis.mesh, displacements, analysis.loadings)
