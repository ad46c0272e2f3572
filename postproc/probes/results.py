"""A probe's entry in results.json, and the columns of an edge's CSV files."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import Reading, displacement_at
from .records import place_entry
from .static_stresses import MeasuredProbe


def probe_entry(probe: MeasuredProbe, analysis: Analysis) -> dict[str, Any]:
    """The entry `probes.NAME`. Its `range` is empty until the traffic fills it in."""
    mesh = analysis.mesh
    readings = probe.gauge.readings
    first_reading = probe.shown_readings[0]
    return {
        "kind": probe.target.probe.kind,
        "at": first_reading.point,
        "direction": first_reading.direction,
        "face": first_reading.face,
        "singular": bool(probe.gauge.singular),
        "sides": [_side_entry(probe, side, mesh) for side in probe.listed_sides],
        "stress": {case: probe.governing_stress(case) for case in probe.stresses_by_case},
        "where": {case: place_entry(readings[side]) for case, side in probe.governing_side_by_case.items()},
        "displacement": {
            case: displacement_at(mesh, first_reading, displacements)
            for case, displacements in analysis.displacements.items()
        },
        "range": {},
        **probe.measurement.results,
    }


def _side_entry(probe: MeasuredProbe, side: int, mesh: Mesh) -> dict[str, Any]:
    reading = probe.gauge.readings[side]
    if reading.member:
        read_on = {"member": reading.member, "towards": reading.side}
    else:
        part = mesh.parts[mesh.part[reading.elements[0]]]
        read_on = {
            "plate": part.name,
            "thickness": part.thickness,
            "towards": reading.side,
            "element_size": element_size(mesh, reading),
        }
    stress_by_case = {case: stresses[side] for case, stresses in probe.stresses_by_case.items()}
    return {**read_on, **place_entry(reading), "stress": stress_by_case}


def element_size(mesh: Mesh, reading: Reading) -> float:
    """The side in mm of a square that has the mean area of a reading's elements."""
    return float(np.sqrt(mesh.areas[list(reading.elements)].mean()))


def edge_columns(gauge: Gauge) -> dict[str, Floats]:
    """The columns that say where each reading along a free edge lies, by their headings."""
    assert gauge.stations is not None
    x, y, z = np.transpose([reading.point for reading in gauge.readings])
    faces = np.array([reading.face for reading in gauge.readings])
    return {"face": faces, "along [mm]": gauge.stations, "x [mm]": x, "y [mm]": y, "z [mm]": z}
