"""The report's chapter "Probes"."""

from collections.abc import Sequence
from functools import partial

from ...core.arrays import point_as_text
from ...geometry import Mesh
from ..stage.blocks import Block, Chapter, Grid, Picture
from .pictures import draw_close_ups
from .records import unless_singular
from .results import element_size
from .static_stresses import MeasuredProbe


def probe_chapter(probes: Sequence[MeasuredProbe], mesh: Mesh) -> Chapter:
    """Where the probes are, their stresses, the mesh around them, and then whatever each one's kind adds."""
    blocks: list[Block] = [_places(probes, mesh), _stresses(probes)]
    first_readings = {probe.name: probe.shown_readings[0] for probe in probes}
    on_shells = {name: reading for name, reading in first_readings.items() if not reading.member}
    if on_shells:
        caption = (
            "The mesh in the plane of each probe. The arrow is the direction of the stress; heavy lines are welds."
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
        rows.append((probe.name, point_as_text(first.point), point_as_text(first.direction), first.face, read_on, size))
    return Grid(("Probe", "At, mm", "Direction", "Face", "Read on", "Element size, mm"), rows)


def _stresses(probes: Sequence[MeasuredProbe]) -> Grid:
    rows = []
    for probe in probes:
        for case, side in probe.governing_side_by_case.items():
            stress = unless_singular(probe.gauge, probe.governing_stress(case))
            rows.append((probe.name, case, stress, probe.gauge.labels[side]))
    return Grid(("Probe", "Case", "Stress, MPa", "Read on"), rows)
