"""`[traffic]`: lorries and trains driven over every probe's influence surface."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.roadway import Roadway
from ..drawing.bridges import draw_long_passage
from ..probes.edges import edge_columns
from ..probes.pictures import draw_edge
from ..probes.records import unless_singular, where
from ..probes.tables import Targets
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.fields import FieldStyle
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..statics.cuts.records import PlannedCuts, SolvedCuts
from ..stress.gauge import Gauge, Gauges
from .along import forces_under_traffic, influence_lines, line_columns
from .crossings import Crossings, Influence
from .driver import Driver, DrivesTraffic, TrafficPlan, plan_routes
from .fleet import fleet_of
from .passages import Passage, thinned
from .pictures import draw_passage
from .tables import TrafficTable


class Traffic:
    """Influence surfaces by reciprocity, and the histories of a design code's fatigue lorries and trains."""

    table = TrafficTable
    after = ("probe", "cut")
    needs_model = False

    def plan(self, table: TrafficTable, setup: Setup) -> Plan:
        acting = bool(setup.find(Targets))
        acting |= any(isinstance(stage, DrivesTraffic) for stage in setup.stages.values())
        acting |= any(own.mark for own in (setup.find(PlannedCuts) or ()))
        plan = plan_routes(fleet_of(table), setup.structure, acting and table.on_model)
        idle = ("[traffic] has no [[probe]] to act on",) * bool(plan.roadway and not acting)
        return Plan(plan, warnings=(*plan.fleet.warnings, *plan.warnings, *idle))

    def run(self, data: TrafficPlan, analysis: Analysis) -> Findings:
        gauges: Sequence[Gauge] = analysis.find(Gauges) or ()
        cuts = {name: own for name, own in (analysis.find(SolvedCuts) or {}).items() if own.table.member}
        if not (data.roadway and (gauges or cuts)):
            return Findings()
        mesh, roadway = analysis.mesh, Roadway.of(analysis.mesh, data.roadway, analysis.system.members)
        driver = Driver(data, roadway, analysis)
        if gauges:
            driver.solve(gauges)
        forces = forces_under_traffic(driver, cuts)

        results, tables, fields, rows, warnings = {}, {}, {}, [], []
        pictures: list[Block] = []
        for gauge in gauges:
            result = results[gauge.name] = {"range": {}, "effective_range": {}, "governing": {}}
            surfaces, curves, drawn = {}, {}, {}
            for model, crossings in driver.over(gauge).items():
                passage, side, result["range"][model.name] = crossings.governing()
                effective = result["effective_range"][model.name] = crossings.governing(effective=True)[2]
                history, described = crossings.stresses(passage)[side], crossings.describe(passage, side)
                record = result["governing"][model.name] = _record(
                    passage, side, history, crossings.extremes_of(passage)[:, side]
                ) | where(gauge.readings[side])
                tables[f"history-{gauge.name}-{model.name}"] = _histories(crossings, side)
                shown = unless_singular(gauge, result["range"][model.name])
                counted = f"; {effective:.4g} MPa with {gauge.compression:.0%} of compression" * (
                    gauge.compression != 1
                )
                rows.append((gauge.name, model.name, shown, record["max"], record["min"], described + counted))
                rows_of_gauge = crossings.influence.basis @ passage.effects
                warnings += [f"probe '{gauge.name}' {text}" for text in gauge.doubts_of(side, rows_of_gauge)]
                ordinates = 1000 * crossings.surface(passage, side)
                probe = gauge.readings[side].point
                draw = partial(
                    draw_passage, roadway=roadway, ordinates=ordinates, passage=passage, history=history, probe=probe
                )
                if analysis.skeleton:
                    lines, title = influence_lines(data, roadway, ordinates[None]), passage.route.label
                    draw = partial(
                        draw_long_passage,
                        lines=lines,
                        positions=passage.positions,
                        history=history,
                        focus=probe[0],
                        title=title,
                    )
                drawn[model] = Picture(f"Probe {gauge.name}: {described}.", draw)
                # Of an edge, only the peaks' surfaces are written; of a hot spot, those of the stress along the path.
                surfaces |= {side: ordinates} if gauge.stations is not None else _each_side(crossings.influence)
                curves[f"{model.name} range [MPa]"] = crossings.ranges().max(axis=0)
            trains = sorted(
                (model for model in drawn if model.use == "rail"), key=lambda own: result["range"][own.name]
            )
            pictures += [picture for model, picture in drawn.items() if model not in trains[:-1]]
            if gauge.stations is not None:
                tables[f"edge-ranges-{gauge.name}"] = edge_columns(gauge) | curves
                caption = f"Edge {gauge.name}: the largest range at each point of it."
                pictures.append(Picture(caption, partial(draw_edge, mesh=mesh, gauge=gauge, curves=curves)))
            headings = [f"side {side} [MPa/kN]" for side in surfaces]
            if analysis.skeleton and surfaces:
                lines = influence_lines(data, roadway, np.array([*surfaces.values()]))
                tables[f"influence-ways-{gauge.name}"] = line_columns(lines, headings)
            xyz = dict(zip(("x [mm]", "y [mm]", "z [mm]"), (mesh.nodes[roadway.nodes] + roadway.arms).T, strict=True))
            tables[f"influence-{gauge.name}"] = xyz | dict(zip(headings, surfaces.values(), strict=True))
            for side, values in surfaces.items():
                # A beam's node has the mean of its deck's two edges.
                sums, counts = (np.bincount(roadway.nodes, own, len(mesh.nodes)) for own in (values, None))
                fields[f"influence.{gauge.name}.{side}"] = sums / np.where(counts, counts, np.nan)

        blocks = [
            *map(Text, _summary(data)),
            Grid(("Probe", "Load model", "Range, MPa", "Max", "Min", "Governing"), rows),
            *pictures,
        ]
        chapters, tables = [Chapter("Traffic", blocks), *forces.chapters], tables | dict(forces.tables)
        return Findings(
            results={"probes": results, **forces.results},
            warnings=tuple(warnings),
            tables=tables,
            point_fields=fields,
            field_styles=dict.fromkeys(fields, FieldStyle(unit="MPa/kN")),
            data=driver,
            not_checked=data.not_checked,
            chapters=chapters,
        )


def _each_side(influence: Influence) -> dict[int, Floats]:
    rows = influence.basis[:: 3 if influence.gauge.tensors else 1]
    return dict(enumerate(1000 * rows @ influence.surfaces.ordinates))


def _record(passage: Passage, side: int, history: Floats, extremes: Floats) -> dict[str, Any]:
    route = passage.route
    return {
        "vehicle": route.vehicle.name,
        "offset": route.offset,
        "direction": route.direction,
        "side": side,
        "max": extremes[1],
        "min": extremes[0],
        "max_at": passage.positions[history.argmax()],
        "min_at": passage.positions[history.argmin()],
    }


def _histories(crossings: Crossings, side: int) -> dict[str, Any]:
    """Against the front axle's x, so a history heading -x reads from the last row up."""
    histories = np.array([crossings.stresses(own)[side, :: own.route.heading] for own in crossings.passages])
    kept, headings = thinned(histories), [f"{own.route.label} [MPa]" for own in crossings.passages]
    positions = np.sort(crossings.passages[0].positions)[kept]
    return {"front axle x [mm]": positions} | dict(zip(headings, histories[:, kept].round(6), strict=True))


def _summary(plan: TrafficPlan) -> Iterator[str]:
    table = plan.fleet.table
    if plan.fleet.is_eurocode:
        of_lorries = (
            "The wheel sizes, the track and FLM3's axle spacings are recalled from EN 1991-2, not checked against "
            "its text."
        )
        of_trains = "The axles are those of EN 1991-2 Annex D at second hand, not checked against its text."
    else:
        of_lorries = f"The design code is {plan.fleet.code.edition}."
        of_trains = of_lorries
    if road := {model: routes[0] for model, routes in plan.routes.items() if model.use != "rail"}:
        models, first = " and ".join(f"{model.name} ({model.clause})" for model in road), next(iter(road.values()))
        lines = "Both wheel lines count, with the vehicle's centre" if first.both_sides else "One wheel line counts,"
        yield (
            f"Each lorry of {models} crosses alone. {lines} at y = "
            f"{', '.join(f'{y:g}' for lane in plan.fleet.lanes for y in lane.offsets)} mm. Patches are spread by "
            f"{first.spread:g} mm on every side. {of_lorries}"
        )
    if trains := [model.name for model in plan.routes if model.use == "rail"]:
        yield (
            "Only one rail is loaded, at the track's y. " * (table.wheels == "one_side")
            + "The train with the largest range is drawn. "
            + f"Each train of {', '.join(trains)} crosses alone, with no dynamic factor, on a track at "
            f"y = {' or '.join(f'{track:g}' for track in table.tracks)} mm. Its rails are {table.rail_spacing:g} mm "
            f"apart, and a wheel loads {table.rail_patch[0]:g} × {table.rail_patch[1]:g} mm. {of_trains}"
        )
    if any(route.vehicle.pressure for routes in plan.routes.values() for route in routes):
        yield "A lane's pressure counts in the ranges, on the parts where it is adverse, but not in the histories."
    yield f"Ranges are unfactored, and the worst of single passages, taken in steps of {plan.step:g} mm."
