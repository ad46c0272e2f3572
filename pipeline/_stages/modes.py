"""`[buckling]` and `[frequencies]`: the lowest modes of the whole model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from ...core import InputError, Table
from ...core._arrays import Floats, spell
from ...core._errors import within
from ...core._table import Names
from ...core._units import Count
from ...geometry import Mesh
from ...geometry._skeleton import GRAVITY, Skeleton
from ...geometry._transverse import is_steel
from ...postproc.stress._fields import point_stresses
from ...solvers._beam import Beams
from ...solvers._eigen import Buckling, Modes, Vibration
from ...solvers._stations import beams_of
from ...solvers._supports import refuse_mechanism
from .._report.blocks import Block, Chapter, Grid, Picture, Text
from .._report.bridge_pictures import draw_bridge_modes
from .._report.mode_pictures import draw_modes
from .._stage import Analysis, Findings, Plan, Setup

# With fewer elements than this in a half wave, a plate's buckling factor can be more than 3 % out.
_FEWEST_IN_A_HALF_WAVE = 5.0
MOST_PICTURES = 4
_Count = Annotated[Count, Field(le=100)]


class BucklingTable(Table):
    cases: Names = ()
    modes: _Count = 3


class FrequenciesTable(Table):
    modes: _Count = 3
    mass: Names = ()  # cases whose downward forces move with the structure


class Bucklings:
    """Linear buckling factors and modes."""

    table = BucklingTable
    after = ("live_load", "envelope")

    def plan(self, table: BucklingTable, setup: Setup) -> Plan:
        setup._refuse_submodel()
        return Plan(table.model_copy(update={"cases": setup._cases_named(table.cases)}))

    def run(self, data: BucklingTable, analysis: Analysis) -> Findings:
        system, found, warnings = analysis._system, {}, []
        for case in data.cases:
            modes = found[case] = buckling_modes(analysis, case, data.modes)
            if len(modes.values) < data.modes:
                warnings.append(f"case '{case}' has {len(modes.values) or 'no'} buckling modes on this mesh")
            warnings += _too_coarse(system.mesh, modes, f"case '{case}' buckles")
        text = (
            "The factor on the whole case at which the perfect, elastic model buckles. It is no resistance: "
            "imperfections and yield lower it, and a plate can carry more."
        )
        text += " The case comes on top of the dead-load state, which takes no factor." * bool(analysis._skeleton)
        return _findings("buckling", Text(text), found, "Factor", analysis, warnings)


def buckling_modes(analysis: Analysis, case: str, count: int) -> Modes:
    system, moved, loading = analysis._system, analysis.displacements[case], analysis._loadings[case]
    problem = Buckling(
        point_stresses(system.mesh, [moved], [loading.strains]).membrane[0] * is_steel(system.mesh)[:, None, None],
        Beams.of(system.mesh, system._members).section_forces(moved[system._members.nodes], loading.beam_strains)[:, 0],
    )
    return analysis._solver.modes(system, problem, count)


class Frequencies:
    """Natural frequencies and modes."""

    table = FrequenciesTable
    after = ()

    def plan(self, table: FrequenciesTable, setup: Setup) -> Plan:
        setup._refuse_submodel()
        with within("mass"):
            return Plan(table.model_copy(update={"mass": table.mass and setup._cases_named(table.mass, "")}))

    def run(self, data: FrequenciesTable, analysis: Analysis) -> Findings:
        system, added = analysis._system, np.zeros(len(analysis.mesh.nodes))
        refuse_mechanism(system)
        for case in data.mass:
            if analysis._loadings[case].dead:
                raise InputError(f"case '{case}' has the bridge's dead load, which is its mass already", "mass")
            weights = -analysis._loadings[case].forces.total(len(added))[:, 2]
            if weights.min() < -1e-6 * abs(weights).max():
                raise InputError(f"case '{case}' has upward forces, which are no mass", "mass")
            added += np.maximum(weights, 0) / (1000 * GRAVITY)
        modes = analysis._solver.modes(system, Vibration(added), data.modes)
        if not len(modes.values):
            raise InputError("the model has no mass")
        state = "About the dead-load state" if analysis._skeleton else "With no stress in the model"
        text = f"{state}, and with {1000 * added.sum():.4g} kg besides the model's own mass."
        warnings = list(_too_coarse(system.mesh, modes, "the model vibrates"))
        found = _findings("frequencies", Text(text), {"": modes}, "Frequency, Hz", analysis, warnings)
        motions = (
            {"mode_motions": [_motion(analysis._skeleton, shape) for shape in modes.shapes]}
            if analysis._skeleton
            else {}
        )
        return replace(found, results={**found.results, **motions})


def _motion(skeleton: Skeleton, shape: Floats) -> str:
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


def _findings(
    key: str, text: Text, found: Mapping[str, Modes], heading: str, analysis: Analysis, warnings: list[str]
) -> Findings:
    system, rows, fields = analysis._system, [], {}
    pictures: list[Block] = []
    for case, modes in found.items():
        for number, (value, shape) in enumerate(zip(modes.values, modes.shapes, strict=True), 1):
            peak = np.linalg.norm(shape[:, :3], axis=1).argmax()
            rows.append((*[case] * bool(case), number, value, spell(system.mesh.nodes[peak].round())))
            rows[-1] += (_motion(analysis._skeleton, shape),) if analysis._skeleton else ()
            fields[".".join(filter(None, (key, case, str(number))))] = shape[:, :3]
        if len(modes.values):
            caption = f"The first modes{f' of case {case}' * bool(case)}, coloured by how far they move."
            draw = partial(draw_modes, system=system)
            if analysis._skeleton:
                caption, draw = caption.partition(",")[0] + ".", partial(draw_bridge_modes, skeleton=analysis._skeleton)
            pictures.append(Picture(caption, partial(draw, modes=modes, heading=heading)))
    headings = (*["Case"] * ("" not in found), "Mode", heading, "Largest at", *["Mostly"] * bool(analysis._skeleton))
    results = found[""].values if "" in found else {case: modes.values for case, modes in found.items()}
    chapter = Chapter(key.capitalize(), [text, Grid(headings, rows), *pictures[:MOST_PICTURES]])
    return Findings({key: results}, warnings=tuple(warnings), point_fields=fields, data=results, _chapters=[chapter])


def _too_coarse(mesh: Mesh, modes: Modes, subject: str) -> Iterator[str]:
    counts = [_elements_in_half_wave(mesh, shape) for shape in modes.shapes if shape[mesh._is_used, :3].any()]
    for number, count in [(number, count) for number, count in enumerate(counts, 1) if count < _FEWEST_IN_A_HALF_WAVE][
        :1
    ]:
        yield (
            f"{subject} in mode {number} with only {count:.1f} elements in a half wave, which is too few for its "
            "value; lower mesh.size"
        )


def _elements_in_half_wave(mesh: Mesh, shape: Floats) -> float:
    """From how much the rotation changes along an element's sides, as it would in a sine wave."""
    rotations = shape[mesh.corners, 3:]
    change = np.sum((rotations - np.roll(rotations, 1, axis=1)) ** 2, axis=2).reshape(-1, 2, 2).mean(axis=1)
    ratio = mesh._areas @ change.max(axis=1) / max(mesh._areas @ np.sum(rotations**2, axis=2).mean(axis=1), 1e-300)
    return float(np.pi / 2 / np.arcsin(np.clip(np.sqrt(ratio) / 2, 1e-9, 1)))
