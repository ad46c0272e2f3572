"""The report's chapter on girder ends."""

from collections.abc import Iterator, Sequence

from ....core.arrays import point_as_text
from ....geometry.structure import COMPONENTS
from ...stage.blocks import Chapter, Grid, Text
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from .forces import EndForces


def chapter(ends: Sequence[EndForces]) -> Chapter:
    """How each end is tied, and its applied, found and expected forces."""
    rows = [row for end in ends for case in end.displacements for row in _rows(end, case)]
    return Chapter("Girder ends", [*map(_description, ends), Grid(("End", "Case", "", *FORCE_HEADINGS), rows)])


def _description(end: EndForces) -> Text:
    table = end.table
    reversed_signs = f", with the sign of {', '.join(table.flip)} reversed" if table.flip else ""
    return Text(
        f"End '{table.name}' is tied by a {table.coupling} coupling to its centroid at {point_as_text(end.centroid)}. "
        f"Its axes are {table.axes}-handed{reversed_signs}."
    )


def _rows(end: EndForces, case: str) -> Iterator[tuple[str | float, ...]]:
    table = end.table
    if case in table.forces:
        yield (table.name, case, "applied", *in_kilonewtons(table.forces[case].values()))
    if case not in end.reactions:
        return
    yield (table.name, case, "reaction", *in_kilonewtons(end.reactions[case]))
    if case not in table.expected:
        return
    given = end.expected(case)
    expected = table.expected[case].values()
    for label, forces in (("expected", expected), ("difference", end.reactions[case] - expected)):
        cells = [value if name in given else "" for name, value in zip(COMPONENTS, in_kilonewtons(forces), strict=True)]
        yield ("", "", label, *cells)
