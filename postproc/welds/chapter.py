"""The scan's chapter of the report."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.numbers import POINT_HEADINGS, point_cells
from .pictures import draw_welds
from .places import Place
from .results import line_counts_by_class
from .scan import Scan

# The picture numbers so many of the worst lines, as its caption says.
_NUMBERED_LINES = 5
_PLACE_HEADINGS = ("Line", "Joint", *POINT_HEADINGS, "Face", "Stress", "Category", "Utilisation", "Refined")
_LOAD_HEADINGS = (
    "Line",
    "Range, MPa",
    "Vehicle",
    "At y, mm",
    "Heading",
    "x at least stress, mm",
    "x at largest stress, mm",
    "Damage",
    "Life, years",
)
_ABOUT_THE_PLACES = (
    "The worst point of each of the worst lines. The utilisation is that of the scan's own mesh, and the last column "
    "is the utilisation on a refined mesh. The file weld-lines.csv has every line."
)
_ABOUT_THE_LOADS = "The passage that gives the largest range at each of those points. x is that of the front axle."


def scan_chapter(scan: Scan, places: Sequence[Place], listed_count: int) -> Chapter:
    """A map of all welds, a table of the `listed_count` worst lines, and the number of lines of each class.

    `places` has the worst place of each line, with the worst line first.
    """
    introduction = Text(
        f"The scan reads {scan.point_count:,} points on {len(places):,} lines. A point is one face of the plate, on "
        "one side of a weld or at a free edge. Only the traffic on the model itself is counted. At "
        f"{scan.extrapolated_point_count:,} points the mesh is fine enough for a hot-spot stress. The other points "
        "are only screened: their stress ranks the welds, and does not verify them. The study leaves out "
        f"{scan.skipped_point_count:,} points. Each class of joint has a default category, unless the study gives one."
    )
    listed = list(enumerate(places[:listed_count], 1))
    blocks: list[Block] = [
        introduction,
        _weld_map(scan, places),
        Text(_ABOUT_THE_PLACES),
        Grid(_PLACE_HEADINGS, [_place_row(rank, place) for rank, place in listed]),
        Text(_ABOUT_THE_LOADS),
        Grid(_LOAD_HEADINGS, [_load_row(rank, place) for rank, place in listed]),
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


def _place_row(rank: int, place: Place) -> tuple[str | float, ...]:
    joint = f"{place.kind}: {place.plate}"
    if place.welded_to:
        joint += f" at {place.welded_to}"
    stress = f"{place.stress}, screening" if place.is_screening else place.stress
    category = place.category_name or place.category
    refined = place.refined.utilisation if place.refined else ""
    return rank, joint, *point_cells(place.point), place.face, stress, category, place.utilisation, refined


def _load_row(rank: int, place: Place) -> tuple[str | float, ...]:
    passage = (place.vehicle, place.offset, place.direction, place.min_at, place.max_at)
    return rank, place.stress_range, *passage, place.damage, place.life or "unlimited"
