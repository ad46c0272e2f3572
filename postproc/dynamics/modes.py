"""What is reported of modes, both of vibration and of buckling."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from ...core.arrays import Floats, spell
from ...core.units import Count
from ...geometry import Mesh
from ...geometry.meshing.cells import counted_corners
from ...geometry.skeleton import Skeleton
from ...solvers.analyses.eigen import Modes
from ...solvers.analyses.stations import beams_of
from ..drawing.bridges import draw_bridge_modes
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.interface import Analysis, Findings
from .pictures import draw_modes

# With fewer elements than this in a half wave, a plate's buckling factor can be more than 3 % out.
_FEWEST_IN_A_HALF_WAVE = 5.0
MOST_PICTURES = 4
ModeCount = Annotated[Count, Field(le=100)]


def main_motion(skeleton: Skeleton, shape: Floats) -> str:
    """What the deck mostly does in a mode, by its kinetic energy; unless the other members have nearly all."""
    moved, deck = shape[skeleton.parts.nodes].mean(axis=1), skeleton.in_role("girder", "cross girder")
    weights, (area, iy, iz) = skeleton.weights, beams_of(skeleton).sections.T[:3]
    if weights[deck] @ np.sum(moved[deck, :3] ** 2 + 1e6 * moved[deck, 3:] ** 2, axis=1) < 0.05 * weights @ np.sum(
        moved[:, :3] ** 2, axis=1
    ):
        return "cables or towers"
    girders, ys = skeleton.in_role("girder"), skeleton.points[skeleton.parts.nodes[:, 0], 1]
    arms = ys - np.average(ys[girders], weights=weights[girders])
    energies = [
        moved[:, 0] ** 2,
        moved[:, 1] ** 2,
        (moved[:, 2] - arms * moved[:, 3]) ** 2,
        moved[:, 3] ** 2 * ((iy + iz) / area + arms**2),
    ]
    return ("longitudinal", "lateral", "vertical", "torsional")[
        int(np.argmax(np.array(energies) @ (weights * girders)))
    ]


def mode_findings(
    key: str, text: Text, found: Mapping[str, Modes], heading: str, analysis: Analysis, warnings: list[str]
) -> Findings:
    system, rows, fields = analysis.system, [], {}
    pictures: list[Block] = []
    for case, modes in found.items():
        for number, (value, shape) in enumerate(zip(modes.values, modes.shapes, strict=True), 1):
            peak = np.linalg.norm(shape[:, :3], axis=1).argmax()
            rows.append((*[case] * bool(case), number, value, spell(system.mesh.nodes[peak].round())))
            rows[-1] += (main_motion(analysis.skeleton, shape),) if analysis.skeleton else ()
            fields[".".join(filter(None, (key, case, str(number))))] = shape[:, :3]
        if len(modes.values):
            caption = f"The first modes{f' of case {case}' * bool(case)}, coloured by how far they move."
            draw = partial(draw_modes, system=system)
            if analysis.skeleton:
                caption, draw = caption.partition(",")[0] + ".", partial(draw_bridge_modes, skeleton=analysis.skeleton)
            pictures.append(Picture(caption, partial(draw, modes=modes, heading=heading)))
    headings = (*["Case"] * ("" not in found), "Mode", heading, "Largest at", *["Mostly"] * bool(analysis.skeleton))
    results = found[""].values if "" in found else {case: modes.values for case, modes in found.items()}
    chapter = Chapter(key.capitalize(), [text, Grid(headings, rows), *pictures[:MOST_PICTURES]])
    return Findings({key: results}, warnings=tuple(warnings), point_fields=fields, data=results, chapters=[chapter])


def too_coarse(mesh: Mesh, modes: Modes, subject: str) -> Iterator[str]:
    counts = [_elements_in_half_wave(mesh, shape) for shape in modes.shapes if shape[mesh.is_used, :3].any()]
    for number, count in [(number, count) for number, count in enumerate(counts, 1) if count < _FEWEST_IN_A_HALF_WAVE][
        :1
    ]:
        yield (
            f"{subject} in mode {number} with only {count:.1f} elements in a half wave, which is too few for its "
            "value; lower mesh.size"
        )


def _elements_in_half_wave(mesh: Mesh, shape: Floats) -> float:
    """From how much the rotation changes along an element's sides, as it would in a sine wave."""
    rotations = shape[counted_corners(mesh.corners), 3:]
    by_side = np.sum((rotations - np.roll(rotations, 1, axis=1)) ** 2, axis=2)
    # Opposite sides lie half the outline apart.
    change = by_side.reshape(-1, 2, by_side.shape[1] // 2).mean(axis=1)
    ratio = mesh.areas @ change.max(axis=1) / max(mesh.areas @ np.sum(rotations**2, axis=2).mean(axis=1), 1e-300)
    return float(np.pi / 2 / np.arcsin(np.clip(np.sqrt(ratio) / 2, 1e-9, 1)))
