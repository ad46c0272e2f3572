"""What an SCF divides: a stress in each static case, and a range under each load model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...core.arrays import first_largest
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..traffic.driver import Driver


@dataclass(frozen=True)
class Effects:
    """`values["static"]` by case and `values["range"]` by load model. Warnings go on from "scf 'NAME' "."""

    values: Mapping[str, Mapping[str, float]]
    description: str = ""
    singular: bool = False
    warnings: Sequence[str] = ()


def effects_of(gauge: Gauge, analysis: Analysis) -> Effects:
    stresses = {case: gauge.static(index, moved) for index, (case, moved) in enumerate(analysis.displacements.items())}
    traffic = analysis.find(Driver)
    values = {
        "static": {case: float(found[first_largest(abs(found))]) for case, found in stresses.items()},
        "range": {model.name: found.governing()[2] for model, found in traffic.over(gauge).items()} if traffic else {},
    }
    return Effects(values, f"probe {gauge.name}", bool(gauge.singular))
