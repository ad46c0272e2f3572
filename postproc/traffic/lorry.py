"""A road vehicle that is written out in a study or in a script, and not in a file of loads."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, SupportsFloat

from pydantic import AfterValidator, Field, model_validator

from ...core import InputError
from ...core.public_table import PublicTable
from ...core.table import Name, OneOrMany
from ...core.units import Force, Size, Two
from ...core.validation import read_table
from .library import Loads, Spacing

if TYPE_CHECKING:
    import numpy as np

_NEWTONS_IN_A_KILONEWTON = 1000.0
# N. A lighter axle was probably given in kN. A file of loads allows no heavier one.
_LIGHTEST_AXLE = 1000.0
_HEAVIEST_AXLE = 5e6
# mm. A smaller track or patch was surely meant in metres.
_SMALLEST_SIZE = 10.0


def _in_newtons(load: float) -> float:
    if load < _LIGHTEST_AXLE:
        raise InputError(f'{load:g} N is too light for an axle; for kilonewtons write "{load:g} kN"')
    return load


def _in_millimetres(size: float) -> float:
    if size < _SMALLEST_SIZE:
        raise InputError(f'{size:g} mm is too small for a vehicle; for metres write "{size:g} m"')
    return size


_VehicleSize = Annotated[Size, AfterValidator(_in_millimetres)]
_AxleLoad = Annotated[Force, Field(gt=0, le=_HEAVIEST_AXLE), AfterValidator(_in_newtons)]


class Lorry(PublicTable):
    """`[[traffic.vehicle]]`: a road vehicle of your own, with its axles listed from the front.

    Forces are in N and lengths are in mm, unless a value has its own unit.

    Example:
        ```python
        crane = Lorry(name="crane", axle_loads=["120 kN", "120 kN", "90 kN"], spacings=["1.6 m", "3 m"])
        print(result.influence["flange"].cross(crane, y=0).range)
        ```
    """

    name: Name
    """The name of the vehicle, by which `traffic.road` lists it. No lorry, train or load model may have this name."""
    axle_loads: Annotated[tuple[_AxleLoad, ...], OneOrMany, Field(min_length=1)]
    """The load of each axle, such as "120 kN". The two wheels of an axle share its load equally."""
    spacings: Annotated[tuple[Spacing, ...], OneOrMany] = ()
    """The distance from each axle to the next axle."""
    track: _VehicleSize = 2000.0
    """The distance between the two wheel lines of an axle."""
    patch: Annotated[tuple[_VehicleSize, _VehicleSize], Two] = (400.0, 400.0)
    """The contact patch of each wheel, as [length along the road, width]."""
    use: Literal["unlimited_life", "damage"] = "damage"
    """The fatigue check that the vehicle is for: unlimited life, or the damage sum."""

    if TYPE_CHECKING:
        # This tells an editor that each key also takes a text with a unit, a list or an array.
        def __init__(
            self,
            *,
            name: str,
            axle_loads: Sequence[SupportsFloat | str] | np.ndarray[Any, Any] | SupportsFloat | str,
            spacings: Sequence[SupportsFloat | str] | np.ndarray[Any, Any] | SupportsFloat | str = ...,
            track: SupportsFloat | str = ...,
            patch: Sequence[SupportsFloat | str] | np.ndarray[Any, Any] = ...,
            use: Literal["unlimited_life", "damage"] = ...,
        ) -> None: ...

    @model_validator(mode="after")
    def _has_a_spacing_between_axles(self) -> Self:
        needed_count = len(self.axle_loads) - 1
        if len(self.spacings) != needed_count:
            raise InputError(
                f"must have one value fewer than `axle_loads`, which is {needed_count}, but has {len(self.spacings)}",
                "spacings",
            )
        return self


def as_loads(lorry: Lorry) -> Loads:
    """A set of loads that has one load model, which is this vehicle alone and has its name."""
    length, width = lorry.patch
    wheel_name = f"the wheel of {lorry.name}"
    entry = {
        "name": lorry.name,
        "loads_kn": [load / _NEWTONS_IN_A_KILONEWTON for load in lorry.axle_loads],
        "spacings": lorry.spacings,
        "wheels": [wheel_name] * len(lorry.axle_loads),
    }
    tables = {
        "wheels": {wheel_name: {"length": length, "width": width}},
        "models": {lorry.name: {"use": lorry.use, "track": lorry.track, "lorries": [entry]}},
    }
    return read_table(Loads, tables, "")
