"""The report's chapter "Stress fields"."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...geometry import Mesh
from ..stage.blocks import Chapter, Grid, Picture, Text
from ..stage.numbers import POINT_HEADINGS, point_cells
from .pictures import draw_stresses
from .results import FaceField

_MOST_PICTURES = 4


def stress_chapter(mesh: Mesh, fields: Sequence[FaceField]) -> Chapter:
    """A table of the extreme stresses on each face in each case, and pictures of the last few cases."""
    cases = list(dict.fromkeys(field.case for field in fields))
    text = (
        "Each element shows the stress at its centre, with no averaging. The largest values lie at supports, loads "
        "and corners, where they depend on the mesh. Use them only to decide where to put a probe. The file "
        "model.vtu has every component on all three faces"
    )
    if len(cases) > _MOST_PICTURES:
        text += f", and the cases beyond the last {_MOST_PICTURES}"
    pictures = [_picture(mesh, fields, case) for case in cases[-_MOST_PICTURES:]]
    return Chapter("Stress fields", [Text(f"{text}."), _extremes(fields), *pictures])


def _extremes(fields: Sequence[FaceField]) -> Grid:
    rows = []
    for field in fields:
        largest = field.stresses["max_principal"].max()
        smallest = field.stresses["min_principal"].min()
        point = point_cells(field.peak_point)
        rows.append((field.case, field.face, largest, smallest, field.peak, field.peak_plate, *point))
    stress_headings = ("Largest principal, MPa", "Least principal, MPa", "Largest von Mises, MPa")
    return Grid(("Case", "Face", *stress_headings, "In plate", *POINT_HEADINGS), rows)


def _picture(mesh: Mesh, fields: Sequence[FaceField], case: str) -> Picture:
    stresses_by_face = {field.face: field.stresses for field in fields if field.case == case}
    largest_von_mises = np.max([stresses["von_mises"] for stresses in stresses_by_face.values()], axis=0)
    draw = partial(draw_stresses, mesh=mesh, along=stresses_by_face["mid"]["xx"], worst=largest_von_mises)
    return Picture(f"Stresses in case {case}.", draw)
