"""The report's chapter on one screening."""

from functools import partial
from typing import Any

from ...stage.blocks import Chapter, Grid, Picture, Text
from ...stage.numbers import POINT_HEADINGS, point_cells
from .pictures import draw_screening
from .ranges import ScreenedSpots, SpotRange

_HEADINGS = ("Member", "Where", "Fibre", *POINT_HEADINGS, "Vehicle", "Range, MPa")


def screening_chapter(name: str, screened: ScreenedSpots) -> Chapter:
    """A picture of the ranges along the bridge, the worst spans, and the worst spot under each load model."""
    draw = partial(
        draw_screening,
        xs=screened.points[:, 0],
        places=[spot.section.place for spot in screened.spots],
        ranges=screened.ranges_by_model,
    )
    rows_by_rank = [(rank, *_cells(worst)) for rank, worst in enumerate(screened.ranked, 1)]
    rows_by_model = [(model, *_cells(worst)) for model, worst in screened.worst_by_model.items()]
    spot_count = len(screened.spots)
    blocks = [
        Text(f"{spot_count:,} points are read. Each range is from one passage, with no dynamic and no partial factor."),
        Picture("The largest range at each x, under each load model.", draw),
        Grid(("Rank", *_HEADINGS), rows_by_rank),
        Grid(("Load model", *_HEADINGS), rows_by_model),
    ]
    return Chapter(f"Screening: {name}", blocks, first=True)


def _cells(worst: SpotRange) -> tuple[Any, ...]:
    section = worst.spot.section
    where = section.place if section.span is None else f"span {section.span}, {section.place}"
    vehicle = f"{worst.route.vehicle.name}, y = {worst.route.offset:g}"
    return worst.member, where, worst.spot.fibre, *point_cells(worst.point), vehicle, worst.stress_range
