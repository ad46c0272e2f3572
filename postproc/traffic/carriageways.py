"""The key `carriageways`, which `[traffic]` and `[[live_load]]` share."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator

from ...core import InputError
from ...core.units import Interval
from ..codes.eurocode.road_traffic import LANE


def _as_list(value: Any) -> Any:
    is_one_pair = isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple)
    return [value] if is_one_pair else value


# The y of each carriageway's two kerbs. A lone carriageway needs no list round it.
Carriageways = Annotated[tuple[Interval, ...], BeforeValidator(_as_list)]


def between_kerbs(carriageways: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The carriageways in rising order of y, in mm. Those that overlap, or that hold no lane, are refused."""
    rising = sorted(carriageways)
    for low, high in rising:
        if high - low < LANE:
            raise InputError(
                f"a carriageway of {high - low:g} mm is narrower than a lane, which is {LANE:g} mm wide", "carriageways"
            )
    for (_, end_of_one), (start_of_next, _) in pairwise(rising):
        if end_of_one > start_of_next:
            raise InputError("overlap each other. Give each carriageway as the y of its own two kerbs", "carriageways")
    return rising
