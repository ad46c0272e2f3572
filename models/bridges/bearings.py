"""The bearings of a whole bridge's girders: the usual ones, and those that the study gives in their place."""

from collections.abc import Sequence
from typing import Annotated, TypeAlias

from pydantic import Field

from ...core import InputError
from ...core.errors import suggest, within
from ...core.table import Names, OneOrMany
from ...core.units import Length
from ...geometry.structure import FREEDOMS, Freedom, Restraint
from .stations import refuse_outside_deck

_USUAL = Restraint(fix=("uy", "uz", "rx"))
_USUAL_FIXED_POINT = Restraint(fix=("ux", "uy", "uz", "rx"))

BearingByX: TypeAlias = dict[float, Restraint]


class Bearing(Restraint):
    """`[[model.bearing]]`: bearings of a whole bridge, which replace any default bearing at the same x.

    With neither `fix` nor `springs`, there is no bearing at that x.
    """

    x: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    """The x of each bearing. With neither `fix` nor `springs`, the default bearing there is removed."""
    girders: Names = ()
    """The names of the girders that have these bearings. Without it, every girder has them."""


def holds(bearing: Restraint, freedom: Freedom) -> bool:
    """Whether a bearing is fixed in a direction, or has a spring in it."""
    return bearing.held[FREEDOMS.index(freedom)]


def carrying_stations(bearings: BearingByX) -> list[float]:
    """The x of those bearings that carry weight, in mm."""
    return [x for x, bearing in bearings.items() if holds(bearing, "uz")]


def bearings_by_girder(
    tables: Sequence[Bearing], girder_names: Sequence[str], supports: Sequence[float], are_girders_tied: bool
) -> dict[str, BearingByX]:
    """The bearings of each girder, by its name.

    Args:
        tables: The study's bearings.
        girder_names: Of all girders and twins.
        supports: The x of the deck's ends and piers, in mm and rising. Each has the usual bearing by default.
        are_girders_tied: Whether cross girders join them. Then only the first girder is held along the bridge.
    """
    has_given_fixed_point = any(holds(table, "ux") for table in tables)
    bearings: dict[str, BearingByX] = {}
    for index, name in enumerate(girder_names):
        bearings[name] = dict.fromkeys(supports, _USUAL)
        if not has_given_fixed_point and (index == 0 or not are_girders_tied):
            bearings[name][supports[0]] = _USUAL_FIXED_POINT
    for index, table in enumerate(tables):
        with within(f"bearing.{index}"):
            _put_in(table, bearings, supports)
    return {name: _without_idle(bearing_by_x) for name, bearing_by_x in bearings.items()}


def _put_in(table: Bearing, bearings: dict[str, BearingByX], supports: Sequence[float]) -> None:
    """Put one of the study's bearings into `bearings`. It may replace a usual one, but not another of the study's."""
    for name in table.girders:
        if name not in bearings:
            raise InputError(f"no girder is named '{name}'; {suggest(name, bearings)}", "girders")
    refuse_outside_deck(table.x, supports, "x")
    for name in table.girders or bearings:
        for x in table.x:
            if isinstance(bearings[name].get(x), Bearing):
                raise InputError(
                    f"'{name}' has another bearing at {x:g} mm; give one bearing there, with all the directions that "
                    "it holds",
                    "x",
                )
        bearings[name] |= dict.fromkeys(table.x, table)


def _without_idle(bearings: BearingByX) -> BearingByX:
    return {x: bearing for x, bearing in bearings.items() if any(bearing.held)}


def bearing_warnings(tables: Sequence[Bearing], piers: Sequence[float]) -> list[str]:
    """A warning for each of the study's bearings that stands on a pier and holds something, but carries no weight.

    Args:
        tables: The study's bearings.
        piers: The x in mm at which the deck is expected to stand on a bearing.
    """
    warnings = []
    for index, table in enumerate(tables):
        if any(table.held) and not holds(table, "uz"):
            warnings += [
                f"bearing {index} replaces the usual one at x = {x:g} mm, and carries no weight; if it should carry "
                'the deck, add "uz" to its `fix`'
                for x in table.x
                if x in piers
            ]
    return warnings
