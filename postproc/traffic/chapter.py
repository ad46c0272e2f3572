"""The report's chapters on the ranges of stresses and of section forces under traffic."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ..probes.pictures import draw_edge
from ..probes.records import unless_singular
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.forces import FORCE_HEADINGS, in_kilonewtons
from ..statics.cuts.pictures import draw_influence_lines
from ..stress.gauge import Gauge
from .driver import Driver
from .fleet import Fleet
from .passages import Route
from .pictures import draw_long_passage, draw_passage
from .probe_ranges import GoverningPassage, ProbeUnderTraffic
from .records import TrafficPlan
from .section_forces import CutUnderTraffic
from .vehicles import LoadModel
from .way_lines import lines_along_ways

# The influence lines of at most so many cuts are drawn.
_MOST_CUTS_DRAWN = 6


def traffic_chapter(probes: Sequence[ProbeUnderTraffic], driver: Driver) -> Chapter:
    """How the traffic was driven, the largest range at each probe, and pictures of the passages that govern."""
    blocks: list[Block] = [Text(paragraph) for paragraph in _introduction(driver.plan)]
    rows = [_range_row(probe.gauge, worst) for probe in probes for worst in probe.governing]
    blocks.append(Grid(("Probe", "Load model", "Range, MPa", "Largest, MPa", "Least, MPa", "Governing passage"), rows))
    for probe in probes:
        blocks += _probe_pictures(probe, driver)
    return Chapter("Traffic", blocks)


def forces_chapter(cuts: Sequence[CutUnderTraffic]) -> Chapter:
    """The largest ranges of each cut's forces, and pictures of its influence lines."""
    rows = []
    for cut in cuts:
        rows += [(cut.name, model, *in_kilonewtons(forces.ranges)) for model, forces in cut.by_model.items()]
    blocks: list[Block] = [
        Text("Each range is unfactored, and is the largest that any single passage gives."),
        Grid(("Cut", "Load model", *FORCE_HEADINGS), rows),
    ]
    for cut in cuts[:_MOST_CUTS_DRAWN]:
        caption = f"Influence lines of cut {cut.name}, for an axle in each lane and on each track."
        blocks.append(Picture(caption, partial(draw_influence_lines, lines=cut.lines, focus=cut.x)))
    return Chapter("Ranges of section forces under traffic", blocks)


def _introduction(plan: TrafficPlan) -> list[str]:
    paragraphs = []
    lorry_routes = {model: routes for model, routes in plan.routes.items() if model.use != "rail"}
    if lorry_routes:
        paragraphs.append(_about_lorries(plan.fleet, lorry_routes))
    train_names = [model.name for model in plan.routes if model.use == "rail"]
    if train_names:
        paragraphs.append(_about_trains(plan.fleet, train_names))
    if any(route.vehicle.pressure for routes in plan.routes.values() for route in routes):
        paragraphs.append(
            "The distributed load of a lane counts in the ranges, where it is adverse. The histories leave it out."
        )
    paragraphs.append(
        f"Each range is unfactored, and the largest of any one passage. Vehicles move in steps of {plan.step:g} mm."
    )
    return paragraphs


def _about_lorries(fleet: Fleet, routes_by_model: Mapping[LoadModel, Sequence[Route]]) -> str:
    models = " and ".join(f"{model.name} ({model.clause})" for model in routes_by_model)
    # All lorries have the same spread, and count the same sides.
    route = next(iter(routes_by_model.values()))[0]
    sides = "The vehicle's centre runs" if route.both_sides else "Only one wheel line is loaded, and it runs"
    offsets = ", ".join(f"{y:g}" for lane in fleet.lanes for y in lane.offsets)
    if fleet.is_eurocode:
        source = (
            "The sizes of wheels A, B and C, the track and FLM3's axle spacings are recalled from EN 1991-2, and were "
            "not checked against its text."
        )
    else:
        source = f"The design code is {fleet.code.edition}."
    return (
        f"Each lorry of {models} crosses alone. {sides} at y = {offsets} mm. The wheel patches are widened by "
        f"{route.spread:g} mm on every side. {source}"
    )


def _about_trains(fleet: Fleet, train_names: Sequence[str]) -> str:
    table = fleet.table
    tracks = " or ".join(f"{y:g}" for y in table.tracks)
    patch_length, patch_width = table.rail_patch
    sentences = []
    if table.wheels == "one_side":
        sentences.append("Only one rail is loaded, at the track's y.")
    sentences += [
        "The train with the largest range is drawn.",
        f"Each train of {', '.join(train_names)} crosses alone, with no dynamic factor, on a track at y = {tracks} mm.",
        f"Its rails are {table.rail_spacing:g} mm apart, and a wheel loads {patch_length:g} × {patch_width:g} mm.",
    ]
    if fleet.is_eurocode:
        sentences.append("The axles of EN 1991-2 Annex D come from a secondary source, and not from its text.")
    else:
        sentences.append(f"The design code is {fleet.code.edition}.")
    return " ".join(sentences)


def _range_row(gauge: Gauge, worst: GoverningPassage) -> tuple[Any, ...]:
    description = worst.description
    if gauge.compression != 1:
        description += f"; {worst.effective_range:.4g} MPa with {gauge.compression:.0%} of compression"
    shown_range = unless_singular(gauge, worst.stress_range)
    return gauge.name, worst.model.name, shown_range, worst.greatest, worst.least, description


def _probe_pictures(probe: ProbeUnderTraffic, driver: Driver) -> list[Picture]:
    """A picture for each load model of lorries, one for the worst train, and one of an edge's ranges."""
    drawn = [worst for worst in probe.governing if worst.model.use != "rail"]
    trains = [worst for worst in probe.governing if worst.model.use == "rail"]
    if trains:
        trains.sort(key=lambda worst: worst.stress_range)
        drawn.append(trains[-1])
    pictures = [_passage_picture(probe.gauge, worst, driver) for worst in drawn]
    if probe.is_edge:
        draw = partial(draw_edge, mesh=driver.analysis.mesh, gauge=probe.gauge, curves=probe.range_curves())
        pictures.append(Picture(f"Edge {probe.gauge.name}: the largest range at each point of it.", draw))
    return pictures


def _passage_picture(gauge: Gauge, worst: GoverningPassage, driver: Driver) -> Picture:
    """A whole bridge is too long to be shown in plan, so it gets influence lines in place of the surface."""
    probe_point = gauge.readings[worst.side].point
    if driver.analysis.skeleton:
        draw = partial(
            draw_long_passage,
            lines=lines_along_ways(driver.plan, driver.roadway, worst.ordinates[None]),
            positions=worst.passage.positions,
            history=worst.history,
            focus=probe_point[0],
            title=worst.passage.route.label,
        )
    else:
        draw = partial(
            draw_passage,
            roadway=driver.roadway,
            ordinates=worst.ordinates,
            passage=worst.passage,
            history=worst.history,
            probe=probe_point,
        )
    return Picture(f"Probe {gauge.name}: {worst.description}.", draw)
