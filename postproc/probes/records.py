"""How a probe's reading is shown in results.json and in the report, by this stage and by later ones."""

from typing import Any

from ..stress.gauge import Gauge
from ..stress.readings import Reading
from .tables import Target


def place_entry(reading: Reading) -> dict[str, Any]:
    """A reading's point, direction and face, as results.json holds them."""
    return {"at": reading.point, "along": reading.direction, "face": reading.face}


def unless_singular(gauge: Gauge, value: float) -> float | str:
    """A stress in MPa for a table of the report. At a singular point, it is a text that says that it is no result."""
    if gauge.singular:
        return f"singular ({value:.4g} on this mesh)"
    return value


class Targets(tuple[Target, ...]):
    """Every probe of the study, before meshing."""
