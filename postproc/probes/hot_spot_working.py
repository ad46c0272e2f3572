"""The working of a hot-spot stress in each static case, for results.json and for the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...core.arrays import first_largest
from ..stage.blocks import Block, Grid, Picture, Text
from ..stage.interface import Analysis
from ..stress.gauge import SECTOR, Gauge
from .hot_spot_gauge import PathOnMesh, read_path
from .pictures import Extrapolation, draw_extrapolations
from .rules import RULES
from .tables import Probe

# The drawn stress profile has so many points, and reaches so many times as far as the last read-out point.
_PROFILE_POINT_COUNT = 60
_PROFILE_REACH = 1.5


@dataclass(frozen=True, eq=False)
class HotSpotWorking:
    """How the hot-spot stress comes about in one static case, on the path that governs.

    Attributes:
        extrapolation: The stress along the path, and its extrapolation to the toe.
        stress: The hot-spot stress in MPa. It may be a principal stress.
        angle: The angle from the path to that stress, in degrees.
        label: The path in words.
    """

    extrapolation: Extrapolation
    stress: float
    angle: float
    label: str


def working_by_case(
    probe: Probe, gauge: Gauge, *, paths: Sequence[PathOnMesh], parts: Sequence[int], analysis: Analysis
) -> dict[str, HotSpotWorking]:
    """The working in each static case.

    Args:
        probe: The `[[probe]]` table.
        gauge: Its functionals.
        paths: The path of each of the gauge's readings.
        parts: The indices of the plates that the paths may lie on.
        analysis: The solved model.
    """
    rule = RULES[probe.rule]
    workings = {}
    for case_index, (case, displacements) in enumerate(analysis.displacements.items()):
        stresses = gauge.static(case_index, displacements)
        angles = gauge.angles(gauge.at_rest_and_under(case_index, displacements))
        governing = first_largest(abs(stresses))
        path = paths[governing]

        toe = path.toe
        stations = np.linspace(path.element_size / 2, _PROFILE_REACH * toe.distances[-1], _PROFILE_POINT_COUNT)
        profile = read_path(analysis, rule, parts=parts, toe=toe, face=path.face, distances=stations)
        read_out_stresses = path.stresses_along(case_index, displacements)
        # `probe.toe` is the distance from the plates' intersection to the real toe.
        extrapolation = Extrapolation(
            profile_distances=stations - probe.toe,
            profile_stresses=profile.stresses_along(case_index, displacements),
            read_out_distances=toe.distances - probe.toe,
            read_out_stresses=read_out_stresses,
            stress_at_toe=probe.factor * float(read_out_stresses @ rule.weights),
        )
        workings[case] = HotSpotWorking(
            extrapolation, stresses[governing], np.degrees(angles[governing]), gauge.labels[governing]
        )
    return workings


def hot_spot_entries(workings: Mapping[str, HotSpotWorking]) -> dict[str, Any]:
    """The entries under `probes.NAME.hot_spot` in results.json, by case."""
    return {
        case: {
            "distances": working.extrapolation.read_out_distances,
            "stresses": working.extrapolation.read_out_stresses,
            "normal": working.extrapolation.stress_at_toe,
            "angle": working.angle,
        }
        for case, working in workings.items()
    }


def hot_spot_blocks(probe: Probe, gauge: Gauge, workings: Mapping[str, HotSpotWorking]) -> list[Block]:
    """The rule in words, a table with a row for each case, and a picture of the extrapolations."""
    rule = RULES[probe.rule]
    text = f"Hot spot {probe.name}, by {rule.title}: {rule.formula}"
    text += "." if probe.factor == 1 else f", times {probe.factor:g}."
    if gauge.tensors:
        text += f" A principal stress counts within {SECTOR:g}° of the path."

    rows = []
    for case, working in workings.items():
        read_outs = ", ".join(f"{stress:.4g}" for stress in working.extrapolation.read_out_stresses)
        angle = round(float(working.angle), 1)
        rows.append((case, read_outs, working.extrapolation.stress_at_toe, working.stress, angle, working.label))
    headings = ("Case", "Read, MPa", "Along the path, MPa", "Hot-spot stress, MPa", "Turned by, °", "On")

    blocks: list[Block] = [Text(text), Grid(headings, rows)]
    if workings:
        caption = f"Hot spot {probe.name}: the surface stress along the path, the read-out points and the result."
        extrapolations = {case: working.extrapolation for case, working in workings.items()}
        blocks.append(Picture(caption, partial(draw_extrapolations, extrapolation_by_case=extrapolations)))
    return blocks
