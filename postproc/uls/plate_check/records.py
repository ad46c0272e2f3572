"""The records that the parts of the plate check hand to each other."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ....core import Check, CodeSource, NotChecked
from ....core.arrays import Floats, Ints
from ...codes.eurocode.strengths import Basis
from .tables import PlateTable


@dataclass(frozen=True)
class PlannedPlateCheck:
    """What the plate check has worked out before meshing.

    Attributes:
        table: The study's `[plate_check]`.
        cases: The load cases to check.
        part_indices: The plates to check: those that the table picks, and that are of steel.
        basis: The partial factors and yield strengths.
        not_steel: The names of the plates that the table picks, and that are not of steel.
        load_sources: The sources of the traffic and the combination factors in the load cases.
        left_out_cases: The load cases that are missed, because they are in no combination or envelope.
    """

    table: PlateTable
    cases: tuple[str, ...]
    part_indices: Sequence[int]
    basis: Basis
    not_steel: Sequence[str]
    load_sources: Sequence[CodeSource]
    left_out_cases: Sequence[str]


@dataclass(frozen=True, eq=False)
class CheckedRow:
    """One plate in yield, or one panel in buckling, as a row of a table.

    Attributes:
        name: That of the plate or the panel.
        utilisation: Its largest, over all places and cases.
        case: The governing load case.
        point: (3,), the governing place, in mm.
        columns: The row's further values, by heading.
        make_check: Writes out the working. It is called for the worst rows, and for the report.
        elements: Those of the plate or the panel.
        is_too_coarse: Its mesh is too coarse for a pass to be trusted.
    """

    name: str
    utilisation: float
    case: str
    point: Floats
    columns: Mapping[str, str | float]
    make_check: Callable[[], Check]
    elements: Ints
    is_too_coarse: bool = False


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the yield check or the buckling check has given.

    Attributes:
        kind: "yield" or "buckling".
        utilisations: (elements,), the worst of all cases. It is NaN where nothing was checked.
        rows: One for each plate or panel, with the largest utilisation first.
        warnings: Doubts about the result.
        not_checked: What the check had to leave out.
    """

    kind: str
    utilisations: Floats
    rows: Sequence[CheckedRow]
    warnings: Sequence[str]
    not_checked: Sequence[NotChecked] = ()

    @property
    def failing_count(self) -> int:
        return sum(row.utilisation > 1 for row in self.rows)


def worst_first(rows: Sequence[CheckedRow]) -> list[CheckedRow]:
    """The rows by falling utilisation. Equal ones keep their order."""
    return sorted(rows, key=lambda row: -row.utilisation)
