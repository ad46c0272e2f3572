"""An envelope's chapter of the report."""

from collections.abc import Sequence

from ...stage.blocks import Chapter, Grid, Text
from .extremes import Extreme


def envelope_chapter(name: str, extremes: Sequence[Extreme]) -> Chapter:
    """A table of each extreme, with the row and the factored loads that give it."""
    rows = []
    for extreme in extremes:
        shown_value = round(extreme.value / extreme.effect.scale, 6)
        rows.append((extreme.case, shown_value, extreme.effect.unit, extreme.row, extreme.made_of))
    text = Text("Each of these is a load case: its concurrent effects are listed with the probes and cuts.")
    return Chapter(f"Envelope: {name}", [text, Grid(("Case", "Value", "", "Row", "Made of"), rows)])
