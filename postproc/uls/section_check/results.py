"""A section check's entry in results.json, and the columns of its CSV file."""

from typing import Any

import numpy as np

from ....core.arrays import Floats
from .checked_section import CheckedSection
from .effective_check import EffectiveOutcome
from .layout import Layout
from .limit_check import CheckedPoint, LimitOutcome
from .strips import Strips, Y, Z


def effective_results(outcome: EffectiveOutcome) -> dict[str, Any]:
    """The entry of a check by effective sections."""
    checks = {
        key: {"utilisation": along.check.utilisation, "x": along.station, "case": along.case, "place": along.place}
        for key, along in outcome.by_key.items()
    }
    return {
        "checks": checks,
        "stations": outcome.stations,
        "along": {key: along.utilisations for key, along in outcome.by_key.items()},
        "utilisation": max(check.utilisation for check in outcome.checks),
        "effective": _section_results(outcome.section),
    }


def effective_columns(outcome: EffectiveOutcome) -> dict[str, Any]:
    """One line for each station, with the largest utilisation of each check and its case."""
    columns: dict[str, Any] = {"x [mm]": outcome.stations}
    for key, along in outcome.by_key.items():
        columns[key] = along.utilisations
        columns[f"{key} case"] = along.cases
    return columns


def _section_results(section: CheckedSection) -> dict[str, Any]:
    results = {"gross": _properties(section.gross_strips)}
    for action, effective in section.effective.items():
        thicknesses = equivalent_thicknesses(section.layout, effective.strips)
        results[action] = _properties(effective.strips) | {"thickness": thicknesses}
    return results


def _properties(strips: Strips) -> dict[str, Any]:
    (iz, iyz), (_, iy) = strips.inertia
    return {"area": strips.area, "centroid": rounded_centroid(strips), "iy": iy, "iz": iz, "iyz": iyz}


def rounded_centroid(strips: Strips) -> Floats:
    """(y, z) in mm, without the rounding that would hide a symmetry. Adding zero turns -0.0 into 0.0."""
    return strips.centroid.round(6) + 0.0


def equivalent_thicknesses(layout: Layout, strips: Strips) -> dict[str, float]:
    """For each plate of the skin, by its name, the thickness in mm that gives it the area of its effective strips."""
    names = np.array(layout.names)
    area_by_piece = strips.areas.reshape(len(layout.pieces), -1).sum(axis=1)
    thicknesses = {}
    for name in dict.fromkeys(names[layout.in_skin].tolist()):
        in_plate = names == name
        thicknesses[name] = area_by_piece[in_plate].sum() / layout.lengths[in_plate].sum()
    return thicknesses


def limit_results(outcome: LimitOutcome) -> dict[str, Any]:
    """The entry of a check by limit stresses."""
    governing = outcome.governing
    gross = outcome.limits.gross
    (iz, iyz), (_, iy) = gross.second_moments
    check = {
        "utilisation": governing.utilisation,
        "x": governing.station,
        "case": governing.case,
        "place": governing.limit.name,
    }
    return {
        "utilisation": governing.utilisation,
        "checks": {"limit_stress": check},
        "stations": outcome.stations,
        "along": {"limit_stress": outcome.utilisations},
        "gross": {"area": gross.area, "centroid": gross.centroid, "iy": iy, "iz": iz, "iyz": iyz},
        "points": [_point_results(point) for point in outcome.points_at_governing_station],
    }


def _point_results(point: CheckedPoint) -> dict[str, Any]:
    return {
        "point": point.limit.name,
        "x": point.station,
        "at": point.limit.point,
        "case": point.case,
        "forces": point.from_forces,
        "temperature": point.from_temperature,
        "imperfection": point.from_imperfection,
        "stress": point.stress,
        "limit": point.limit_stress,
        "utilisation": point.utilisation,
    }


def limit_columns(outcome: LimitOutcome) -> dict[str, Any]:
    """One line for each corner and stiffener at each station."""
    points = outcome.points
    return {
        "point": [point.limit.name for point in points],
        "x [mm]": [point.station for point in points],
        "y [mm]": [float(point.limit.point[Y]) for point in points],
        "z [mm]": [float(point.limit.point[Z]) for point in points],
        "case": [point.case for point in points],
        "forces [MPa]": [point.from_forces for point in points],
        "temperature [MPa]": [point.from_temperature for point in points],
        "imperfection [MPa]": [point.from_imperfection for point in points],
        "stress [MPa]": [point.stress for point in points],
        "limit [MPa]": [point.limit_stress for point in points],
        "utilisation": [point.utilisation for point in points],
    }
