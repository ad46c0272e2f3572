"""`[[cut]]`: the six section forces across a plane, for the static cases and as influence lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import model_validator

from ...core import InputError
from ...core._arrays import Floats, spell
from ...core._errors import within
from ...core._table import Name, NamedOnce, OneOrMany
from ...core._units import Length, Position
from ...geometry._beams import ON_LINE
from ...geometry._regions import Box, Names, Region, region_in
from ...geometry._roadway import Roadway, plan_of, roadway_plates
from ...solvers._cut import Cut
from ...solvers._links import COMPONENTS, Convention
from .._report.blocks import Block, Grid, Picture, Section, Text
from .._report.traffic_pictures import draw_influence_lines
from .._stage import Analysis, Findings, Plan, Setup
from .statics import FORCE_HEADINGS, in_kilonewtons

FAR = 1e8


class CutTable(Convention):
    name: Name
    x: Length | None = None
    y: Length | None = None
    box: Box | None = None
    plates: Names | None = None
    about: Position | None = None
    lines: Annotated[tuple[Length, ...], OneOrMany] = ()

    @model_validator(mode="after")
    def _is_one_plane(self) -> Self:
        if (self.x is None) == (self.y is None):
            raise InputError("give either x, or y for a cross girder", "x")
        return self


@dataclass(frozen=True)
class _Planned:
    table: CutTable
    axis: int
    region: Region
    roadway: Sequence[int]


class Cuts:
    """Section forces at a plane, and their influence lines."""

    table = Annotated[tuple[CutTable, ...], NamedOnce]
    after = ()

    def plan(self, table: tuple[CutTable, ...], setup: Setup) -> Plan:
        planned = []
        for cut in table:
            with within(cut.name):
                planned.append(_plan(cut, setup))
        return Plan(tuple(planned), _regions=tuple(item.region for item in planned))

    def run(self, data: tuple[_Planned, ...], analysis: Analysis) -> Findings:
        results, tables, rows, warnings = {}, {}, [], []
        pictures: list[Block] = []
        for item in data:
            name = item.table.name
            with within(f"{name}.{'xy'[item.axis]}"):
                cut = Cut.through(analysis._system, item.axis, item.region)
                if not len(cut.elements) and not len(cut.members):
                    raise InputError("cuts across no plate or beam")
            warnings += [
                f"cut '{name}' passes through {key} and leaves out the force that it carries; cut clear of it, "
                "or give `plates`"
                for key in cut.bypasses(item.region)
            ]
            about = np.array(item.table.about or cut.centroid())
            motions = np.tensordot(item.table._to_global(item.axis).T, cut.motions(about), 1)
            functionals = cut.functionals(analysis._solver, motions)
            result: dict[str, Any] = {"about": about, "forces": {}}
            for case, moved in analysis.displacements.items():
                forces = functionals @ moved.ravel() - cut.direct(motions, analysis._loadings[case].forces)
                result["forces"][case] = dict(zip(COMPONENTS, forces, strict=True))
                rows.append((name, spell(about.round(1)), case, *in_kilonewtons(forces)))
            if item.table.lines:
                roadway = Roadway.of(analysis.mesh, item.roadway)
                ordinates = -analysis.influence(functionals, 6 * roadway.nodes + 2)[:, roadway.corners]
                # A load on the elements next to the cut reaches its nodes without crossing it: hence the jump.
                own = np.isin(roadway.elements, cut.elements)[:, None]
                ordinates += own * motions[:, roadway.nodes[roadway.corners], 2]
                lines = {y: _line(roadway, ordinates, y) for y in item.table.lines}
                result["lines"] = [{"y": y} | _extremes(xs, values) for y, (xs, values) in lines.items()]
                tables[f"influence-line-{name}"] = _columns(lines)
                pictures.append(
                    Picture(
                        f"Influence lines of cut {name}, for a load downwards.",
                        partial(draw_influence_lines, lines=lines),
                    )
                )
            results[name] = result
        text = Text("Forces act on the face that looks along the cut's axis, so that N is positive in tension.")
        blocks = [text, Grid(("Cut", "About, mm", "Case", *FORCE_HEADINGS), rows), *pictures]
        return Findings(
            {"cuts": results},
            warnings=tuple(warnings),
            tables=tables,
            _sections=[Section("Section forces", blocks)] if data else [],
        )


def _plan(cut: CutTable, setup: Setup) -> _Planned:
    axis, position = (0, cut.x) if cut.y is None else (1, cut.y)
    box = np.sort(np.array(cut.box or [[-FAR] * 3, [FAR] * 3]), axis=0)
    box[:, axis] = position
    if (mesh := setup.structure._mesh) and abs(mesh.nodes[:, axis] - position).min() > ON_LINE:
        raise InputError("has no node on it; on an imported mesh a cut must follow element edges", "xy"[axis])
    try:
        region = region_in(setup.structure._surfaces, box, cut.plates, setup._beams)
    except InputError as error:
        raise InputError(
            error.message.replace(f" between {spell(box[0])} and {spell(box[1])}", ""),
            "xy"[axis] if error.key == "box" else error.key,
        ) from None
    roadway = roadway_plates(setup.structure, None) if cut.lines else []
    for y in cut.lines:
        if not plan_of(setup.structure, roadway).intersects(shapely.LineString([(-FAR, y), (FAR, y)])):
            raise InputError(f"y = {y:g} mm misses the level plates", "lines")
    return _Planned(cut, axis, region, roadway)


def _line(roadway: Roadway, ordinates: Floats, y: float) -> tuple[Floats, Floats]:
    """x (k,) and values (6, k) from `ordinates` (6, elements, 4). An x comes twice where the line jumps."""
    chords = roadway.along((0.0, y), (1.0, y))
    corners = ordinates[:, chords.elements[:, None, None], chords.corners]
    order = np.argsort(chords.ends.mean(axis=1))
    values = (corners[..., 0] + chords.shares * (corners[..., 1] - corners[..., 0]))[:, order].reshape(6, -1)
    xs = chords.ends[order].ravel().round(3)
    sizes = np.repeat(abs(values).reshape(2, -1).max(axis=1), 3)[:, None]
    new = np.r_[True, (np.diff(xs) > 0) | (abs(np.diff(values)) > 1e-4 * sizes).any(axis=0)]
    return xs[new], values[:, new]


def _extremes(xs: Floats, values: Floats) -> dict[str, Any]:
    return {
        name: {"max": line.max(), "max_at": xs[line.argmax()], "min": line.min(), "min_at": xs[line.argmin()]}
        for name, line in zip(COMPONENTS, values, strict=True)
    }


def _columns(lines: dict[float, tuple[Floats, Floats]]) -> dict[str, Floats]:
    rows = np.hstack([np.vstack([np.full(len(xs), y), xs, values]) for y, (xs, values) in lines.items()])
    units = [f"{name} [{'N mm/N' if name.startswith('M') else 'N/N'}]" for name in COMPONENTS]
    return dict(zip(("y [mm]", "x [mm]", *units), rows, strict=True))
