"""What is reported of the pins that loads act through."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....core.arrays import spell
from ....solvers.problem.placing import PlacedLoad
from ...stage.blocks import Chapter, Grid, Text
from ...stage.interface import Analysis, Findings


def pin_findings(loads: Sequence[PlacedLoad]) -> Findings:
    results: dict[str, list[dict[str, Any]]] = {}
    rows = []
    for load, pin in ((item.load, item.pin) for item in loads if item.pin):
        results.setdefault(load.case, []).append(
            {"at": pin.centre, "force": pin.force, "contact": load.contact, "pressure": pin.pressure}
        )
        mean = float(np.linalg.norm(pin.bearing)) / (2 * pin.radius * pin.thickness)
        rows.append(
            (
                load.case,
                spell(pin.centre.round(1)),
                spell((pin.force / 1000).round(1)),
                load.contact,
                mean,
                pin.pressure,
            )
        )
    blocks = [
        Text(
            "Each pin presses on its hole with Hertz's half ellipse, over an arc of contact that is given, not "
            "computed."
        ),
        Grid(("Case", "Pin at, mm", "Force, kN", "Contact, degrees", "F / (d t), MPa", "Peak pressure, MPa"), rows),
    ]
    return Findings({"pins": results}, chapters=[Chapter("Pins", blocks)]) if rows else Findings()


class Pins:
    """The pressure under each pin that a load acts through."""

    after = ("reactions",)

    def run(self, analysis: Analysis) -> Findings:
        if not analysis.cases:
            return Findings()
        return pin_findings(analysis.model.placed.loads)
