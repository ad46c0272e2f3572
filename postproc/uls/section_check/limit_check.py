"""A section check by limit stresses: the stress at every corner and stiffener, at every station."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core import Check, CodeSource, InputError, Step
from ....core.arrays import Floats, first_largest
from ...codes.sources import with_sources
from .code_sources import limit_sources
from .force_rows import MX, MY, MZ, VY, VZ, ForceRows, N
from .limit_stress import Limit, LimitStresses

# The forces that give direct stress.
_DIRECT = [N, MY, MZ]
# mm. A row of temperature or imperfection that is nearer than this to a station is at that station.
_SAME_STATION = 1


@dataclass(frozen=True, eq=False)
class StationForces:
    """The three sets of rows at one station. Each is N, My and Mz in N and N mm, (rows, 3)."""

    design: Floats
    temperature: Floats
    imperfection: Floats


@dataclass(frozen=True, eq=False)
class WorstStresses:
    """The worst stress of one sign from each set of rows, in MPa (points,). Tension is positive."""

    design: Floats
    temperature: Floats
    imperfection: Floats

    @cached_property
    def total(self) -> Floats:
        return self.design + self.temperature + self.imperfection


@dataclass(frozen=True, eq=False)
class CheckedPoint:
    """A corner or a stiffener at one station, in compression or in tension, whichever governs.

    The stresses are in MPa, and so is `limit_stress`. All of them are negative in compression.
    """

    limit: Limit
    station: float
    case: str
    from_forces: float
    from_temperature: float
    from_imperfection: float
    stress: float
    limit_stress: float

    @property
    def utilisation(self) -> float:
        return self.stress / self.limit_stress


@dataclass(frozen=True, eq=False)
class LimitOutcome:
    """What the method of limit stresses finds.

    Attributes:
        stations: In mm, in rising order.
        utilisations: The largest at each station, (stations,).
        points: Every corner and stiffener, station by station.
        ranked: The same, from the largest utilisation down.
        check: The working of the first of those.
        limits: Those of the section at its station.
    """

    stations: Floats
    utilisations: Floats
    points: list[CheckedPoint]
    ranked: list[CheckedPoint]
    check: Check
    limits: LimitStresses

    @property
    def governing(self) -> CheckedPoint:
        return self.ranked[0]

    @property
    def points_at_governing_station(self) -> list[CheckedPoint]:
        return [point for point in self.points if point.station == self.governing.station]


def check_limit_stresses(
    name: str,
    limit_stresses_at: Callable[[float], LimitStresses],
    design: ForceRows,
    *,
    temperature: ForceRows | None,
    imperfection: ForceRows | None,
    load_sources: Sequence[CodeSource] = (),
) -> LimitOutcome:
    """Compare the worst direct stress at each corner and stiffener with its limit.

    Args:
        name: That of the `[[section_check]]`.
        limit_stresses_at: Takes a station in mm, and gives the limits of the section there.
        design: The design forces, whose stations are checked.
        temperature: Forces from temperature. The worst row is added.
        imperfection: Forces from imperfections. The worst row is added, with the worst signs.
        load_sources: The sources of the traffic and the combination factors in the forces.
    """
    stations = np.unique(design.stations)
    points = []
    utilisations = []
    for station in stations.tolist():
        limits = limit_stresses_at(station)
        rows = np.flatnonzero(design.stations == station)
        forces = StationForces(
            design.forces[rows][:, _DIRECT],
            forces_at_station(temperature, station, "temperature"),
            forces_at_station(imperfection, station, "imperfection"),
        )
        at_station = _checked_points(limits, station, forces, [design.cases[row] for row in rows.tolist()])
        points += at_station
        utilisations.append(max(0.0, *(point.utilisation for point in at_station)))

    # Points whose utilisations differ only by rounding keep their order.
    ranked = sorted(points, key=lambda point: -round(point.utilisation, 9))
    governing = ranked[0]
    has_shear = bool(design.forces[:, [VY, VZ, MX]].any())
    limits = limit_stresses_at(governing.station)
    check = _worked_check(name, governing, has_shear)
    return LimitOutcome(
        stations=stations,
        utilisations=np.array(utilisations),
        points=points,
        ranked=ranked,
        check=with_sources(check, [*limit_sources(limits), *load_sources]),
        limits=limits,
    )


def forces_at_station(rows: ForceRows | None, station: float, key: str) -> Floats:
    """N, My and Mz of the rows at a station, (rows, 3). Rows that are all at one station hold for every station.

    If there are rows, but none at this station, it raises an InputError at `key`.
    """
    if rows is None:
        return np.empty((0, 3))
    if np.ptp(rows.stations) == 0:
        return rows.forces[:, _DIRECT]
    is_here = abs(rows.stations - station) < _SAME_STATION
    if not is_here.any():
        raise InputError(
            f"has no row at x = {station:g} mm, where there are design forces. Add a row there, or give all rows at "
            "one station so that they apply everywhere",
            key,
        )
    return rows.forces[is_here][:, _DIRECT]


def worst_stresses(unit_stresses: Floats, forces: StationForces, sign: int) -> WorstStresses:
    """The worst stress of one sign at each point, from each of the three sets of rows.

    A temperature that helps is left out, and each force of an imperfection may have either sign.

    Args:
        unit_stresses: In MPa under a unit of N, My and Mz, (points, 3).
        forces: The rows.
        sign: -1 for compression, or 1 for tension.
    """
    design = (sign * forces.design @ unit_stresses.T).max(axis=0)
    temperature = (sign * forces.temperature @ unit_stresses.T).max(axis=0, initial=0)
    imperfection = (abs(forces.imperfection) @ abs(unit_stresses).T).max(axis=0, initial=0)
    return WorstStresses(sign * design, sign * temperature, sign * imperfection)


def _checked_points(
    limits: LimitStresses, station: float, forces: StationForces, cases: Sequence[str]
) -> list[CheckedPoint]:
    """Every corner and stiffener at one station. `cases` names the rows of the design forces."""
    unit_stresses = limits.gross.stresses(np.array([limit.point for limit in limits.limits]))
    compression = worst_stresses(unit_stresses, forces, -1)
    tension = worst_stresses(unit_stresses, forces, 1)
    in_compression = -compression.total / [limit.compression for limit in limits.limits]
    in_tension = tension.total / [limit.tension for limit in limits.limits]

    points = []
    for index, limit in enumerate(limits.limits):
        if in_compression[index] >= in_tension[index]:
            sign = -1
            worst = compression
            limit_stress = -limit.compression
        else:
            sign = 1
            worst = tension
            limit_stress = limit.tension
        worst_row = first_largest(sign * forces.design @ unit_stresses[index])
        point = CheckedPoint(
            limit=limit,
            station=station,
            case=cases[worst_row],
            from_forces=worst.design[index],
            from_temperature=worst.temperature[index],
            from_imperfection=worst.imperfection[index],
            stress=worst.total[index],
            limit_stress=limit_stress,
        )
        points.append(point)
    return points


def _worked_check(name: str, point: CheckedPoint, has_shear: bool) -> Check:
    limit = point.limit
    if point.limit_stress < 0:
        limit_steps = limit.steps
    else:
        limit_steps = [Step("Limit in tension", limit.tension, "MPa", "fy / γM0")]
    label = f"Stress at {limit.name} from {point.case}, at x = {point.station:g} mm"
    steps = (
        *limit_steps,
        Step(label, point.from_forces, "MPa", "N / A + My z / Iy - Mz y / Iz"),
        Step("From the worst temperature", point.from_temperature, "MPa"),
        Step("From the worst imperfection", point.from_imperfection, "MPa"),
        Step("Utilisation", point.utilisation, "", f"{abs(point.stress):.4g} / {abs(point.limit_stress):.4g}"),
    )
    shear_note = "only the direct stress is checked. Check the shear forces and the torque with [[shear_buckling]]"
    return Check(
        name=f"{name}: limit stress",
        clause="EN 1993-1-5, 4.4 and 4.5.3, as in PS0015 section 5.1.1.4",
        utilisation=point.utilisation,
        steps=steps,
        notes=(shear_note,) if has_shear else (),
    )
