"""The factors themselves: a probe's stress or range over the nominal one, under each load."""

from collections.abc import Mapping
from dataclasses import dataclass

from .effects import Effects
from .records import PlannedScf

# A nominal stress below this share of the probe's stress is taken for zero.
_NEGLIGIBLE_SHARE = 1e-3
# MPa. A smaller nominal stress is only rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Ratio:
    """An SCF under one load.

    Attributes:
        load: The name of a static case or of a load model.
        numerator: The probe's stress or range, in MPa.
        denominator: The nominal stress or range, in MPa.
        is_singular: One of the two has no limit as the mesh is refined.
    """

    load: str
    numerator: float
    denominator: float
    is_singular: bool

    @property
    def has_no_denominator(self) -> bool:
        """Whether the nominal stress is next to nothing."""
        return abs(self.denominator) <= _NEGLIGIBLE_SHARE * abs(self.numerator) + _ROUNDING

    @property
    def factor(self) -> float | None:
        """The SCF, or None if it has no value."""
        if self.is_singular or self.has_no_denominator:
            return None
        return self.numerator / self.denominator


@dataclass(frozen=True)
class SolvedScf:
    """One SCF on the solved model.

    Attributes:
        planned: The SCF before meshing.
        nominal: Its nominal stresses and ranges.
        is_singular: The probe's stress or the nominal one has no limit as the mesh is refined.
        of_stresses: A ratio for each static case that has a nominal stress.
        of_ranges: A ratio for each load model that has a nominal range.
    """

    planned: PlannedScf
    nominal: Effects
    is_singular: bool
    of_stresses: list[Ratio]
    of_ranges: list[Ratio]

    def warnings(self) -> list[str]:
        """Those of the nominal stress, and one for each value that is missing, as whole sentences."""
        warnings = list(self.nominal.warnings)
        if self.is_singular:
            warnings.append("has no value, because its probe's stress or its nominal stress is singular")
        for ratio in [*self.of_stresses, *self.of_ranges]:
            has_any_stress = ratio.numerator != 0 or ratio.denominator != 0
            if ratio.has_no_denominator and has_any_stress:
                warnings.append(f"has no value under '{ratio.load}', because the nominal stress there is almost zero")
        return [f"scf '{self.planned.name}' {warning}" for warning in warnings]


def divide(planned: PlannedScf, local: Effects, nominal: Effects) -> SolvedScf:
    """Divide the effects at an SCF's probe, which are `local`, by the nominal ones."""
    is_singular = local.is_singular or nominal.is_singular
    return SolvedScf(
        planned=planned,
        nominal=nominal,
        is_singular=is_singular,
        of_stresses=_ratios(local.stress_by_case, nominal.stress_by_case, is_singular),
        of_ranges=_ratios(local.range_by_load_model, nominal.range_by_load_model, is_singular),
    )


def _ratios(numerators: Mapping[str, float], denominators: Mapping[str, float], is_singular: bool) -> list[Ratio]:
    ratios = []
    for load, numerator in numerators.items():
        denominator = denominators.get(load)
        if denominator is not None:
            ratios.append(Ratio(load, numerator, denominator, is_singular))
    return ratios
