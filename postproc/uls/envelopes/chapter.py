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
    text = Text(
        "Each row is the combination that gives the largest or the least value of one effect. It becomes a load case "
        f"of its own. The file envelope-{name}.csv has the other effects that act together with it."
    )
    return Chapter(f"Envelope: {name}", [text, Grid(("Case", "Value", "Unit", "Row of factors", "Combination"), rows)])
