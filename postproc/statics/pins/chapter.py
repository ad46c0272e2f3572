"""The report's chapter on pins."""

from collections.abc import Sequence

import numpy as np

from ....solvers.problem.placing import PlacedLoad
from ...stage.blocks import Chapter, Grid, Text
from ...stage.numbers import POINT_HEADINGS, point_cells


def chapter(loads: Sequence[PlacedLoad]) -> Chapter:
    """A table with a row for each of the loads that acts through a pin."""
    rows = []
    for placed in loads:
        if pin := placed.pin:
            mean_pressure = float(np.linalg.norm(pin.bearing)) / (2 * pin.radius * pin.thickness)
            centre = point_cells(pin.centre)
            force = (pin.force / 1000).round(1)
            rows.append((placed.load.case, *centre, *force, placed.load.contact, mean_pressure, pin.pressure))
    text = (
        "The pressure of each pin on its hole is a half ellipse, as in Hertz's theory. The study gives the arc of "
        "contact, which is not computed."
    )
    headings = (
        "Case",
        *POINT_HEADINGS,
        "Fx, kN",
        "Fy, kN",
        "Fz, kN",
        "Contact, degrees",
        "F / (d t), MPa",
        "Peak pressure, MPa",
    )
    return Chapter("Pins", [Text(text), Grid(headings, rows)])
