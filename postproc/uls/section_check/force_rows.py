"""Rows of section forces along a girder: typed in, from another program's table, or from the model's cuts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ....core.arrays import Floats
from ...statics.cuts.records import CutForces

# The positions of the section forces in a row.
N, VY, VZ, MX, MY, MZ = range(6)


@dataclass(frozen=True, eq=False)
class ForceRows:
    """Section forces, with one row for each station and case.

    Attributes:
        stations: In mm along the girder, (rows,).
        cases: The name of each row's case.
        forces: N, Vy, Vz, Mx, My and Mz about the gross centroid, in N and N mm and in our signs (rows, 6).
    """

    stations: Floats
    cases: Sequence[str]
    forces: Floats


@dataclass(frozen=True)
class FromCuts:
    """The cuts and the cases whose forces are to be taken, once the model is solved."""

    cuts: tuple[str, ...]
    cases: tuple[str, ...]
    left_out_cases: tuple[str, ...] = ()  # those in no combination or envelope

    def rows(self, solved_cuts: Mapping[str, CutForces]) -> ForceRows:
        """One row for each cut and case."""
        stations = []
        cases = []
        forces = []
        for name in self.cuts:
            cut = solved_cuts[name]
            for case in self.cases:
                stations.append(cut.position)
                cases.append(case)
                forces.append(cut.about_centroid(case))
        return ForceRows(np.array(stations), cases, np.array(forces))


ForceSource: TypeAlias = ForceRows | FromCuts
