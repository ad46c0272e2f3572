"""What `[traffic]` writes to results.json, to CSV files and to the model's fields."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ...core.arrays import Floats
from ...geometry.structure import COMPONENTS
from ..probes.records import place_entry
from ..probes.results import edge_columns
from ..stage.forces import FORCE_COLUMNS
from ..statics.cuts.records import PER_LOAD
from .driver import Driver
from .influence import points_in_space
from .passages import thinned
from .probe_ranges import GoverningPassage, ProbeUnderTraffic
from .section_forces import CutUnderTraffic
from .way_lines import WayLines, lines_along_ways

# The values of one CSV file, by heading.
_Columns: TypeAlias = dict[str, Any]
_POSITION_HEADING = "front axle x [mm]"


def probe_entry(probe: ProbeUnderTraffic) -> dict[str, Any]:
    """The keys that traffic adds to a probe in results.json. Each has a value for each load model."""
    return {
        "range": {worst.model.name: worst.stress_range for worst in probe.governing},
        "effective_range": {worst.model.name: worst.effective_range for worst in probe.governing},
        "governing": {worst.model.name: _passage_entry(worst) for worst in probe.governing},
    }


def _passage_entry(worst: GoverningPassage) -> dict[str, Any]:
    route = worst.passage.route
    return {
        "vehicle": route.vehicle.name,
        "offset": route.offset,
        "direction": route.direction,
        "side": worst.side,
        "max": worst.greatest,
        "min": worst.least,
        "max_at": worst.passage.positions[worst.history.argmax()],
        "min_at": worst.passage.positions[worst.history.argmin()],
        **place_entry(worst.crossings.gauge.readings[worst.side]),
    }


def cut_entry(cut: CutUnderTraffic) -> dict[str, Any]:
    """The keys that traffic adds to a cut in results.json. Each has six forces for each load model."""
    return {
        "range": {model: _by_component(forces.ranges) for model, forces in cut.by_model.items()},
        "max": {model: _by_component(forces.greatest) for model, forces in cut.by_model.items()},
        "min": {model: _by_component(forces.least) for model, forces in cut.by_model.items()},
    }


def _by_component(forces: Floats) -> dict[str, float]:
    return dict(zip(COMPONENTS, forces, strict=True))


def probe_tables(probe: ProbeUnderTraffic, driver: Driver) -> dict[str, _Columns]:
    """A probe's histories and influence surfaces, by the name of each CSV file."""
    name = probe.gauge.name
    tables = {f"history-{name}-{worst.model.name}": _history_columns(worst) for worst in probe.governing}
    if probe.is_edge:
        tables[f"edge-ranges-{name}"] = edge_columns(probe.gauge) | probe.range_curves()

    surfaces_by_heading = {f"side {side} [MPa/kN]": ordinates for side, ordinates in probe.surfaces.items()}
    if driver.analysis.skeleton and probe.surfaces:
        lines = lines_along_ways(driver.plan, driver.roadway, np.array(list(probe.surfaces.values())))
        tables[f"influence-ways-{name}"] = _line_columns(lines, list(surfaces_by_heading))
    x, y, z = points_in_space(driver.analysis, driver.roadway).T
    tables[f"influence-{name}"] = {"x [mm]": x, "y [mm]": y, "z [mm]": z, **surfaces_by_heading}
    return tables


def _history_columns(worst: GoverningPassage) -> _Columns:
    """Every passage of the load model, on the side that governs. One that heads to -x reads from the last row up."""
    passages = worst.crossings.passages
    histories = np.array(
        [worst.crossings.stresses(passage)[worst.side, :: passage.route.heading] for passage in passages]
    )
    kept = thinned(histories)
    columns = {_POSITION_HEADING: np.sort(passages[0].positions)[kept]}
    for passage, history in zip(passages, histories[:, kept].round(6), strict=True):
        columns[f"{passage.route.label} [MPa]"] = history
    return columns


def cut_tables(cut: CutUnderTraffic) -> dict[str, _Columns]:
    """A cut's influence lines and the histories of its forces, by the name of each CSV file."""
    tables = {f"influence-ways-{cut.name}": _line_columns(cut.lines, PER_LOAD)}
    for model, forces in cut.by_model.items():
        headings = [f"{route.label} {force}" for route in forces.routes for force in FORCE_COLUMNS]
        histories = dict(zip(headings, forces.histories, strict=True))
        tables[f"forces-{cut.name}-{model}"] = {_POSITION_HEADING: forces.positions, **histories}
    return tables


def _line_columns(lines_by_way: Mapping[str, WayLines], headings: Sequence[str]) -> _Columns:
    """The influence lines of one way below those of another. There is a heading for each row of the ordinates."""
    all_lines = lines_by_way.values()
    ordinates = np.hstack([lines.ordinates for lines in all_lines])
    return {
        "line": np.repeat(list(lines_by_way), [len(lines.xs) for lines in all_lines]),
        "x [mm]": np.concatenate([lines.xs for lines in all_lines]),
        **dict(zip(headings, ordinates, strict=True)),
    }


def influence_fields(probe: ProbeUnderTraffic, driver: Driver) -> dict[str, Floats]:
    """A probe's influence surfaces at the mesh's nodes (nodes,), in MPa per kN. They are NaN off the roadway."""
    nodes = driver.roadway.nodes
    node_count = len(driver.analysis.mesh.nodes)
    # A beam's node carries both edges of its deck, and gets their mean.
    point_counts = np.bincount(nodes, minlength=node_count)
    divisors = np.where(point_counts > 0, point_counts, np.nan)
    fields = {}
    for side, ordinates in probe.surfaces.items():
        sums = np.bincount(nodes, weights=ordinates, minlength=node_count)
        fields[f"influence.{probe.gauge.name}.{side}"] = sums / divisors
    return fields
