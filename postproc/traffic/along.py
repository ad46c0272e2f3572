"""Traffic on a whole bridge: influence lines along its lanes and tracks, and the histories of section forces."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.roadway import Roadway
from ...geometry.structure import COMPONENTS
from ..stage.blocks import Chapter, Grid, Picture, Text
from ..stage.forces import FORCE_COLUMNS, FORCE_HEADINGS, in_kilonewtons
from ..stage.interface import Findings
from ..statics.cuts.pictures import draw_influence_lines
from ..statics.cuts.records import PER_LOAD, CutForces
from .driver import Driver, TrafficPlan
from .lines import without_jumps
from .passages import passages, thinned
from .surfaces import Surfaces

MOST_PICTURES = 6
Lines = Mapping[str, tuple[Floats, Floats]]


def influence_lines(plan: TrafficPlan, roadway: Roadway, ordinates: Floats) -> Lines:
    """By lane and track: x (k,), and values (r, k) under a unit axle, from `ordinates` (r, points)."""
    found = {}
    for model, routes in plan.routes.items():
        for route in routes:
            if (name := f"{'track' if model.use == 'rail' else 'lane'} at y = {route.offset:g}") not in found:
                lines = [roadway.line(y, ordinates[:, roadway.corners]) for y in route.wheel_lines]
                xs = np.unique(np.concatenate([without_jumps(own) for own, _ in lines]))
                values = [[np.interp(xs, without_jumps(own), row, 0, 0) for row in rows] for own, rows in lines]
                found[name] = xs, np.mean(values, axis=0)
    return found


def line_columns(lines: Lines, headings: list[str]) -> dict[str, Any]:
    names = np.repeat(list(lines), [len(xs) for xs, _ in lines.values()])
    rows = np.hstack([np.vstack(own) for own in lines.values()])
    return {"line": names} | dict(zip(("x [mm]", *headings), rows, strict=True))


def forces_under_traffic(driver: Driver, cuts: Mapping[str, CutForces]) -> Findings:
    plan, roadway, results, tables, rows, pictures = driver.plan, driver.roadway, {}, {}, [], []
    for name, cut in cuts.items():
        ordinates = -roadway.ordinates(driver.analysis.influence, cut.functionals)[..., 0]
        panels = roadway.members >= 0  # only they have points of their own, and only they stand on beams
        ordinates[:, roadway.corners[panels]] += cut.standing_on(roadway)[..., 2][:, panels]
        lines, surfaces = influence_lines(plan, roadway, ordinates), Surfaces(roadway, ordinates, plan.step)
        tables[f"influence-ways-{name}"] = line_columns(lines, PER_LOAD)
        caption = f"Influence lines of cut {name}, for an axle in each lane and on each track."
        pictures.append(Picture(caption, partial(draw_influence_lines, lines=lines, focus=cut.about[0])))
        result = results[name] = {"range": {}, "max": {}, "min": {}}
        for model, routes in plan.routes.items():
            found = passages(surfaces, routes)
            extremes = np.array([surfaces.extremes(own.route, own.effects, ordinates) for own in found])
            values = np.ptp(extremes, axis=1).max(axis=0), extremes[:, 1].max(axis=0), extremes[:, 0].min(axis=0)
            for key, own in zip(result, values, strict=True):
                result[key][model.name] = dict(zip(COMPONENTS, own, strict=True))
            rows.append((name, model.name, *in_kilonewtons(values[0])))
            histories = np.concatenate([own.effects[:, :: own.route.heading] for own in found])
            kept = thinned(histories)
            headings = [f"{own.route.label} {column}" for own in found for column in FORCE_COLUMNS]
            tables[f"forces-{name}-{model.name}"] = {"front axle x [mm]": np.sort(found[0].positions)[kept]} | dict(
                zip(headings, histories[:, kept], strict=True)
            )
    blocks = [
        Text("Unfactored, and the largest of any single passage."),
        Grid(("Cut", "Load model", *FORCE_HEADINGS), rows),
    ]
    chapters = [Chapter("Ranges of section forces under traffic", [*blocks, *pictures[:MOST_PICTURES]])] if cuts else []
    return Findings({"cuts": results} if cuts else {}, tables=tables, chapters=chapters)
