"""A model with its fields and its checked places, packed for the 3D view. view_data.js unpacks them."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry.meshing.cells import stacked_outlines
from ...postproc.stage import CheckedPlace, FieldStyle
from ...postproc.stage.places import WELDS_AND_POINTS
from ...solvers import System
from .scene_fields import (
    THICKNESS,
    Field,
    fields_in_view,
    fields_that_fit,
    opening_field,
    shapes_that_fit,
)
from .scene_places import place_entries


@dataclass(frozen=True, eq=False, kw_only=True)
class Cells:
    """The shells and the beams that the view draws.

    Attributes:
        nodes: (nodes, 3), in mm.
        shells: The nodes (shells, corners) round each shell. One with fewer corners repeats its last.
        beams: The two nodes (beams, 2) of each beam.
        plate_names: The name of each plate.
        plates: (shells,), the index of the plate that each shell lies in.
        thicknesses: (shells,), in mm.
        has_edges: The shells are finite elements, so their edges are drawn. Otherwise those of the plates are.
    """

    nodes: Floats
    shells: Ints
    beams: Ints
    plate_names: Sequence[str]
    plates: Ints
    thicknesses: Floats
    has_edges: bool = True

    @classmethod
    def of(cls, system: System) -> "Cells":
        """Those of a meshed model."""
        mesh = system.mesh
        return cls(
            nodes=mesh.nodes,
            shells=mesh.corners,
            beams=system.members.nodes,
            plate_names=[part.name for part in mesh.parts],
            plates=mesh.part,
            thicknesses=mesh.thickness,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Shown:
    """What the stages of a run show on the cells.

    Attributes:
        by_point: The values (nodes,) or (nodes, components) of each field over the nodes, by its name.
        by_cell: The values (shells,) of each field over the shells, by its name.
        styles: How a field is shown, by its name. A field that is not named has the default style.
        places: All checked places.
        place_by_rank: Those of the checks in the verdict, by the check's number in the report.
    """

    by_point: Mapping[str, Floats] = field(default_factory=dict)
    by_cell: Mapping[str, Floats] = field(default_factory=dict)
    styles: Mapping[str, FieldStyle] = field(default_factory=dict)
    places: Sequence[CheckedPlace] = ()
    place_by_rank: Mapping[int, CheckedPlace] = field(default_factory=dict)


def scene_of(cells: Cells, shown: Shown) -> dict[str, Any] | None:
    """What the 3D view needs, ready to be written as JSON. It is None if there are no shells and no beams.

    Its "data" are compressed bytes in base 64: the geometry, then the values of each field, and then each deformed
    shape. Its "places" are a list in JSON, which is compressed in the same way.
    """
    # A beam's outline runs to its second node and back.
    outlines = stacked_outlines([cells.shells, np.hstack([cells.beams, cells.beams[:, ::-1]])])
    if not len(outlines):
        return None
    all_fields = _all_fields(cells, shown, outlines)
    ranked_places = list(shown.place_by_rank.values())
    opening = opening_field(all_fields, ranked_places)
    governing_case = next((place.case for place in ranked_places if place.case), "")
    fields = fields_that_fit(all_fields, opening, governing_case)
    shapes = shapes_that_fit(all_fields, opening, governing_case)

    middle = (cells.nodes.min(axis=0) + cells.nodes.max(axis=0)) / 2
    packed = [_geometry_bytes(cells, outlines, middle)]
    packed += [field.value_bytes() for field in fields]
    packed += [shape.shape_bytes() for shape in shapes]
    return {
        "nodeCount": len(cells.nodes),
        "shellCount": len(cells.shells),
        "beamCount": len(cells.beams),
        "cornerCount": outlines.shape[1],
        "hasEdges": cells.has_edges,
        "middle": middle.tolist(),
        "plates": list(cells.plate_names),
        "fields": [field.legend() for field in fields],
        "shapes": [{"name": shape.name, "unit": shape.style.unit, "step": shape.shape_step} for shape in shapes],
        "opensOn": opening.name if opening else "",
        "leftOut": len(all_fields) - len(fields),
        "data": _compressed(b"".join(packed)),
        "places": _compressed(json.dumps(place_entries(shown.places, shown.place_by_rank, middle)).encode()),
    }


def _all_fields(cells: Cells, shown: Shown, outlines: Ints) -> list[Field]:
    by_cell = {THICKNESS: cells.thicknesses, **shown.by_cell} if len(cells.shells) else shown.by_cell
    styles = {THICKNESS: FieldStyle(unit="mm"), **shown.styles}
    fields = fields_in_view(by_cell, shown.by_point, styles, outlines)
    if any(len(place.segments) or (place.point is not None and not len(place.elements)) for place in shown.places):
        has_welds = any(len(place.segments) for place in shown.places)
        style = FieldStyle(is_utilisation=True, opens_first=has_welds)
        fields.append(Field(WELDS_AND_POINTS, np.full(len(outlines), np.nan), style))
    return fields


def _geometry_bytes(cells: Cells, outlines: Ints, middle: Floats) -> bytes:
    """The nodes measured from the middle of the model, the nodes of each cell, and the plate of each cell."""
    # The script reads these as little-endian floats and unsigned integers of four bytes.
    points = (cells.nodes - middle).astype("<f4")
    cell_nodes = outlines.astype("<u4")
    cell_plates = np.pad(cells.plates, (0, len(cells.beams))).astype("<u4")
    return points.tobytes() + cell_nodes.tobytes() + cell_plates.tobytes()


def _compressed(contents: bytes) -> str:
    return base64.b64encode(zlib.compress(contents)).decode()
