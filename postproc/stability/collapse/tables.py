"""The `[collapse]` table."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from ....core import Table
from ....core.table import Names, OneOrMany, by_kind
from ....core.units import Count, Factor, Length, Number, Stress, not_zero
from ....geometry.regions import Box

_NotZero = Annotated[Length, AfterValidator(not_zero)]


class Mode(Table):
    """`imperfection` of kind "mode" in `[collapse]`: an imperfection in the shape of a buckling mode."""

    number: Annotated[Count, Field(le=100)] = 1
    """The number of the buckling mode of the load case. Mode 1 has the lowest factor."""
    amplitude: _NotZero
    """The largest displacement of the imperfection. With a positive value, the largest component of the displacement
    points along its positive axis. A negative value reverses the shape.
    """


class Bow(Table):
    """`imperfection` of kind "bow" in `[collapse]`: a half sine wave in each bay of every stiffener."""

    divisor: Annotated[Number, Field(ge=50)] = 400.0
    """The bow is min(a, b) / `divisor`, where a and b are the length and the width of the stiffened panel."""
    amplitude: _NotZero | None = None
    """The size of the bow. If it is given, it replaces the size that `divisor` gives."""
    factor: Number = 1.0
    """A factor on the bow. With a positive bow, each stiffener bows towards its own side of the plate in the first bay,
    and the other way in the next. Give -1 to reverse it.
    """


class Straight(Table):
    """`straight` in `[collapse]`: an edge that stays straight, as it would between identical panels."""

    box: Box
    """Two opposite corners of a box. All nodes in the box have the same displacement along the axis `along`."""
    plates: Names | None = None
    """The names of the plates whose nodes are tied. If it is left out, the nodes of all plates in the box are tied."""
    along: Literal["x", "y", "z"]
    """The axis along which the nodes move together."""


class CollapseTable(Table):
    """`[collapse]`: the peak load of an imperfect shell model, with large displacements and plasticity."""

    case: str
    """The load case or combination that is increased until the model collapses. All its loads take the load factor. It
    must have no temperature load.
    """
    imperfection: Annotated[tuple[Annotated[Any, by_kind({"mode": Mode, "bow": Bow})], ...], OneOrMany]
    """The geometric imperfections, which are added together. Give [] for none, which draws a warning."""
    material: Literal["bilinear", "residual"] = "bilinear"
    """The stress-strain curve of the steel. "bilinear" yields at fy. "residual" is the mean response of a thick plate
    with residual stresses, which starts to yield at 0.7 fy.
    """
    tangent: Annotated[Stress, Field(ge=0, le=10000)] = 21.0
    """The slope of the stress-strain curve beyond yield."""
    straight: Annotated[tuple[Straight, ...], OneOrMany] = ()
    """The edges that must stay straight in the plane of the plate."""
    required: Factor | None = None
    """The load factor that the model must reach for the check to be met. If it is left out, it is γM1."""
    drop: Annotated[Number, Field(ge=0.002, le=0.5)] = 0.02
    """The share by which the load must fall after its largest value, for that value to count as a peak."""
    max_strain: Annotated[Number, Field(gt=0, le=0.2)] = 0.05
    """The plastic strain at which the analysis stops. A load that needs more plastic strain does not count in the
    check.
    """
    max_factor: Factor | None = None
    """The load factor at which the analysis stops. If it is left out, there is no such limit."""
    max_steps: Annotated[Count, Field(le=5000)] = 150
    """The number of load steps after which the analysis stops."""
