"""`kind = "hot_spot"`: the structural stress at a weld toe, extrapolated by a rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...core.arrays import Floats, Ints, Point, Sparse, as_point, first_largest, spell
from ...geometry import Refinement, Structure
from ...geometry.structure import Face
from ..stage.blocks import Block, Grid, Picture, Text
from ..stage.interface import Analysis
from ..stress.gauge import SECTOR, Gauge
from ..stress.readings import LEVELS, Reading, towards
from .free_edge import FreeEdge
from .pictures import Extrapolation, draw_extrapolations
from .rules import RULES
from .shell_errors import why_too_low
from .tables import Found, Probe
from .toe_path import ToePath
from .toes import Toe, Weld

# Elements may pass a rule's limit by this share, which is the rounding of their count.
_SLACK = 0.02
_PROFILE_POINTS = 60
_ACROSS = (
    "is read across a weld. At a plain T or cruciform joint a mid-surface shell shows no concentration, so there "
    "this is a nominal stress; ship rules (IACS CSR) add `factor` = 1.3"
)


@dataclass(frozen=True, eq=False)
class _Line:
    """One face of one toe's path, on the mesh."""

    elements: Ints
    size: float
    regular: bool
    functionals: Sparse  # (points * components, 6 * nodes)
    offsets: Floats


@dataclass(frozen=True, eq=False)
class HotSpotTarget:
    probe: Probe
    toes: Sequence[Toe]
    parts: Sequence[int]
    refinements: Sequence[Refinement]
    warnings: Sequence[str]
    too_low: Sequence[str]  # those of the warnings that say why its stress lies below the true one

    @property
    def spots(self) -> dict[Point, Point]:
        return {as_point(toe.point): as_point(toe.onward) for toe in reversed(self.toes)}

    @property
    def plates_read(self) -> Sequence[int]:
        return [toe.plate for toe in self.toes]

    def on_mesh(self, analysis: Analysis) -> Found:
        probe, rule, mesh = self.probe, RULES[self.probe.rule], analysis.mesh
        sites: list[tuple[Toe, Face]] = [(toe, face) for toe in self.toes for face in toe.faces]
        lines = [self.line(toe, face, toe.distances, analysis) for toe, face in sites]
        tensors = probe.principal and not rule.on_edge
        components = sparse.eye_array(3 if tensors else 1, 1 if rule.on_edge else 3)
        weights = sparse.kron(probe.factor * np.array([rule.weights]), components, format="csr")
        readings, labels, warnings = [], [], []
        for (toe, face), line in zip(sites, lines, strict=True):
            elements = line.elements[np.argsort(np.linalg.norm(mesh.centres[line.elements] - toe.point, axis=1))]
            at, onward = as_point(toe.point + probe.toe * toe.onward), as_point(toe.onward)
            readings.append(Reading(at, onward, face, tuple(elements.tolist()), onward))
            part = mesh.parts[toe.plate]
            labels.append(
                f"{part.name} ({part.thickness:g} mm), {face} face, from {spell(toe.point)} towards {towards(onward)}"
            )
            warnings += self._doubts(toe, line, analysis)
        gauge = Gauge(
            probe.name,
            tuple(readings),
            tuple(labels),
            sparse.vstack([weights @ line.functionals for line in lines], format="csr"),
            np.concatenate([weights @ line.offsets for line in lines]),
            compression=probe.compression,
            tensors=tensors,
            doubts=tuple(_ACROSS * (toe.across and probe.factor == 1) for toe, _ in sites),
        )

        results, rows, charts = {"rule": probe.rule, "hot_spot": {}}, [], {}
        for index, (case, moved) in enumerate(analysis.displacements.items()):
            stresses = gauge.static(index, moved)
            side = first_largest(abs(stresses))
            (toe, face), angle = sites[side], gauge.angles(gauge.at_rest_and_under(index, moved))[side]
            stations = np.linspace(lines[side].size / 2, 1.5 * toe.distances[-1], _PROFILE_POINTS)
            read, profile = (
                (line.functionals @ moved.ravel() + line.offsets[:, index])[:: 1 if rule.on_edge else 3]
                for line in (lines[side], self.line(toe, face, stations, analysis))
            )
            normal = probe.factor * float(read @ rule.weights)
            results["hot_spot"][case] = {
                "distances": toe.distances - probe.toe,
                "stresses": read,
                "normal": normal,
                "angle": np.degrees(angle),
            }
            listed = ", ".join(f"{value:.4g}" for value in read)
            rows.append((case, listed, normal, stresses[side], round(float(np.degrees(angle)), 1), labels[side]))
            charts[case] = Extrapolation(stations - probe.toe, profile, toe.distances - probe.toe, read, normal)
        text = f"Hot spot {probe.name}, by {rule.title}: {rule.formula}"
        text += f", times {probe.factor:g}." if probe.factor != 1 else "."
        text += f" A principal stress counts within {SECTOR:g}° of the path." * tensors
        headings = ("Case", "Read, MPa", "Along the path, MPa", "Hot-spot stress, MPa", "Turned by, °", "On")
        blocks: list[Block] = [Text(text), Grid(headings, rows)]
        if charts:
            caption = f"Hot spot {probe.name}: the surface stress along the path, the read-out points and the result."
            blocks.append(Picture(caption, partial(draw_extrapolations, charts=charts)))
        return Found(gauge, warnings, results, blocks=blocks)

    def line(self, toe: Toe, face: Face, distances: Floats, analysis: Analysis) -> _Line:
        mesh, level = analysis.mesh, LEVELS[face]
        if RULES[self.probe.rule].on_edge:
            edge = FreeEdge.through(mesh, self.parts, toe.point, toe.onward)
            weights = sparse.csr_array(edge.weights_from_toe(distances).round(9))
            used = slice(weights.indices.max() + 1)
            functionals, offsets = edge.stresses(mesh, level, [*analysis.loadings.values()])
            return _Line(
                edge.elements[used], edge.run.lengths[used].max(), True, weights @ functionals, weights @ offsets
            )
        own = np.flatnonzero(mesh.part == toe.plate)
        normal = mesh.normals[own[np.linalg.norm(mesh.centres[own] - toe.point, axis=1).argmin()]]
        path = ToePath.on(mesh, self.parts, toe.point, np.array([toe.onward, np.cross(normal, toe.onward)]), distances)
        return _Line(path.elements, path.size, path.regular, *path.tensors(mesh, level, analysis.strains))

    def _doubts(self, toe: Toe, line: _Line, analysis: Analysis) -> Iterator[str]:
        rule, mesh = RULES[self.probe.rule], analysis.mesh
        if line.size > (1 + _SLACK) * (limit := rule.largest * rule.unit(mesh.parts[toe.plate].thickness)):
            yield (
                f"has elements of {line.size:.3g} mm on its path, and {rule.title} allows {limit:g} mm: "
                "its stress is not that rule's; give it a smaller `size`"
            )
        if not line.regular:
            yield "has skew or triangular elements on its path; check its stress with `boxgirder converge`"
        elements = np.unique(line.elements)
        if connected_components(mesh.neighbours[elements][:, elements], directed=False)[0] > 1:
            yield "has a path that crosses another weld or a thickness step, where no extrapolation holds"
        if toe.on_edge and not rule.on_edge:
            yield 'has a path along a free edge; unless that is a plane of symmetry, use rule = "iiw-b"'
        if rule.calibrated and line.size < 0.7 * limit:
            yield f"has elements of {line.size:.3g} mm; {rule.title} is calibrated on {limit:g} mm, and overstates here"


def locate_hot_spot(probe: Probe, structure: Structure) -> HotSpotTarget:
    assert probe.weld
    plates, rule = structure.surfaces, RULES[probe.rule]
    weld = Weld.between(plates, probe.weld)
    toes, warnings = weld.toes(probe)
    refinements = []
    for toe in toes:
        point, usual = as_point(toe.point), rule.usual * rule.unit(plates[toe.plate].thickness)
        refinements.append(Refinement(point, toe.plate, probe.size, usual, as_point(toe.distances[-1] * toe.onward)))
        refinements.append(Refinement(point, toe.other, probe.size, usual))
    too_low = list(dict.fromkeys(reason for toe in toes for reason in why_too_low(probe, weld, toe)))
    return HotSpotTarget(
        probe=probe,
        toes=toes,
        parts=weld.first,
        refinements=refinements,
        warnings=[*warnings, *too_low],
        too_low=too_low,
    )
