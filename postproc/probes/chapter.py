"""The report's chapter "Probes"."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core.arrays import Point
from ...geometry import Mesh
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.long_tables import is_long
from ..stage.numbers import POINT_HEADINGS, point_cells
from .pictures import draw_close_ups
from .records import unless_singular
from .results import element_size
from .static_stresses import MeasuredProbe

_STRESS_HEADINGS = ("Probe", "Case", "Stress, MPa", "Read on")


def probe_chapter(probes: Sequence[MeasuredProbe], mesh: Mesh) -> Chapter:
    """Where the probes are, their stresses, the mesh around them, and then whatever each one's kind adds."""
    blocks: list[Block] = [_places(probes, mesh), *_stress_blocks(probes)]
    first_readings = {probe.name: probe.shown_readings[0] for probe in probes}
    on_shells = {name: reading for name, reading in first_readings.items() if not reading.member}
    if on_shells:
        caption = (
            "The mesh in the plane of each probe. The arrow is the direction of the stress. The heavy lines are welds."
        )
        blocks.append(Picture(caption, partial(draw_close_ups, mesh=mesh, reading_by_probe=on_shells)))
    for probe in probes:
        blocks += probe.measurement.blocks
    return Chapter("Probes", blocks)


def _places(probes: Sequence[MeasuredProbe], mesh: Mesh) -> Grid:
    rows = []
    for probe in probes:
        gauge = probe.gauge
        first = probe.shown_readings[0]
        size = "" if first.member else max(element_size(mesh, reading) for reading in probe.shown_readings)
        read_on = "; ".join(gauge.labels) if gauge.stations is None else f"{len(gauge.readings)} points of a free edge"
        direction = _direction_in_words(first.direction)
        rows.append((probe.name, *point_cells(first.point), direction, first.face, read_on, size))
    return Grid(("Probe", *POINT_HEADINGS, "Direction", "Face", "Read on", "Element size, mm"), rows)


def _direction_in_words(direction: Point) -> str:
    """Such as "x", or "0.6 y - 0.8 z". A stress is the same along a direction and against it."""
    components = np.round(direction, 2)
    terms = [(component, axis) for component, axis in zip(components, "xyz", strict=True) if component]
    if len(terms) == 1:
        return terms[0][1]
    return " + ".join(f"{component:g} {axis}" for component, axis in terms).replace("+ -", "- ")


def stress_grid(probes: Sequence[MeasuredProbe]) -> Grid:
    """A row for each probe in each static case."""
    rows = [_stress_row(probe, case) for probe in probes for case in probe.governing_side_by_case]
    return Grid(_STRESS_HEADINGS, rows)


def _stress_blocks(probes: Sequence[MeasuredProbe]) -> list[Block]:
    whole = stress_grid(probes)
    if not is_long(len(whole.rows)) or len(whole.rows) <= 2 * len(probes):
        return [whole]
    rows = []
    for probe in probes:
        cases = sorted(probe.governing_side_by_case, key=probe.governing_stress)
        rows += [_stress_row(probe, case) for case in (cases[-1], cases[0])]
    text = "The largest and the least stress at each probe. The file probe-stresses.csv has every case."
    return [Text(text), Grid(_STRESS_HEADINGS, rows)]


def _stress_row(probe: MeasuredProbe, case: str) -> tuple[str | float, ...]:
    stress = unless_singular(probe.gauge, probe.governing_stress(case))
    return probe.name, case, stress, probe.gauge.labels[probe.governing_side_by_case[case]]
