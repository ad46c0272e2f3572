"""The report's chapter on pins."""

from collections.abc import Sequence

import numpy as np

from ....core.arrays import point_as_text
from ....solvers.problem.placing import PlacedLoad
from ...stage.blocks import Chapter, Grid, Text


def chapter(loads: Sequence[PlacedLoad]) -> Chapter:
    """A table with a row for each of the loads that acts through a pin."""
    rows = []
    for placed in loads:
        if pin := placed.pin:
            mean_pressure = float(np.linalg.norm(pin.bearing)) / (2 * pin.radius * pin.thickness)
            centre = point_as_text(pin.centre.round(1))
            force = point_as_text((pin.force / 1000).round(1))
            rows.append((placed.load.case, centre, force, placed.load.contact, mean_pressure, pin.pressure))
    text = "Each pin presses on its hole with Hertz's half ellipse, over an arc of contact that is given, not computed."
    headings = ("Case", "Pin at, mm", "Force, kN", "Contact, degrees", "F / (d t), MPa", "Peak pressure, MPa")
    return Chapter("Pins", [Text(text), Grid(headings, rows)])
