"""The records that the parts of the collapse stage hand to each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core import CodeSource
from ....core.arrays import Floats
from ....geometry import Structure
from ....geometry.regions import Region
from ....solvers.analyses.collapse import Ending, State
from ....solvers.analyses.steel import Steel
from .tables import CollapseTable


@dataclass(frozen=True)
class PlannedCollapse:
    """What the collapse stage has worked out before meshing.

    Attributes:
        table: The study's `[collapse]`. Its `case` is the name of one load case.
        structure: What the model has built.
        steels: The stress-strain law of each plate.
        straight_regions: One for each of the table's `straight`.
        required_factor: The load factor that the check asks for.
        sources: Where the values of the check come from.
    """

    table: CollapseTable
    structure: Structure
    steels: Sequence[Steel]
    straight_regions: Sequence[Region]
    required_factor: float
    sources: Sequence[CodeSource] = ()


class MissedMode(NamedTuple):
    """A buckling mode that the load path has passed without bending into it. Beyond it the path may be unstable."""

    number: int  # from 1
    factor: float


@dataclass(frozen=True, eq=False)
class CollapseRun:
    """A finished collapse analysis. The arrays over its steps begin with the unloaded state.

    Attributes:
        imperfection: (nodes, 3), in mm.
        factors: (steps,), the load factors.
        mean_displacements: (steps,), that of the loads by their work, in mm. It is scaled so that on the linear model
            it is the largest displacement.
        largest_displacements: (steps,), in mm.
        plastic_strains: (steps,), the largest of any element.
        iterations: (steps,), how many each step took.
        largest: The state at the largest load factor.
        last: The state at the last step.
        ending: Why the analysis stopped, as results.json has it.
        ending_in_words: The same as part of a sentence. It is meant for a run with no peak.
        missed_mode: The lowest, if there is one.
    """

    imperfection: Floats
    factors: Floats
    mean_displacements: Floats
    largest_displacements: Floats
    plastic_strains: Floats
    iterations: Floats
    largest: State
    last: State
    ending: Ending
    ending_in_words: str
    missed_mode: MissedMode | None

    @property
    def has_peak(self) -> bool:
        """Whether the load has fallen far enough for its largest value to be a peak."""
        return self.ending == "peak"

    @property
    def largest_imperfection(self) -> float:
        """In mm."""
        return float(np.linalg.norm(self.imperfection, axis=1).max())

    @property
    def most_yielded_element(self) -> int:
        """The element that has the largest plastic strain at the largest load factor."""
        return int(self.largest.plastic_strains.argmax())
