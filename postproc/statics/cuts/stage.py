"""`[[cut]]`: the six section forces across a plane, for the static cases and as influence lines."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np
import shapely
from scipy import sparse

from ....core import InputError
from ....core.arrays import Floats, Ints, spell
from ....core.errors import within
from ....core.table import NamedOnce
from ....geometry.deck_edges import leaving_sideways
from ....geometry.regions import FAR, region_across
from ....geometry.roadway import Roadway, plan_of, roadway_plates
from ....geometry.skeleton import Profile
from ....geometry.slips import in_metres
from ....geometry.stations import one_member, skeleton_of, station_on
from ....geometry.structure import COMPONENTS
from ....solvers.analyses.cut import Cut
from ....solvers.analyses.stations import Stations
from ....solvers.constraints.links import Convention
from ....solvers.elements.beam import rigid_motion
from ...stage.blocks import Block, Chapter, Grid, Picture, Text
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from ...stage.interface import Analysis, Findings, Plan, Setup
from .beam_theory import CutSection, skew_of
from .pictures import draw_influence_lines
from .records import CORNERS, PER_LOAD, CutForces, PlannedCut, PlannedCuts, SolvedCuts
from .summary import summaries
from .tables import CutTable

MOST_ROWS = 600
# Degrees. A girder that runs this far off a cut's axis has 1.7 % of its bending moment in the cut's torque.
ASKEW = 1.0


class Cuts:
    """Section forces at a plane, and their influence lines."""

    table = Annotated[tuple[CutTable, ...], NamedOnce]
    after = ()

    def plan(self, table: tuple[CutTable, ...], setup: Setup) -> Plan:
        planned: dict[str, PlannedCut] = {}
        for given in table:
            with within(given.name):
                for own in (own for cut in given._each() for own in _each_side(_plan(cut, setup), setup)):
                    if own.table.name in planned:
                        raise InputError(f"the name '{own.table.name}' is used twice", "name")
                    planned[own.table.name] = own
        data = PlannedCuts(planned.values())
        slips = [
            f"cut '{own.name}' {text}"
            for own in table
            for key in ("x", "between")
            for text in in_metres(key, getattr(own, key) or 0, setup.structure)
        ]
        for cut in table:
            if cut.lines and (
                lost := leaving_sideways(setup.structure, roadway_plates(setup.structure, None), cut.lines)
            ):
                slips.append(f"cut '{cut.name}': {lost}")
        return Plan(
            data,
            warnings=tuple(slips),
            regions=tuple(own.region for own in data if own.region),
            marks=tuple(own.mark for own in data if own.mark),
        )

    def run(self, data: tuple[PlannedCut, ...], analysis: Analysis) -> Findings:
        results, tables, rows, found = {}, {}, [], {}
        pictures: list[Block] = []
        on_members = _on_members([item for item in data if item.mark], analysis)
        for item in data:
            name = item.table.name
            with within(name):
                cut = found[name] = next(on_members) if item.mark else _through_shells(item, analysis)
            result: dict[str, Any] = {"about": cut.about, "forces": {}}
            for case, forces in cut.forces.items():
                result["forces"][case] = dict(zip(COMPONENTS, forces, strict=True))
                rows.append((name, cut.about, case, forces))
            if item.table.lines:
                roadway = Roadway.of(analysis.mesh, item.roadway, analysis.system.members)
                ordinates = -roadway.ordinates(analysis.influence, cut.functionals)[:, roadway.corners, 0]
                ordinates += cut.standing_on(roadway)[..., 2]
                sizes = np.repeat(abs(ordinates).reshape(2, -1).max(axis=1), 3)
                lines = {y: roadway.line(y, ordinates, sizes) for y in item.table.lines}
                result["lines"] = [{"y": y} | _extremes(xs, values) for y, (xs, values) in lines.items()]
                tables[f"influence-line-{name}"] = _columns(lines)
                draw = partial(
                    draw_influence_lines, lines={f"y = {y:g} mm": own for y, own in lines.items()}, focus=cut.about[0]
                )
                pictures.append(Picture(f"Influence lines of cut {name}, for a load downwards.", draw))
            results[name] = result
        text = "Forces act on the face that looks along the cut's axis, so that N is positive in tension."
        if len(rows) > MOST_ROWS:
            cases = list(analysis.displacements)[: max(MOST_ROWS // len(data), 1)]
            rows, text = [row for row in rows if row[2] in cases], f"{text} The other cases are in results.json."
        listed = [(name, spell(about.round(1)), case, *in_kilonewtons(forces)) for name, about, case, forces in rows]
        blocks = [Text(text), Grid(("Cut", "About, mm", "Case", *FORCE_HEADINGS), listed), *pictures]
        return Findings(
            {"cuts": results},
            warnings=tuple(text for cut in found.values() for text in cut.warnings),
            tables=tables,
            data=SolvedCuts(found),
            summaries=summaries(analysis.study_cases),
            chapters=[Chapter("Section forces", blocks)] if data else [],
        )


def _plan(cut: CutTable, setup: Setup) -> PlannedCut:
    roadway = roadway_plates(setup.structure, None) if cut.lines else []
    for y in cut.lines:
        if not plan_of(setup.structure, roadway).intersects(shapely.LineString([(-FAR, y), (FAR, y)])):
            raise InputError(f"y = {y:g} mm misses the level plates", "lines")
    if cut.member:
        skeleton = skeleton_of(setup.structure, "member")
        line = one_member(skeleton, cut.member)
        axis = skeleton.lines[line].axis
        for key in (key for key in "xyz" if getattr(cut, key) is not None and key != "xyz"[axis]):
            raise InputError(f"'{cut.member}' is cut at a given {'xyz'[axis]}", key)
        mark = station_on(skeleton, line, getattr(cut, "xyz"[axis]), "between" if cut.between else "xyz"[axis])
        return PlannedCut(cut, axis, mark[1], roadway, mark=mark)
    if not setup.structure.surfaces:
        raise InputError("is required: this model has members, and no plates", "member")
    axis, position = (0, cut.x or 0.0) if cut.y is None else (1, cut.y)
    region = region_across(setup.structure.surfaces, axis, position, cut.box, cut.plates, setup.beams)
    return PlannedCut(cut, axis, position, roadway, region)


def _each_side(item: PlannedCut, setup: Setup) -> list[PlannedCut]:
    """A girder's forces jump at a bearing, a cross girder or a cable, so there it is cut just after that as well."""
    skeleton, between = setup.structure.skeleton, item.table.between
    if not (skeleton and item.mark):
        return [item]
    if between and item.position < between[0] + 0.01:
        return [replace(item, after=True)]
    line, station = item.mark
    if not any(abs(station - x) < 1 for x in skeleton.lines[line].borders[1:-1]) or not skeleton.is_present(
        line, station + 100
    ):
        return [item]
    return [item, replace(item, table=item.table.model_copy(update={"name": f"{item.table.name} after"}), after=True)]


def _through_shells(item: PlannedCut, analysis: Analysis) -> CutForces:
    assert item.region
    sides = Cut.either_side(analysis.system, item.axis, item.region)
    cut = sides[0]
    warnings = [
        f"cut '{item.table.name}' passes through {key} and leaves out the force that it carries; cut clear of "
        "it, or give `plates`"
        for key in cut.bypasses(item.region)
    ]
    if (skew := skew_of(*sides)) > ASKEW:
        warnings.append(
            f"cut '{item.table.name}' is not square to what it cuts, which runs {skew:.2g}° off {'xyz'[item.axis]}. "
            "Its forces are in global axes, so they mix the girder's own torque with its bending, and N with shear"
        )
    centroid = cut.centroid()
    about = np.array(item.table.about or centroid)
    motions = np.tensordot(item.table.to_global(item.axis).T, cut.motions(about), 1)
    functionals = cut.functionals(analysis.solver, motions)
    forces = {
        case: functionals @ moved.ravel() - cut.direct(motions, analysis.loadings[case].forces)
        for case, moved in analysis.displacements.items()
    }

    def standing_on(roadway: Roadway) -> Floats:
        return np.isin(roadway.elements, cut.elements)[:, None, None] * motions[:, roadway.nodes[roadway.corners], :3]

    def corners() -> Floats:
        section, mesh = CutSection.of(cut), analysis.mesh
        modulus = mesh.material("youngs_modulus")[cut.elements].max(initial=0) or section.stiffness / section.area
        points = mesh.nodes[cut.nodes]
        return np.array([section.fibre_stress(own, modulus) for own in points[_outermost(points - centroid, frame)]])

    frame = Convention().to_global(item.axis)
    return CutForces(
        item.table,
        item.axis,
        item.position,
        about,
        centroid,
        frame,
        functionals,
        forces,
        standing_on,
        corners,
        warnings,
    )


def _on_members(items: Sequence[PlannedCut], analysis: Analysis) -> Iterator[CutForces]:
    skeleton = analysis.skeleton
    if not (skeleton and items):
        return
    after = np.array([own.after for own in items])
    stations = Stations.at(skeleton, *zip(*(own.mark or () for own in items), strict=True), after=after)
    found = {
        case: (stations.functionals @ moved.ravel()).reshape(-1, 6) - stations.direct(analysis.loadings[case].forces)
        for case, moved in analysis.displacements.items()
    }
    for index, item in enumerate(items):
        point, frame = stations.points[index], np.kron(np.eye(2), stations.frames[index].T)
        centroid = point + stations.profiles[index].offset
        about = np.array(item.table.about or centroid)
        turn = (frame @ item.table.to_global(0)).T @ rigid_motion((point - about)[None])[0].T
        turn[1:] *= skeleton.lines[skeleton.parts.line[stations.elements[index]]].role != "cable"
        own = Stations(skeleton, stations.elements[[index]], stations.ends[[index]])
        yield CutForces(
            item.table,
            item.axis,
            float(point[item.axis]),
            about,
            centroid,
            frame,
            sparse.csr_array(turn) @ own.functionals,
            {case: turn @ forces[index] for case, forces in found.items()},
            lambda roadway, turn=turn, own=own: np.tensordot(turn, own.standing_on(roadway), 1),
            partial(_corners_of, stations.profiles[index], frame),
        )


def _corners_of(profile: Profile, frame: Floats) -> Floats:
    if not profile.fibres:
        raise InputError(f"'{profile.name}' has no corners; name its section's points, or give it `fibres`", "effects")
    arms, centred = (
        np.subtract([*profile.fibres.values()], profile.offset),
        profile.model_copy(update={"offset": (0, 0, 0)}),
    )
    return np.array([centred.stress(arm) for arm in arms[_outermost(arms, frame)]])


def _outermost(arms: Floats, frame: Floats) -> Ints:
    """Of points (k, 3) from the centroid, the one that lies furthest towards each of `CORNERS`."""
    flat = arms @ frame[:3, 1:3]
    return (flat / np.maximum(abs(flat).max(axis=0), 1e-9) @ np.transpose([*CORNERS.values()])).argmax(axis=0)


def _extremes(xs: Floats, values: Floats) -> dict[str, Any]:
    return {
        name: {"max": line.max(), "max_at": xs[line.argmax()], "min": line.min(), "min_at": xs[line.argmin()]}
        for name, line in zip(COMPONENTS, values, strict=True)
    }


def _columns(lines: dict[float, tuple[Floats, Floats]]) -> dict[str, Floats]:
    rows = np.hstack([np.vstack([np.full(len(xs), y), xs, values]) for y, (xs, values) in lines.items()])
    return dict(zip(("y [mm]", "x [mm]", *PER_LOAD), rows, strict=True))
