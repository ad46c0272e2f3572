"""The report's chapter "Stress concentration factors"."""

from collections.abc import Sequence

from ..stage.blocks import Chapter, Grid, Text
from .factors import Ratio, SolvedScf

_TITLE_BY_KIND = {
    "shell_over_beam": "Shell stress over beam theory",
    "hot_spot": "Structural hot-spot stress over nominal stress",
    "edge_peak": "Peak stress on a free edge over nominal stress",
    "point": "Shell stress over nominal stress",
}


def scf_chapter(scfs: Sequence[SolvedScf]) -> Chapter:
    """A table with a row for each SCF under each load, and a note on what each SCF divides."""
    rows = []
    notes = []
    for scf in scfs:
        name = scf.planned.name
        rows += [_row(name, "stress", ratio) for ratio in scf.of_stresses]
        rows += [_row(name, "range", ratio) for ratio in scf.of_ranges]
        title = _TITLE_BY_KIND[scf.planned.kind]
        notes.append(Text(f"{name}. {title}: probe {scf.planned.probe} over {scf.nominal.description}."))
    grid = Grid(("SCF", "Under", "Probe, MPa", "Nominal, MPa", "Factor"), rows)
    return Chapter("Stress concentration factors", [grid, *notes], first=True)


def _row(name: str, quantity: str, ratio: Ratio) -> tuple[str | float, ...]:
    factor = "none" if ratio.factor is None else ratio.factor
    return (name, f"{ratio.load}, {quantity}", ratio.numerator, ratio.denominator, factor)
