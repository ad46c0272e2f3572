"""`[traffic]`: lorries driven over every probe's influence surface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
import shapely
from pydantic import Field, field_validator
from scipy import sparse

from ...core import InputError, Table
from ...core._errors import suggest
from ...core._table import OneOrMany
from ...core._units import Factor, Length, Years
from ...geometry import Structure
from ...geometry._roadway import Roadway, roadway_plates
from ...postproc.traffic._passages import Passage, Route, passages
from ...postproc.traffic._surfaces import Surfaces
from ...postproc.traffic._vehicles import LoadModel, road_models
from .._report.blocks import Block, Grid, Picture, Section, Text
from .._report.traffic_pictures import draw_passage
from .._stage import Analysis, Findings, Plan, Setup
from .probes import Gauge

_HEADINGS = {"+x": (1,), "-x": (-1,), "both": (1, -1)}


class TrafficTable(Table):
    road: Annotated[tuple[str, ...], OneOrMany, Field(min_length=1)]
    offsets: Annotated[tuple[Length, ...], Field(min_length=1, max_length=500)] = (0.0,)
    wheels: Literal["one_side", "both_sides"] = "both_sides"
    direction: Literal["+x", "-x", "both"] = "both"
    step: Annotated[Length, Field(ge=1, le=50)] = 10.0
    plates: tuple[str, ...] | None = None
    lorries_per_year: Factor = 2e6
    life: Years = 100.0
    damage_limit: Factor = 1.0

    @field_validator("road")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in road_models():
                raise InputError(f"unknown load model '{name}'; {suggest(name, road_models())}")
        return names


@dataclass(frozen=True)
class TrafficPlan:
    table: TrafficTable
    roadway: tuple[int, ...]  # plates
    routes: Mapping[LoadModel, tuple[Route, ...]]


@dataclass(frozen=True, eq=False)
class Crossings:
    """Every passage of one load model, with the stress on each side of one probe."""

    gauge: Gauge
    passages: tuple[Passage, ...]

    def governing(self) -> tuple[Passage, int]:
        """The passage and the side with the largest range."""
        ranges = np.array([np.ptp(passage.effects, axis=1) for passage in self.passages])
        # Of ranges that differ only by rounding, the first: the choice must not flicker from run to run.
        passage, side = np.argwhere(ranges >= ranges.max() * (1 - 1e-9))[0]
        return self.passages[passage], int(side)

    def describe(self, passage: Passage, side: int) -> str:
        route = passage.route
        line = f"at offset {route.offset:g} mm heading {route.direction}"
        return f"{route.vehicle.name} {line}, on {self.gauge.labels[side]}"


class Traffic:
    """Influence surfaces by reciprocity, and the histories of the Eurocode's fatigue lorries."""

    table = TrafficTable
    after = ("probe",)

    def plan(self, table: TrafficTable, setup: Setup) -> Plan:
        structure = setup.structure
        roadway = roadway_plates(structure, table.plates)
        routes = {
            model: tuple(
                Route(vehicle, offset, table.wheels == "both_sides", heading, structure.surfacing)
                for vehicle in model.vehicles
                for offset in dict.fromkeys(table.offsets)
                for heading in _HEADINGS[table.direction]
            )
            for model in (road_models()[name] for name in table.road)
        }
        warnings = _off_the_edge(structure, roadway, [route for found in routes.values() for route in found])
        if table.lorries_per_year < 1000:
            warnings.append(f"traffic.lorries_per_year is {table.lorries_per_year:g}: it counts lorries, not millions")
        if not setup.plans.get("probe"):
            warnings.append("[traffic] has no [[probe]] to act on")
        return Plan(TrafficPlan(table, tuple(roadway), routes), warnings=tuple(warnings))

    def run(self, data: TrafficPlan, analysis: Analysis) -> Findings:
        gauges: Sequence[Gauge] = analysis.findings.get("probe", ())
        if not gauges:
            return Findings(data={})
        mesh = analysis.mesh
        roadway = Roadway.of(mesh, data.roadway)
        functionals = sparse.vstack([gauge.functionals for gauge in gauges], format="csr")
        surfaces = Surfaces(roadway, -analysis.influence(functionals, 6 * roadway.nodes + 2), data.table.step)
        everything = passages(surfaces, [route for routes in data.routes.values() for route in routes])

        results, tables, fields, found, rows = {}, {}, {}, {}, []
        pictures: list[Block] = []
        ends = np.cumsum([len(gauge.readings) for gauge in gauges])
        for gauge, end in zip(gauges, ends, strict=True):
            own = slice(end - len(gauge.readings), end)
            ordinates = 1000 * surfaces.ordinates[own]
            result = results[gauge.name] = {"range": {}, "governing": {}}
            found[gauge.name] = {}
            for model, routes in data.routes.items():
                chosen = (
                    replace(passage, effects=passage.effects[own]) for passage in everything if passage.route in routes
                )
                crossings = found[gauge.name][model] = Crossings(gauge, tuple(chosen))
                passage, side = crossings.governing()
                stress_range = result["range"][model.name] = float(np.ptp(passage.effects[side]))
                record = result["governing"][model.name] = _record(passage, side)
                tables[f"history-{gauge.name}-{model.name}"] = _histories(crossings, side)
                shown = f"singular ({stress_range:.4g} on this mesh)" if gauge.singular else stress_range
                rows.append(
                    (gauge.name, model.name, shown, record["max"], record["min"], crossings.describe(passage, side))
                )
                draw = partial(
                    draw_passage,
                    roadway=roadway,
                    ordinates=ordinates[side],
                    passage=passage,
                    side=side,
                    probe=gauge.readings[side].point,
                )
                pictures.append(Picture(f"Probe {gauge.name}: {crossings.describe(passage, side)}.", draw))
            xyz = dict(zip(("x [mm]", "y [mm]", "z [mm]"), mesh.nodes[roadway.nodes].T, strict=True))
            names = [f"side {side} [MPa/kN]" for side in range(len(ordinates))]
            tables[f"influence-{gauge.name}"] = xyz | dict(zip(names, ordinates, strict=True))
            for side, values in enumerate(ordinates):
                fields[f"influence.{gauge.name}.{side}"] = field = np.full(len(mesh.nodes), np.nan)
                field[roadway.nodes] = values

        blocks = [
            Text(_summary(data)),
            Grid(("Probe", "Load model", "Range, MPa", "Max", "Min", "Governing"), rows),
            *pictures,
        ]
        return Findings(
            {"probes": results}, tables=tables, point_fields=fields, data=found, _sections=[Section("Traffic", blocks)]
        )


def _off_the_edge(structure: Structure, roadway: Sequence[int], routes: Sequence[Route]) -> list[str]:
    """Refuse a wheel line that misses the roadway, and warn of patches that overhang it."""
    spans = [
        shapely.box(0, plate._bounds[0, 1], 1, plate._bounds[1, 1])
        for plate in map(structure._surfaces.__getitem__, roadway)
    ]
    width = shapely.union_all(spans)
    reach = f"the roadway, which lies between y = {width.bounds[1]:g} and {width.bounds[3]:g} mm"
    overhanging = set()
    for route in routes:
        for line in route.wheel_lines:
            if width.distance(shapely.Point(0.5, line)) > 0:
                hint = '; for one wheel line set traffic.wheels = "one_side"' if route.both_sides else ""
                raise InputError(
                    f"at {route.offset:g} mm the wheel line y = {line:g} mm misses {reach}{hint}", "offsets"
                )
        _, low, _, across = route.patches(0).T
        if (shapely.area(width.intersection(shapely.box(0, low, 1, low + across))) < 0.999 * across).any():
            overhanging.add(route.offset)
    listed = ", ".join(f"{offset:g}" for offset in sorted(overhanging))
    return (
        [f"at offsets {listed} mm wheel patches overhang {reach}: the load beyond its edge is dropped"]
        if listed
        else []
    )


def _record(passage: Passage, side: int) -> dict[str, Any]:
    route, history = passage.route, passage.effects[side]
    return {
        "vehicle": route.vehicle.name,
        "offset": route.offset,
        "direction": route.direction,
        "side": side,
        "max": history.max(),
        "min": history.min(),
        "max_at": passage.positions[history.argmax()],
        "min_at": passage.positions[history.argmin()],
    }


def _histories(crossings: Crossings, side: int) -> dict[str, Any]:
    """Against the front axle's x, so a history heading -x reads from the last row up."""
    columns = {"front axle x [mm]": np.sort(crossings.passages[0].positions)}
    for passage in crossings.passages:
        route = passage.route
        columns[f"{route.vehicle.name} y={route.offset:g} {route.direction} [MPa]"] = passage.effects[
            side, :: route.heading
        ].round(6)
    return columns


def _summary(plan: TrafficPlan) -> str:
    table, first = plan.table, next(iter(plan.routes.values()))[0]
    models = " and ".join(f"{model.name} ({model.clause})" for model in plan.routes)
    lines = "Both wheel lines count, with the vehicle's centre" if first.both_sides else "One wheel line counts,"
    return (
        f"Each lorry of {models} crosses alone, in steps of {table.step:g} mm. {lines} at "
        f"y = {', '.join(f'{offset:g}' for offset in table.offsets)} mm. Patches are spread by {first.spread:g} mm on "
        "every side. Ranges are unfactored, and the worst of single passages. The wheel sizes, the track and FLM3's "
        "axle spacings are recalled from EN 1991-2, not checked against its text."
    )
