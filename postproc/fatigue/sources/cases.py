"""A probe's stress in a static load case, scaled to each vehicle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import Field, PlainValidator, TypeAdapter

from ....core import InputError
from ....core.arrays import Floats
from ....core.units import Number
from ...traffic.fleet import Fleet, Passing
from ..effects import Effect
from .base import Source, SourceStresses
from .ranges import RangeSource

_NUMBER = TypeAdapter(Number)


def _read_factors(given: Any) -> tuple[float, float]:
    """Read the least and the greatest factor, or one factor alone. Zero always lies between the two."""
    given_pair = given if isinstance(given, list | tuple) else [0, given]
    if len(given_pair) != 2:
        raise InputError("must be one factor, or two factors as [least, greatest]")
    factors = [_NUMBER.validate_python(factor) for factor in given_pair]
    return min(0.0, *factors), max(0.0, *factors)


class CaseSource(RangeSource):
    """`[[detail.source]]` of kind "case": a probe's stress in a static load case, scaled for each vehicle."""

    name: str | None = None
    """The name of the probe. If it is left out, the detail's probe is used."""
    case: str
    """The name of the static load case in which the probe's stress is read."""
    ranges: dict[str, Annotated[tuple[float, float], PlainValidator(_read_factors)]] = Field(alias="factors")
    """The factor on that stress, by the name of a train, a lorry or a load model. For a load that acts in both
    directions, give [least, greatest].
    """

    def plan(self, fleet: Fleet) -> Source:
        """Plan it as given ranges. Until the case is solved, the source holds the factors in place of stresses."""
        source = super().plan(fleet)
        return replace(source, description=f"probe {self.name} in case {self.case}")


@dataclass(frozen=True, eq=False)
class CaseStresses:
    """The stresses of a `CaseSource`, once its case is solved.

    Attributes:
        factors: Gives the least and the greatest factor for each vehicle.
        static_stresses: (sides,), the probe's stress in the case, in MPa.
        labels: The name of each side.
    """

    factors: SourceStresses
    static_stresses: Floats
    labels: Sequence[str]

    @property
    def sides(self) -> Sequence[int]:
        """Only the side with the highest stress and that with the lowest can govern."""
        return sorted({int(self.static_stresses.argmax()), int(self.static_stresses.argmin())})

    def effect(self, passing: Passing, side: int) -> Effect:
        """The stress in the case, in MPa, times the vehicle's factors."""
        return self.factors.effect(passing, 0).scaled(float(self.static_stresses[side]))

    def label(self, side: int) -> str:
        """The name of the side, with its stress."""
        return f"{self.labels[side]}, with {self.static_stresses[side]:.4g} MPa in the case"
