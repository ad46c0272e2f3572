"""`[[probe]]`: stresses at points, at hot spots and along free edges."""

from functools import partial
from typing import Annotated, Any

import numpy as np

from ...core.arrays import first_largest, spell
from ...core.errors import within
from ...core.table import NamedOnce
from ...geometry import Mesh
from ...geometry.slips import in_metres
from ..stage.blocks import Block, Chapter, Grid, Picture
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..stress.gauge import Gauge, Gauges
from ..stress.readings import Reading, displacement_at
from .fibres import FibreTarget
from .kinds import locate_probe
from .pictures import draw_close_ups
from .records import unless_singular, where
from .summary import summary
from .tables import Probe, Target, Targets


class Probes:
    """Stress at named points, at weld toes and along free edges."""

    table = Annotated[tuple[Probe, ...], NamedOnce]
    after = ()

    def plan(self, table: tuple[Probe, ...], setup: Setup) -> Plan:
        targets = []
        for given in table:
            with within(given.name):
                targets.append(locate_probe(given, setup.structure))
        refinements = tuple(item for target in targets for item in target.refinements)
        warnings = tuple(f"probe '{target.probe.name}' {text}" for target in targets for text in target.warnings)
        for own in (own for own in table if isinstance(own.at, tuple) and own.at[0]):
            warnings += tuple(f"probe '{own.name}' {text}" for text in in_metres("at", own.at, setup.structure))
        return Plan(
            Targets(targets),
            refinements,
            warnings,
            marks=tuple(own.mark for own in targets if isinstance(own, FibreTarget)),
        )

    def run(self, data: tuple[Target, ...], analysis: Analysis) -> Findings:
        mesh, cases = analysis.mesh, analysis.displacements
        gauges, results, tables, warnings, places, stresses, close_ups = [], {}, {}, [], [], [], {}
        own: list[Block] = []
        for target in data:
            name = target.probe.name
            with within(name):
                found = target.on_mesh(analysis)
            gauge = found.gauge
            gauges.append(gauge)
            tables |= found.tables
            own += found.blocks
            warnings += [f"probe '{name}' {text}" for text in found.warnings]
            values = {case: gauge.static(index, moved) for index, (case, moved) in enumerate(cases.items())}
            worst = {case: first_largest(abs(on_sides)) for case, on_sides in values.items()}
            # An edge has too many readings to list; it is shown by its peaks.
            listed = list(range(len(gauge.readings))) if gauge.stations is None else list(dict.fromkeys(worst.values()))
            first = gauge.readings[listed[0] if listed else _nearest(gauge, target)]
            close_ups |= {} if first.member else {name: first}
            result = results[name] = {
                "kind": target.probe.kind,
                "at": first.point,
                "direction": first.direction,
                "face": first.face,
                "singular": bool(gauge.singular),
                "sides": [
                    _side(mesh, gauge.readings[side]) | {"stress": {case: values[case][side] for case in values}}
                    for side in listed
                ],
                "stress": {case: values[case][side] for case, side in worst.items()},
                "where": {case: where(gauge.readings[side]) for case, side in worst.items()},
                "displacement": {case: displacement_at(mesh, first, moved) for case, moved in cases.items()},
                "range": {},
                **found.results,
            }
            for case, side in worst.items():
                stresses.append((name, case, unless_singular(gauge, result["stress"][case]), gauge.labels[side]))
                history = gauge.at_rest_and_under(list(cases).index(case), cases[case])
                warnings += [f"probe '{name}' {text}" for text in gauge.doubts_of(side, history)]
            sides = [_side(mesh, gauge.readings[side]) for side in listed or [_nearest(gauge, target)]]
            size = "" if first.member else max(own["element_size"] for own in sides)
            on = "; ".join(gauge.labels) if gauge.stations is None else f"{len(gauge.readings)} points of a free edge"
            places.append((name, spell(first.point), spell(first.direction), first.face, on, size))

        blocks = [
            Grid(("Probe", "At, mm", "Direction", "Face", "Read on", "Element size, mm"), places),
            Grid(("Probe", "Case", "Stress, MPa", "Read on"), stresses),
            *[
                Picture(
                    "The mesh in the plane of each probe. The arrow is the direction of the stress; heavy lines "
                    "are welds.",
                    partial(draw_close_ups, mesh=mesh, readings=close_ups),
                )
            ]
            * bool(close_ups),
            *own,
        ]
        chapters = [Chapter("Probes", blocks)] if gauges else []
        return Findings(
            {"probes": results},
            (),
            tuple(warnings),
            tables,
            data=Gauges(gauges),
            summaries=[summary(analysis.study_cases)],
            chapters=chapters,
        )


def _nearest(gauge: Gauge, target: Target) -> int:
    points = np.array([reading.point for reading in gauge.readings])
    return int(np.linalg.norm(points - next(iter(target.spots)), axis=1).argmin())


def _side(mesh: Mesh, reading: Reading) -> dict[str, Any]:
    if reading.member:
        return {"member": reading.member, "towards": reading.side} | where(reading)
    elements = list(reading.elements)
    part = mesh.parts[mesh.part[elements[0]]]
    size = float(np.sqrt(mesh.areas[elements].mean()))
    return {"plate": part.name, "thickness": part.thickness, "towards": reading.side, "element_size": size} | where(
        reading
    )
