"""`[[screening]]`: the stress ranges of every span of a whole bridge, to find the worst."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product
from typing import Annotated, Any

import numpy as np

from ....core import InputError, Table
from ....core.arrays import Floats, Sparse, first_largest, spell
from ....core.errors import suggest, within
from ....core.table import Name, NamedOnce, Names, OneOrMany
from ....core.threads import in_threads
from ....core.units import Length, SizeOrZero
from ....geometry.roadway import Roadway
from ....geometry.skeleton import Skeleton
from ....geometry.stations import skeleton_of, station_on
from ....solvers.analyses.stations import Stations
from ...drawing.bridges import draw_screening
from ...stage.blocks import Chapter, Grid, Picture, Text
from ...stage.interface import Analysis, Findings, Plan, Setup
from ..driver import DrivesTraffic, TrafficPlan
from .convolution import Convolution
from .summary import SUMMARY

LISTED, _ROWS_AT_ONCE, _ROWS_A_THREAD, _STEPS_A_SPAN = 10, 256, 16, 240


class Screening(Table):
    name: Name
    members: Names = ()  # all girders, if not given
    fibres: Names = ()  # all that each has
    end_distance: SizeOrZero = 0.0  # from each end of a girder's span
    stations: Annotated[tuple[Length, ...], OneOrMany] = ()  # in place of the usual ones


@dataclass(frozen=True)
class _Spot:
    line: int
    station: float
    after: bool
    span: int | None
    place: str
    fibre: str


class Screenings(DrivesTraffic):
    """The stress range of every span, cross girder or cable under each vehicle."""

    table = Annotated[tuple[Screening, ...], NamedOnce]
    after = ("traffic",)

    def plan(self, table: tuple[Screening, ...], setup: Setup) -> Plan:
        skeleton, traffic, planned = skeleton_of(setup.structure, ""), setup.find(TrafficPlan), {}
        if not (traffic and traffic.routes):
            raise InputError("needs a [traffic] table that says where lorries or trains cross the model")
        for own in table:
            with within(own.name):
                planned[own.name] = [
                    spot for spot in _spots(own, skeleton) if skeleton.is_present(spot.line, spot.station)
                ]
                if not planned[own.name]:
                    raise InputError("are all made of shells, or taken out", "members")
        return Plan(
            (planned, traffic), marks=tuple((own.line, own.station) for spots in planned.values() for own in spots)
        )

    def run(self, data: tuple[dict[str, list[_Spot]], TrafficPlan], analysis: Analysis) -> Findings:
        skeleton = analysis.skeleton
        assert skeleton
        planned, traffic = data
        roadway = Roadway.of(analysis.mesh, traffic.roadway, skeleton.members)
        routes = [(model.name, route) for model, own in traffic.routes.items() for route in own]
        span = float(np.median(np.diff(skeleton.lines[0].borders)))
        convolution = Convolution.of(roadway, [route for _, route in routes], span / _STEPS_A_SPAN)
        results, tables, chapters = {}, {}, []
        for name, spots in planned.items():
            stations = Stations.at(
                skeleton, *(np.array([getattr(own, key) for own in spots]) for key in ("line", "station", "after"))
            )
            fibres = [
                profile.fibres.get(own.fibre, profile.offset)
                for own, profile in zip(spots, stations.profiles, strict=True)
            ]
            functionals = stations.stresses(np.arange(len(spots)), fibres) @ stations.functionals
            ranges = _ranges(functionals, roadway, convolution, analysis, f"Screening {name}")
            by_model = {
                model.name: ranges[[own == model.name for own, _ in routes]].max(axis=0) for model in traffic.routes
            }
            points, members = stations.points + fibres, [skeleton.lines[own.line].name for own in spots]
            areas = [
                profile.section.values()[0] if not own.fibre else None
                for own, profile in zip(spots, stations.profiles, strict=True)
            ]

            def record(row: int, model: str | None = None) -> dict[str, Any]:
                index = first_largest(ranges[:, row] * [model in (None, own) for own, _ in routes])  # noqa: B023
                return _record(spots[row], members[row], points[row], routes[index][1], ranges[index, row], areas[row])  # noqa: B023

            # The worst of each span or member, worst first.
            order = np.argsort(-ranges.max(axis=0).round(4), kind="stable").tolist()
            ranked = [record(row) for row in {(spots[row].line, spots[row].span): row for row in order[::-1]}.values()]
            ranked.sort(key=lambda own: -round(own["range"], 4))
            worst = {model: record(first_largest(values), model) for model, values in by_model.items()}
            results[name] = {"points": len(spots), "worst": worst, "ranked": ranked[:LISTED]}
            columns: dict[str, Any] = {"member": members} | {
                key: [getattr(own, key) for own in spots] for key in ("span", "place", "fibre")
            }
            columns |= {f"{axis} [mm]": values for axis, values in zip("xyz", points.T, strict=True)}
            columns |= {"cable area [mm2]": areas} if any(areas) else {}
            tables[f"screening-{name}"] = columns | {
                f"{model} range [MPa]": values for model, values in by_model.items()
            }
            chapters.append(_chapter(name, results[name], points[:, 0], [own.place for own in spots], by_model))
        return Findings({"screening": results}, tables=tables, summaries=[SUMMARY], chapters=chapters)


def _spots(table: Screening, skeleton: Skeleton) -> Iterator[_Spot]:
    girders = [index for index, line in enumerate(skeleton.lines) if line.role == "girder"]
    joined = np.bincount(skeleton.parts.nodes.ravel())
    for index in skeleton.named(table.members, "members") if table.members else girders:
        line, (low, high) = skeleton.lines[index], skeleton.extent(index)
        own = np.flatnonzero(skeleton.parts.line == index)
        nodes, stations, axis = skeleton.parts.nodes[own[1:], 0], skeleton.stations[own[1:], 0], "xyz"[line.axis]
        if table.stations:
            sided = [station_on(skeleton.intact, index, x, "stations")[1] for x in table.stations]
            places = []
        elif line.role == "girder":
            sided, near = stations[np.diff(skeleton.parts.profile[own]) != 0].tolist(), table.end_distance
            places = [
                (x, after, number, place)
                for number, (start, end) in enumerate(pairwise(line.borders), line.first_span)
                for x, after, place in (
                    (start + near, True, "end"),
                    ((start + end) / 2, False, "middle"),
                    (end - near, False, "end"),
                )
                if place == "middle" or near < (end - start) / 2
            ]
        else:
            sided = stations[(joined[nodes] > 2) & (line.role != "cable")].tolist()
            shares = [0.5] if len(own) == 1 else np.linspace(0, 1, 9).tolist()
            places = [(low + share * (high - low), False, None, f"{share:g} of its length") for share in shares]
        # Where the section changes, another member joins, or the user asks: on both sides.
        for x, after in product(sided, (False, True)):
            number = (
                line.first_span + int(np.searchsorted(line.borders[1:-1], x + after - 0.5)) if line.borders else None
            )
            places += [(x, after, number, f"{axis} = {x:.9g}")] * (x != (high if after else low))
        for station, after, span, place in places:
            known = line.profile(station + (5 if after else -5)).fibres
            for fibre in (fibre for fibre in table.fibres if fibre not in known and line.role != "cable"):
                raise InputError(f"'{line.name}' has no fibre '{fibre}'; {suggest(fibre, known)}", "fibres")
            if not known and line.role != "cable":
                raise InputError(f"'{line.name}' has no fibre to read; give it `fibres`", "members")
            for fibre in [""] if line.role == "cable" else table.fibres or known:
                yield _Spot(index, station, after, span, place, fibre)


def _ranges(functionals: Sparse, roadway: Roadway, convolution: Convolution, analysis: Analysis, step: str) -> Floats:
    """(routes, rows)."""
    (dofs, movements), (count, size), found = roadway.movements((2,)), functionals.shape, []
    block = int(np.clip(2**25 // size, 1, _ROWS_AT_ONCE))
    for start in range(0, count, block):
        analysis.progress(step, start / count)
        ordinates = -movements @ analysis.influence(functionals[start : start + block], np.arange(size))[:, dofs].T
        parts = (ordinates[:, first : first + _ROWS_A_THREAD] for first in range(0, ordinates.shape[1], _ROWS_A_THREAD))
        found += in_threads(convolution.ranges, parts)
    return np.hstack(found)


def _record(spot: _Spot, member: str, point: Floats, route: Any, size: float, area: float | None) -> dict[str, Any]:
    found = {"member": member, "span": spot.span, "place": spot.place, "fibre": spot.fibre, "at": point.round(3) + 0.0}
    found |= {"vehicle": route.vehicle.name, "offset": route.offset, "direction": route.direction, "range": float(size)}
    return found | ({"force_range": float(size * area)} if area else {})


def _chapter(
    name: str, result: dict[str, Any], xs: Floats, places: Sequence[str], ranges: dict[str, Floats]
) -> Chapter:
    def row(own: dict[str, Any]) -> tuple[Any, ...]:
        where = f"span {own['span']}, {own['place']}" if own["span"] is not None else own["place"]
        return (
            own["member"],
            where,
            own["fibre"],
            spell(own["at"].round()),
            f"{own['vehicle']}, y = {own['offset']:g}",
            own["range"],
        )

    headings = ("Member", "Where", "Fibre", "At, mm", "Vehicle", "Range, MPa")
    blocks = [
        Text(
            f"{result['points']:,} points. Ranges are those of single passages, with no dynamic and no partial factor."
        ),
        Picture(
            "The largest range at each x, under each load model.",
            partial(draw_screening, xs=xs, places=places, ranges=ranges),
        ),
        Grid(("Rank", *headings), [(rank, *row(own)) for rank, own in enumerate(result["ranked"], 1)]),
        Grid(("Load model", *headings), [(model, *row(own)) for model, own in result["worst"].items()]),
    ]
    return Chapter(f"Screening: {name}", blocks, first=True)
