"""The influence surfaces of probes as plain arrays for a folder of results, and back again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, as_point
from ...core.validation import read_table
from ...geometry.roadway import Roadway
from ..stress.gauge import Gauge
from ..stress.readings import Reading
from .crossings import Influence
from .library import built_in
from .named_vehicles import NamedVehicles
from .probe_influence import NEWTONS_IN_A_KILONEWTON, ProbeInfluence
from .surfaces import Surfaces
from .tables import TrafficTable

_PANEL_CORNERS = 4
_ONLY_PART_WAS_STORED = (
    "the release that stored this folder kept only a part of the influence surfaces of a hot spot or a free edge, so a "
    "vehicle could give too small a range; run the study again"
)


@dataclass(frozen=True, eq=False)
class PackedSurfaces:
    """The surfaces of a run's probes, in a form that needs no code to be read.

    Attributes:
        index: All that is not an array, as JSON can hold it. Its key "probes" has an entry for each stored surface,
            and its key "missing" has the reason for each other probe.
        arrays: The roadway and the ordinates, by name.
    """

    index: Mapping[str, Any]
    arrays: Mapping[str, Any]

    def of_probe(self, name: str) -> ProbeInfluence:
        """The surface of one of the probes that are stored."""
        entry = self.index["probes"][name]
        arrays = self.arrays
        roadway = _roadway(arrays["roadway.points"], arrays["roadway.corners"], arrays["roadway.is_panel"])
        prefix = f"influence.{entry['number']}"
        gauge = replace(
            _gauge(name, arrays[f"{prefix}.points"], entry["labels"], entry["singular"]),
            compression=entry["compression"],
            tensors=entry["tensors"],
            doubts=tuple(entry["doubts"]),
        )
        surfaces = Surfaces(roadway, arrays[f"{prefix}.ordinates"], entry["step"])
        vehicles = read_table(NamedVehicles, self.index["vehicles"], "")
        return ProbeInfluence(Influence(gauge, surfaces, arrays[f"{prefix}.basis"]), vehicles, self.index["surfacing"])


def packed(
    influences: Mapping[str, Influence], reasons: Mapping[str, str], vehicles: NamedVehicles, surfacing: float
) -> PackedSurfaces:
    """Pack the surfaces of some probes, which all lie on one roadway. `reasons` says why each other probe has none."""
    entries = {}
    arrays = {}
    for number, (name, influence) in enumerate(influences.items()):
        gauge = influence.gauge
        roadway = influence.surfaces.roadway
        entries[name] = {
            "number": number,
            "labels": gauge.labels,
            "singular": gauge.singular,
            "compression": gauge.compression,
            "tensors": bool(gauge.tensors),
            "doubts": gauge.doubts,
            "step": influence.surfaces.step,
        }
        arrays["roadway.points"] = roadway.points
        arrays["roadway.corners"] = roadway.corners
        arrays["roadway.is_panel"] = roadway.members >= 0
        arrays[f"influence.{number}.points"] = np.array([reading.point for reading in gauge.readings], float)
        arrays[f"influence.{number}.basis"] = influence.basis
        arrays[f"influence.{number}.ordinates"] = influence.surfaces.ordinates
    index = {"probes": entries, "missing": dict(reasons), "surfacing": surfacing}
    if entries:
        index["vehicles"] = vehicles.model_dump(mode="json")
    return PackedSurfaces(index, arrays)


def surface_from_table(
    name: str, results: Mapping[str, Any], columns: Mapping[str, Floats], shell_corners: Ints
) -> ProbeInfluence:
    """A probe's surface from a folder that has only its file influence-PROBE.csv.

    Args:
        name: The name of the probe.
        results: What results.json holds.
        columns: The columns of that file. Its rows are the nodes of the roadway's shell elements in rising order, and
            then the four corners of the deck of each beam element.
        shell_corners: The outlines (elements, 4) of the roadway's shell elements, by those rows.
    """
    points = np.column_stack([columns["x [mm]"], columns["y [mm]"]])
    shell_point_count = shell_corners.max(initial=-1) + 1
    panel_corners = np.arange(shell_point_count, len(points)).reshape(-1, _PANEL_CORNERS)
    corners = np.concatenate([shell_corners, panel_corners])
    roadway = _roadway(points, corners, is_panel=np.arange(len(corners)) >= len(shell_corners))

    # A heading reads "side 0 [MPa/kN]".
    ordinates_by_side = {int(heading.split()[1]): columns[heading] for heading in columns if heading.startswith("side")}
    sides = tuple(sorted(ordinates_by_side))
    ordinates = np.array([ordinates_by_side[side] for side in sides]) / NEWTONS_IN_A_KILONEWTON

    entry = results["probes"][name]
    labels = [f"side {side}" for side in sides]
    singular = "a singular point" if entry["singular"] else ""
    gauge = _gauge(name, np.tile(entry["at"], (len(sides), 1)), labels, singular)
    # The share of the compression is not stored, so the effective range is the whole range.
    table = TrafficTable.model_construct()
    is_whole = entry["kind"] in ("point", "fibre")
    return ProbeInfluence(
        Influence(gauge, Surfaces(roadway, ordinates, table.step), np.eye(len(sides))),
        NamedVehicles.of(built_in(), table),
        surfacing=None,
        why_not_crossable="" if is_whole else _ONLY_PART_WAS_STORED,
        side_numbers=sides,
    )


def _roadway(points: Floats, corners: Ints, is_panel: Bools) -> Roadway:
    """A roadway that vehicles can cross, but that is not tied to the nodes and elements of a mesh."""
    numbers = np.arange(len(corners))
    return Roadway(
        elements=np.where(is_panel, -1, numbers),
        members=np.where(is_panel, numbers, -1),
        sources=np.full((len(corners), 3), np.nan),
        nodes=np.arange(len(points)),
        arms=np.zeros((len(points), 3)),
        points=points,
        corners=corners,
    )


def _gauge(name: str, points: Floats, labels: Sequence[str], singular: str) -> Gauge:
    """A gauge that knows the points (sides, 3) and the labels of its sides, but has no functionals."""
    unknown = as_point(np.full(3, np.nan))
    readings = [Reading(as_point(point), direction=unknown, face="mid", elements=(), side=unknown) for point in points]
    return Gauge(
        name=name,
        readings=tuple(readings),
        labels=tuple(labels),
        functionals=sparse.csr_array((0, 0)),
        offsets=np.empty((0, 0)),
        singular=singular,
    )
