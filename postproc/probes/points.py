"""`kind = "point"`: the normal stress along a given line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Point, as_point, spell, unit
from ...geometry import Refinement, Structure
from ...geometry.meshing.cells import TRIANGLE
from ...geometry.plates.outline import TOLERANCE
from ...geometry.plates.plate import plates_near
from ...geometry.regions import plates_named
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import readings_at, towards
from ..stress.recovery import recover
from ..stress.singular import ON_SINGULARITY, crosses_attachment, singularity_near
from .tables import Found, Probe

# Degrees by which a direction may leave the plate's plane; it is projected back.
TILT = 10.0


@dataclass(frozen=True)
class PointTarget:
    probe: Probe
    direction: Point
    points: Mapping[int, Point]  # on the mid-surface of each plate that is read
    warnings: Sequence[str]

    @property
    def refinements(self) -> list[Refinement]:
        return [Refinement(point, plate, self.probe.size) for plate, point in self.points.items()]

    @property
    def spots(self) -> dict[Point, Point]:
        return {next(iter(self.points.values())): self.direction}

    @property
    def plates_read(self) -> Sequence[int]:
        return list(self.points)

    def on_mesh(self, analysis: Analysis) -> Found:
        return _gauge(self, analysis)


def locate_point(probe: Probe, structure: Structure) -> PointTarget:
    at, name, direction, face = probe.at, probe.plate, probe.direction, probe.face
    plates, point = structure.surfaces, np.array(at, dtype=float)
    allowed = plates_named(plates, [name] if name else None, "plate")
    near = np.intersect1d(allowed, plates_near(plates, point, point, [plate.thickness for plate in plates]))
    gaps = {int(index): float(plates[index].distance(point)) for index in near}
    gaps = {index: gap for index, gap in gaps.items() if gap <= plates[index].thickness / 2 + TOLERANCE}
    if not gaps:
        nearest = min((plates[index] for index in allowed), key=lambda plate: float(plate.distance(point)))
        raise InputError(
            f"{spell(point)} lies on no plate; the nearest is '{nearest.name}', {nearest.distance(point):.4g} mm away",
            "at" if probe.distance is None else "distance",
        )
    if direction is None:
        raise InputError("is required: the line along which the normal stress acts", "direction")
    flat = {
        i: gap for i, gap in gaps.items() if abs(plates[i].normal(point) @ unit(direction)) <= np.sin(np.radians(TILT))
    }
    if not flat:
        plate = plates[min(gaps, key=lambda index: gaps[index])]
        raise InputError(f"must lie in plate '{plate.name}', whose normal is {spell(plate.normal(point))}", "direction")
    held = [index for index, gap in flat.items() if gap <= min(flat.values()) + TOLERANCE]

    # Where one plate runs through the point and another ends on it, the first is meant.
    chosen = [index for index in held if not plates[index].is_on_edge(point)] or held
    warnings = []
    if face != "mid" and face is not None and not _coplanar([plates[index].normal(point) for index in chosen]):
        names = ", ".join(sorted({f"'{plates[index].name}'" for index in chosen}))
        raise InputError(f"is required: {names} meet there, and each has its own {face} face", "plate")
    if len({plates[index].name for index in held}) > 1 and not probe.side:
        names = " and ".join(dict.fromkeys(f"'{plates[index].name}'" for index in chosen))
        warnings.append(f"lies where plates meet and is read on {names}; give `plate` to choose")
    points = {index: as_point(plates[index].nearest(point)) for index in chosen}
    moved = point - points[chosen[0]]
    height = abs(float(moved @ plates[chosen[0]].normal(point)))
    if face is None and height > 10 * TOLERANCE:
        warnings.append(f"lies {height:.3g} mm off the mid-surface but is read on it; give `face` for a surface stress")
    if moved @ moved - height**2 > 0.5**2:
        warnings.append(f"lies beyond the plate's edge, and is read at {spell(points[chosen[0]])}")
    if probe.eccentricity is not None and face in (None, "mid"):
        raise InputError("must be top or bottom with an eccentricity: the side of the weld's root", "face")
    return PointTarget(probe, direction, points, warnings)


def _coplanar(normals: list[Floats]) -> bool:
    return all(normal @ normals[0] > np.cos(np.radians(45)) for normal in normals)


def _gauge(target: PointTarget, analysis: Analysis) -> Found:
    mesh, probe = analysis.mesh, target.probe
    # n e / W, with e a share of t and W = t² / 6, takes the place of the membrane stress n / t.
    membrane = 1.0 if probe.eccentricity is None else 6 * probe.eccentricity
    readings = [
        replace(reading, membrane=membrane, shear=probe.shear)
        for part, point in target.points.items()
        for reading in readings_at(mesh, point, target.direction, probe.face or "mid", [part])
    ]
    if probe.side:
        leanings = [float(np.dot(reading.side, unit(probe.side))) for reading in readings]
        readings = [
            reading for reading, leaning in zip(readings, leanings, strict=True) if leaning > max(leanings) - 0.3
        ]
    labels, singular, warnings = [], "", []
    for reading in readings:
        part = mesh.parts[mesh.part[reading.elements[0]]]
        labels.append(
            f"{part.name} ({part.thickness:g} mm)" + (f" towards {towards(reading.side)}" if len(readings) > 1 else "")
        )
        near = singularity_near(mesh, analysis.singular, reading)
        if near and near.distance <= ON_SINGULARITY * part.thickness:
            singular = near.cause
            warnings.append(f"is singular: at {near.cause} the stress grows as the mesh is refined, so it is no result")
        elif near:
            warnings.append(
                f"lies {near.distance:.3g} mm from {near.cause}, within two elements: its stress depends on the mesh; "
                "give it a smaller `size`"
            )
        if probe.eccentricity is None and not probe.shear and crosses_attachment(mesh, reading):
            warnings.append(
                "reads across a welded attachment, where a mid-surface shell shows no concentration: "
                "take it as a nominal stress, not as a hot-spot stress"
            )
    around = np.concatenate([mesh.neighbours[np.array(reading.elements)].indices for reading in readings])
    if mesh.has_shape(TRIANGLE)[around].mean() > 0.5:
        warnings.append("lies among triangles, whose stress in the plane is less accurate; check it on a finer mesh")
    functionals, thermal = recover(mesh, readings, analysis.strains)
    gauge = Gauge(probe.name, tuple(readings), tuple(labels), functionals, thermal, singular, probe.compression)
    return Found(gauge, warnings)
