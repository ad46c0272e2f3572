"""A cut in results.json, and its influence lines as a CSV file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.structure import COMPONENTS
from .records import PER_LOAD, CutForces, InfluenceLine


def cut_entry(cut: CutForces, lines: Mapping[float, InfluenceLine]) -> dict[str, Any]:
    """`lines` are the cut's influence lines by their y."""
    forces = {case: dict(zip(COMPONENTS, values, strict=True)) for case, values in cut.forces.items()}
    entry = {"about": cut.about, "forces": forces}
    if lines:
        entry["lines"] = [{"y": y} | _extremes(line) for y, line in lines.items()]
    return entry


def line_columns(lines: Mapping[float, InfluenceLine]) -> dict[str, Floats]:
    """The influence lines below each other, each with its y."""
    by_line = [np.vstack([np.full(len(line.xs), y), line.xs, line.ordinates]) for y, line in lines.items()]
    return dict(zip(("y [mm]", "x [mm]", *PER_LOAD), np.hstack(by_line), strict=True))


def _extremes(line: InfluenceLine) -> dict[str, Any]:
    return {
        component: {
            "max": ordinates.max(),
            "max_at": line.xs[ordinates.argmax()],
            "min": ordinates.min(),
            "min_at": line.xs[ordinates.argmin()],
        }
        for component, ordinates in zip(COMPONENTS, line.ordinates, strict=True)
    }
