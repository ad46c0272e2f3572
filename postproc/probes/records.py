"""How a probe's reading is shown in results.json and in the report."""

from typing import Any

from ..stress.gauge import Gauge
from ..stress.readings import Reading


def where(reading: Reading) -> dict[str, Any]:
    return {"at": reading.point, "along": reading.direction, "face": reading.face}


def unless_singular(gauge: Gauge, value: float) -> float | str:
    return f"singular ({value:.4g} on this mesh)" if gauge.singular else value
