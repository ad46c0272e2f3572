"""A section check by limit stresses: every corner and stiffener, at every station."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ....core import Check, InputError, Step
from ....core.arrays import Floats, first_largest, spell
from ...stage.blocks import Chapter, Grid, Picture, Text, Working
from ...stage.interface import Findings
from .force_rows import ForceRows
from .limit_stress import LimitStresses, enveloped
from .pictures import draw_along, draw_limits

_USED, LISTED = [0, 4, 5], 12
_PARTS = ("forces", "temperature", "imperfection")


def at_station(rows: ForceRows | None, x: float, key: str) -> Floats:
    """Rows that are all at one station hold for every station."""
    if rows is None:
        return np.empty((0, 3))
    if not (chosen := (abs(rows.xs - x) < 1) | (np.ptp(rows.xs) == 0)).any():
        raise InputError(f"has no row at x = {x:g} mm, where there are forces", key)
    return rows.forces[chosen][:, _USED]


def limit_findings(
    name: str, limits_at: Callable[[float], LimitStresses], rows: ForceRows, more: Mapping[str, ForceRows | None]
) -> Findings:
    stations, records = np.unique(rows.xs), []
    for x in stations.tolist():
        own, here = limits_at(x), np.flatnonzero(rows.xs == x)
        unit = own.gross.stresses(np.array([limit.point for limit in own.limits]))
        sets = [rows.forces[here][:, _USED], *(at_station(more[key], x, key) for key in _PARTS[1:])]
        parts = np.array([enveloped(unit, sets[0], sets[1], sets[2], sign) for sign in (-1, 1)])
        allowed = np.transpose([(-limit.compression, limit.tension) for limit in own.limits])
        for index, side in enumerate((parts.sum(axis=1) / allowed).argmax(axis=0)):
            stresses, limit = parts[side, :, index], own.limits[index]
            case = rows.cases[here[first_largest((2 * side - 1) * sets[0] @ unit[index])]]
            record: dict[str, Any] = {"point": limit.name, "x": x, "at": limit.point, "case": case} | dict(
                zip(_PARTS, stresses, strict=True)
            )
            record |= {
                "stress": stresses.sum(),
                "limit": allowed[side, index],
                "utilisation": stresses.sum() / allowed[side, index],
            }
            records.append((record, limit))
    ranked = sorted(records, key=lambda own: -round(own[0]["utilisation"], 9))
    worst, limit = ranked[0]
    there = [record for record, _ in records if record["x"] == worst["x"]]
    gross = limits_at(worst["x"]).gross
    steps = (
        *(limit.steps if worst["limit"] < 0 else [Step("Limit in tension", limit.tension, "MPa", "fy / γM0")]),
        Step(
            f"Stress at {limit.name} from {worst['case']}, at x = {worst['x']:g} mm",
            worst["forces"],
            "MPa",
            "N / A + My z / Iy - Mz y / Iz",
        ),
        Step("From the worst temperature", worst["temperature"], "MPa"),
        Step("From the worst imperfection", worst["imperfection"], "MPa"),
        Step("Utilisation", worst["utilisation"], "", f"{abs(worst['stress']):.4g} / {abs(worst['limit']):.4g}"),
    )
    notes = ("checks direct stress alone; check the shears and the torque by [[shear_buckling]]",) * bool(
        rows.forces[:, 1:4].any()
    )
    check = Check(
        f"{name}: limit stress",
        "EN 1993-1-5, 4.4 and 4.5.3, as in PS0015 section 5.1.1.4",
        worst["utilisation"],
        steps,
        notes,
    )
    along = np.zeros(len(stations))
    np.maximum.at(
        along, np.searchsorted(stations, [own["x"] for own, _ in records]), [own["utilisation"] for own, _ in records]
    )
    result = {
        "utilisation": check.utilisation,
        "checks": {
            "limit_stress": {
                "utilisation": check.utilisation,
                "x": worst["x"],
                "case": worst["case"],
                "place": limit.name,
            }
        },
        "stations": stations,
        "along": {"limit_stress": along},
        "gross": {
            "area": gross.area,
            "centroid": gross.centroid,
            "iy": gross.spread[1, 1],
            "iz": gross.spread[0, 0],
            "iyz": gross.spread[0, 1],
        },
        "points": there,
    }
    keys = (*_PARTS, "stress", "limit")
    table = {"point": [own["point"] for own, _ in records], "x [mm]": [own["x"] for own, _ in records]}
    table |= {f"{axis} [mm]": [float(own["at"][index]) for own, _ in records] for index, axis in enumerate("yz")}
    table |= {
        f"{key} [MPa]" if key in keys else key: [own[key] for own, _ in records]
        for key in ("case", *keys, "utilisation")
    }
    listed = [
        (own["point"], own["x"], spell(own["at"].round()), own["case"], *(own[key] for key in keys), own["utilisation"])
        for own, _ in ranked[:LISTED]
    ]
    blocks = [
        Text(
            f"On the gross section: A = {gross.area / 1e6:.4g} m², Iy = {gross.spread[1, 1] / 1e12:.4g} m⁴, Iz = "
            f"{gross.spread[0, 0] / 1e12:.4g} m⁴. Stresses are in MPa."
        ),
        Picture(
            f"The utilisation of each corner and stiffener at x = {worst['x']:g} mm.",
            partial(draw_limits, section=limits_at(worst["x"]).layout.section, points=there),
        ),
        *[Picture("The largest at each station.", partial(draw_along, xs=stations, values={"limit stress": along}))]
        * (len(stations) > 1),
        Grid(
            (
                "Point",
                "x, mm",
                "y, z",
                "Case",
                "Forces",
                "Temperature",
                "Imperfection",
                "In all",
                "Limit",
                "Utilisation",
            ),
            listed,
        ),
        Working(check),
    ]
    return Findings(
        {name: result},
        (check,),
        tables={f"section-check-{name}": table},
        chapters=[Chapter(f"Section check: {name}", blocks)],
    )
