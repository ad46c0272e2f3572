"""What an SCF divides: a stress in each static case, and a range under each load model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...core.arrays import first_largest
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..traffic.driver import Driver


@dataclass(frozen=True)
class Effects:
    """The numerators or the denominators of an SCF.

    Attributes:
        stress_by_case: The stress in MPa in each static case.
        range_by_load_model: The stress range in MPa under each load model of the traffic.
        description: What the stress is, for the report.
        is_singular: The stress has no limit as the mesh is refined.
        warnings: Each continues a sentence that begins "scf 'NAME' ".
    """

    stress_by_case: Mapping[str, float]
    range_by_load_model: Mapping[str, float]
    description: str
    is_singular: bool = False
    warnings: Sequence[str] = ()


def effects_of(gauge: Gauge, analysis: Analysis) -> Effects:
    """A gauge's stresses and ranges. Under each load, the reading with the largest value is taken."""
    stress_by_case = {}
    for case, stresses in gauge.stresses_by_case(analysis.displacements).items():
        stress_by_case[case] = float(stresses[first_largest(abs(stresses))])

    range_by_load_model = {}
    driver = analysis.find(Driver)
    if driver:
        for load_model, crossings in driver.crossings_over(gauge).items():
            _passage, _side, stress_range = crossings.governing()
            range_by_load_model[load_model.name] = stress_range
    return Effects(stress_by_case, range_by_load_model, f"probe {gauge.name}", is_singular=bool(gauge.singular))


def governing_sides(gauge: Gauge, analysis: Analysis) -> list[int]:
    """The index of the reading that has the largest value, for each static case and then for each load model."""
    stresses_by_case = gauge.stresses_by_case(analysis.displacements)
    sides = [first_largest(abs(stresses)) for stresses in stresses_by_case.values()]
    driver = analysis.find(Driver)
    if driver:
        for crossings in driver.crossings_over(gauge).values():
            _passage, side, _stress_range = crossings.governing()
            sides.append(side)
    return sides
