"""The `[collapse]` table."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from ....core import Table
from ....core.table import Names, OneOrMany, by_kind
from ....core.units import Count, Factor, Length, Number, Stress, not_zero
from ....geometry.regions import Box

_NotZero = Annotated[Length, AfterValidator(not_zero)]


class Mode(Table):
    """A buckling mode of the case. Its sign is such that its largest movement is positive."""

    number: Annotated[Count, Field(le=100)] = 1
    amplitude: _NotZero


class Bow(Table):
    """Of every stiffener, towards its own side in the first bay, and then the other way."""

    divisor: Annotated[Number, Field(ge=50)] = 400.0
    amplitude: _NotZero | None = None
    factor: Number = 1.0


class Straight(Table):
    """What lies in the box moves alike along one axis, as the edge of a panel among its like does."""

    box: Box
    plates: Names | None = None
    along: Literal["x", "y", "z"]


class CollapseTable(Table):
    case: str
    imperfection: Annotated[tuple[Annotated[Any, by_kind({"mode": Mode, "bow": Bow})], ...], OneOrMany]
    material: Literal["bilinear", "residual"] = "bilinear"
    tangent: Annotated[Stress, Field(ge=0, le=10000)] = 21.0
    straight: Annotated[tuple[Straight, ...], OneOrMany] = ()
    required: Factor | None = None  # γM1, if not given
    drop: Annotated[Number, Field(ge=0.002, le=0.5)] = 0.02
    max_strain: Annotated[Number, Field(gt=0, le=0.2)] = 0.05
    max_factor: Factor | None = None
    max_steps: Annotated[Count, Field(le=5000)] = 150
