"""The scan's chapter of the report."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core.arrays import point_as_text
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from .pictures import draw_welds
from .places import Place
from .results import line_counts_by_class
from .scan import Scan

# The picture numbers so many of the worst lines, as its caption says.
_NUMBERED_LINES = 5
_HEADINGS = (
    "Rank",
    "Joint",
    "At",
    "Stress, category",
    "Range, MPa",
    "Front axle at the least and greatest stress",
    "Damage",
    "Life, years",
    "Utilisation",
    "Refined",
)


def scan_chapter(scan: Scan, places: Sequence[Place], listed_count: int) -> Chapter:
    """A map of all welds, a table of the `listed_count` worst lines, and the number of lines of each class.

    `places` has the worst place of each line, with the worst line first.
    """
    introduction = Text(
        f"{scan.point_count:,} points on {len(places):,} lines, each a face of one side of a weld or an edge, under "
        f"the traffic on the model alone. {scan.extrapolated_point_count:,} have a mesh fine enough for a hot-spot "
        f"stress; the others are a screening. {scan.skipped_point_count:,} were left out by the study. "
        "Categories are defaults by class, unless the study gives them."
    )
    rows = [_row(rank, place) for rank, place in enumerate(places[:listed_count], 1)]
    blocks: list[Block] = [
        introduction,
        _weld_map(scan, places),
        Grid(_HEADINGS, rows),
        Grid(("Class", "Lines"), list(line_counts_by_class(places).items())),
    ]
    return Chapter("Weld scan: the worst place on each line", blocks, first=True)


def _weld_map(scan: Scan, places: Sequence[Place]) -> Picture:
    """The welds are coloured by their damage. If there is none at all, they are coloured by their ranges."""
    if scan.damage.any():
        values = scan.damage.max(axis=1)
        label = "Damage"
    else:
        values = scan.severity.max(axis=(1, 2))
        label = "Largest range over the category"
    segments = scan.mesh.nodes[scan.toes.nodes]
    worst_points = np.array([place.point for place in places[:_NUMBERED_LINES]])
    draw = partial(draw_welds, segments=segments, values=values, worst_points=worst_points, label=label)
    return Picture("All welds and free edges, with the five worst lines numbered.", draw)


def _row(rank: int, place: Place) -> tuple[str | float, ...]:
    joint = f"{place.kind}: {place.plate}"
    if place.welded_to:
        joint += f" at {place.welded_to}"
    category = place.category_name or f"{place.category:.4g}"
    stress = f"{place.stress}, {category}"
    if place.is_screening:
        stress += " (screening)"
    return (
        rank,
        joint,
        f"{point_as_text(place.point.round())}, {place.face}",
        stress,
        place.stress_range,
        f"{place.vehicle}, y = {place.offset:g}, {place.direction}; x = {place.min_at:g} and {place.max_at:g}",
        place.damage,
        place.life or "unlimited",
        place.utilisation,
        place.refined.utilisation if place.refined else "",
    )
