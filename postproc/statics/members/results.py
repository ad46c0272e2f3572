"""The forces in beams, members and cables, for results.json and the CSV files."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ....geometry.structure import COMPONENTS
from ...stage.forces import FORCE_COLUMNS
from .cables import CableForce, StayTuning
from .forces import MemberForces

_CABLE_UNITS = {"force": "N", "stress": "MPa", "length": "mm"}
_TUNING_UNITS = {"target": "N", "untuned": "N", "shortening": "mm"}


def largest_forces(members: MemberForces) -> dict[str, Any]:
    """By member, by case and by the name of each force."""
    return {
        name: {case: dict(zip(COMPONENTS, forces, strict=True)) for case, forces in by_case.items()}
        for name, by_case in members.largest.items()
    }


def force_columns(members: MemberForces, name_heading: str) -> dict[str, Any]:
    """A row for each point in each case."""
    case_count = len(members.forces)
    names = {
        name_heading: np.tile(np.array(members.names)[members.owners], case_count),
        "case": np.repeat(list(members.forces), len(members.owners)),
    }
    numbers = np.hstack([np.tile(members.points, (case_count, 1)), np.concatenate(list(members.forces.values()))])
    return names | dict(zip(("x [mm]", "y [mm]", "z [mm]", *FORCE_COLUMNS), numbers.T, strict=True))


def cable_entries(cables: Mapping[str, CableForce], tunings: Mapping[str, StayTuning]) -> dict[str, dict[str, float]]:
    """By the name of each cable. A stay has its tuning as well."""
    entries = {name: asdict(cable) for name, cable in cables.items()}
    for name, tuning in tunings.items():
        if name in entries:  # it may have been taken out
            entries[name] |= asdict(tuning)
    return entries


def cable_columns(entries: Mapping[str, Mapping[str, float]], is_tuned: bool) -> dict[str, Any]:
    """A row for each of the `cable_entries`."""
    units = _CABLE_UNITS | _TUNING_UNITS if is_tuned else _CABLE_UNITS
    columns = {f"{key} [{symbol}]": [entry.get(key) for entry in entries.values()] for key, symbol in units.items()}
    return {"cable": list(entries)} | columns
