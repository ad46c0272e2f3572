"""`[[probe]]`: points where a normal stress is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np

from ...core import InputError, Table
from ...core._arrays import Floats, Point, Sparse, as_point, spell, unit
from ...core._errors import suggest, within
from ...core._table import Name, NamedOnce, OrName
from ...core._units import Direction, Length, Position, Size
from ...geometry import Mesh, Refinement, Structure
from ...geometry._outline import TOLERANCE
from ...geometry._plate import plates_near
from ...geometry._regions import plates_named
from ...geometry._structure import Face
from ...postproc.stress._readings import Reading, displacement_at, readings_at
from ...postproc.stress._recovery import recover
from ...postproc.stress._singular import crosses_attachment, singularity_near
from .._report.blocks import Grid, Picture, Section
from .._report.mesh_pictures import draw_close_ups
from .._stage import Analysis, Findings, Plan, Setup

# Degrees by which a direction may leave the plate's plane; it is projected back.
TILT = 10.0
# Within this share of the plate's thickness from a singular point, a probe is on it.
ON_SINGULARITY = 0.25


class Probe(Table):
    name: Name
    at: Annotated[Position, OrName]  # or the name of one of the model's places
    distance: Length | None = None
    direction: Direction | None = None
    face: Face | None = None
    plate: str | None = None
    side: Direction | None = None
    size: Size | None = None


@dataclass(frozen=True)
class Target:
    """A probe found on the plates."""

    name: str
    direction: Point
    face: Face
    side: Point | None
    points: Mapping[int, Point]  # on the mid-surface of each plate that is read


@dataclass(frozen=True, eq=False)
class Gauge:
    """A probe found on the mesh: one reading for each side of the welds through it."""

    name: str
    readings: tuple[Reading, ...]
    labels: tuple[str, ...]
    functionals: Sparse  # (readings, 6 * nodes)
    thermal: Floats  # (readings, cases), the stress of free strains
    singular: str  # the cause, or empty


class Probes:
    """Normal stress at named points."""

    table = Annotated[tuple[Probe, ...], NamedOnce]
    after = ()

    def plan(self, table: tuple[Probe, ...], setup: Setup) -> Plan:
        targets, refinements, warnings = [], [], []
        for probe in table:
            with within(probe.name):
                target, said = _locate(probe, setup.structure)
            targets.append(target)
            warnings += [f"probe '{probe.name}' {text}" for text in said]
            refinements += [Refinement(point, plate, probe.size) for plate, point in target.points.items()]
        return Plan(tuple(targets), tuple(refinements), tuple(warnings))

    def run(self, data: tuple[Target, ...], analysis: Analysis) -> Findings:
        mesh = analysis.mesh
        gauges, results, warnings, places, stresses = [], {}, [], [], []
        for target in data:
            gauge, said = _gauge(target, analysis)
            gauges.append(gauge)
            warnings += [f"probe '{target.name}' {text}" for text in said]
            first = gauge.readings[0]
            result = results[target.name] = {
                "at": first.point,
                "direction": first.direction,
                "face": first.face,
                "singular": bool(gauge.singular),
                "sides": [_side(mesh, reading) for reading in gauge.readings],
                "stress": {},
                "displacement": {},
                "range": {},
            }
            for (case, displacements), thermal in zip(analysis.displacements.items(), gauge.thermal.T, strict=True):
                values: Floats = gauge.functionals @ displacements.ravel() + thermal
                worst = int(abs(values).argmax())
                result["stress"][case] = values[worst]
                result["displacement"][case] = displacement_at(mesh, first, displacements)
                for side, value in zip(result["sides"], values, strict=True):
                    side["stress"][case] = value
                shown = f"singular ({values[worst]:.4g} on this mesh)" if gauge.singular else values[worst]
                stresses.append((target.name, case, shown, gauge.labels[worst]))
            size = max(side["element_size"] for side in result["sides"])
            places.append(
                (target.name, spell(first.point), spell(first.direction), first.face, "; ".join(gauge.labels), size)
            )

        blocks = [
            Grid(("Probe", "At, mm", "Direction", "Face", "Read on", "Element size, mm"), places),
            Grid(("Probe", "Case", "Stress, MPa", "Read on"), stresses),
            Picture(
                "The mesh in the plane of each probe. The arrow is the direction of the stress; heavy lines are welds.",
                partial(draw_close_ups, mesh=mesh, readings={gauge.name: gauge.readings[0] for gauge in gauges}),
            ),
        ]
        sections = [Section("Probes", blocks)] if gauges else []
        return Findings({"probes": results}, warnings=tuple(warnings), data=tuple(gauges), _sections=sections)


def _locate(probe: Probe, structure: Structure) -> tuple[Target, list[str]]:
    at, name, direction, face = probe.at, probe.plate, probe.direction, probe.face
    if isinstance(at, str):
        if at not in structure.places:
            raise InputError(f"the model has no place '{at}'; {suggest(at, structure.places)}", "at")
        place = structure.places[at]
        at = np.add(place.origin, (place.distance if probe.distance is None else probe.distance, 0, 0))
        name, direction, face = name or place.plate, direction or place.direction, face or place.face
    elif probe.distance is not None:
        raise InputError("goes with a named place, not with a point", "distance")

    plates, point = structure._surfaces, np.array(at, dtype=float)
    allowed = plates_named(plates, [name] if name else None, "plate")
    near = np.intersect1d(allowed, plates_near(plates, point, point, [plate.thickness for plate in plates]))
    gaps = {int(index): float(plates[index]._distance(point)) for index in near}
    gaps = {index: gap for index, gap in gaps.items() if gap <= plates[index].thickness / 2 + TOLERANCE}
    if not gaps:
        nearest = min((plates[index] for index in allowed), key=lambda plate: float(plate._distance(point)))
        raise InputError(
            f"{spell(point)} lies on no plate; the nearest is '{nearest.name}', {nearest._distance(point):.4g} mm away",
            "at" if probe.distance is None else "distance",
        )
    if direction is None:
        raise InputError("is required: the line along which the normal stress acts", "direction")
    flat = {
        i: gap for i, gap in gaps.items() if abs(plates[i]._normal(point) @ unit(direction)) <= np.sin(np.radians(TILT))
    }
    if not flat:
        plate = plates[min(gaps, key=lambda index: gaps[index])]
        raise InputError(
            f"must lie in plate '{plate.name}', whose normal is {spell(plate._normal(point))}", "direction"
        )
    held = [index for index, gap in flat.items() if gap <= min(flat.values()) + TOLERANCE]

    # Where one plate runs through the point and another ends on it, the first is meant.
    chosen = [index for index in held if not plates[index]._is_on_edge(point)] or held
    warnings = []
    if face != "mid" and face is not None and not _coplanar([plates[index]._normal(point) for index in chosen]):
        names = ", ".join(sorted({f"'{plates[index].name}'" for index in chosen}))
        raise InputError(f"is required: {names} meet there, and each has its own {face} face", "plate")
    if len({plates[index].name for index in held}) > 1 and not probe.side:
        names = " and ".join(dict.fromkeys(f"'{plates[index].name}'" for index in chosen))
        warnings.append(f"lies where plates meet and is read on {names}; give `plate` to choose")
    points = {index: as_point(plates[index]._nearest(point)) for index in chosen}
    moved = point - points[chosen[0]]
    height = abs(float(moved @ plates[chosen[0]]._normal(point)))
    if face is None and height > 10 * TOLERANCE:
        warnings.append(f"lies {height:.3g} mm off the mid-surface but is read on it; give `face` for a surface stress")
    if moved @ moved - height**2 > 0.5**2:
        warnings.append(f"lies beyond the plate's edge, and is read at {spell(points[chosen[0]])}")
    return Target(probe.name, direction, face or "mid", probe.side, points), warnings


def _coplanar(normals: list[Floats]) -> bool:
    return all(normal @ normals[0] > np.cos(np.radians(45)) for normal in normals)


def _gauge(target: Target, analysis: Analysis) -> tuple[Gauge, list[str]]:
    mesh = analysis.mesh
    readings = [
        reading
        for part, point in target.points.items()
        for reading in readings_at(mesh, point, target.direction, target.face, [part])
    ]
    if target.side:
        leanings = [float(np.dot(reading.side, unit(target.side))) for reading in readings]
        readings = [
            reading for reading, leaning in zip(readings, leanings, strict=True) if leaning > max(leanings) - 0.3
        ]
    labels, singular, warnings = [], "", []
    for reading in readings:
        part = mesh.parts[mesh.part[reading.elements[0]]]
        towards = "".join(
            f"{'+' if value > 0 else '-'}{axis}"
            for value, axis in zip(reading.side, "xyz", strict=True)
            if abs(value) > 0.35
        )
        labels.append(f"{part.name} ({part.thickness:g} mm)" + (f" towards {towards}" if len(readings) > 1 else ""))
        near = singularity_near(mesh, analysis._singular, reading)
        if near and near.distance <= ON_SINGULARITY * part.thickness:
            singular = near.cause
            warnings.append(f"is singular: at {near.cause} the stress grows as the mesh is refined, so it is no result")
        elif near:
            warnings.append(
                f"lies {near.distance:.3g} mm from {near.cause}, within two elements: its stress depends on the mesh; "
                "give it a smaller `size`"
            )
        if crosses_attachment(mesh, reading):
            warnings.append(
                "reads across a welded attachment, where a mid-surface shell shows no concentration: "
                "take it as a nominal stress, not as a hot-spot stress"
            )
    around = np.concatenate([mesh._neighbours[np.array(reading.elements)].indices for reading in readings])
    if mesh._is_quad[around].mean() < 0.5:
        warnings.append("lies among triangles, whose stress in the plane is less accurate; check it on a finer mesh")
    functionals, thermal = recover(mesh, readings, [loading.strains for loading in analysis._loadings.values()])
    return Gauge(target.name, tuple(readings), tuple(labels), functionals, thermal, singular), warnings


def _side(mesh: Mesh, reading: Reading) -> dict[str, Any]:
    elements = list(reading.elements)
    part = mesh.parts[mesh.part[elements[0]]]
    size = float(np.sqrt(mesh._areas[elements].mean()))
    return {
        "plate": part.name,
        "thickness": part.thickness,
        "towards": reading.side,
        "element_size": size,
        "stress": {},
    }
