"""The report's chapter on one live load."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ...stage.blocks import Block, Chapter, Grid, Picture, Text
from ..placement import VERTICAL, LoadedLane, LoadedTrack, LoadedWay
from .pictures import draw_placements
from .records import PlacedTraffic

_PLACEMENTS_PER_PICTURE = 6
_MOST_PICTURES = 4
_ABOUT_THE_CASES = (
    "Each case is the position of the load that gives the largest or the least value of one effect. It has the "
    "vertical load at its characteristic value, with any α and dynamic factor. Braking and nosing are added only in "
    "an envelope."
)
_CAPTION = (
    "The influence surfaces are red where a load is adverse. The distributed load is hatched, and wheels are black."
)


def live_load_chapter(name: str, placed_by_case: Mapping[str, PlacedTraffic]) -> Chapter:
    """The load's factors, a row for each of its cases, and plans of the first of those that have any effect."""
    placements = list(placed_by_case.values())
    rows = [_case_row(case, placed) for case, placed in placed_by_case.items()]
    blocks: list[Block] = [
        Text(f"{placements[0].model_description} {_ABOUT_THE_CASES}"),
        Grid(("Case", "Unit", "Vertical", "Braking", "Nosing", "Where the load stands, mm"), rows),
    ]
    sketches = [placed.sketch for placed in placements if placed.value(VERTICAL)]
    sketches = sketches[: _PLACEMENTS_PER_PICTURE * _MOST_PICTURES]
    for start in range(0, len(sketches), _PLACEMENTS_PER_PICTURE):
        in_this_picture = sketches[start : start + _PLACEMENTS_PER_PICTURE]
        blocks.append(Picture(_CAPTION, partial(draw_placements, sketches=in_this_picture)))
    return Chapter(f"Live load: {name}", blocks)


def _case_row(case: str, placed: PlacedTraffic) -> tuple[Any, ...]:
    values = np.array([placed.value(VERTICAL), placed.value(["braking"]), placed.value(["nosing"])])
    shown_values = np.round(values / placed.effect.scale, 4)
    places = "; ".join(_in_words(way) for way in placed.ways)
    return case, placed.effect.unit, *shown_values, places


def _in_words(way: LoadedWay) -> str:
    if isinstance(way, LoadedTrack):
        words = f"{way.model} on track {way.track}"
    elif isinstance(way, LoadedLane):
        words = f"lane {way.lane} at y = {way.y:.0f}"
    else:
        words = f"y = {way.y:.0f}"
    if way.x is not None:
        words += f", x = {way.x:.0f}"
    return words
