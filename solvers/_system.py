"""What every solver is given and what it gives back."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

from ..core._arrays import Bools, Floats, Ints, Sparse
from ..core._progress import Progress
from ..geometry import Mesh


@dataclass(frozen=True, eq=False)
class System:
    """A mesh on its supports. Degree of freedom 6 * node + i is ux, uy, uz, rx, ry, rz for i from 0 to 5."""

    mesh: Mesh
    fixed: Bools  # (nodes, 6)
    springs: Floats  # (nodes, 6), N/mm and N mm/rad


@dataclass(frozen=True, eq=False)
class Response:
    """To k load cases. Reactions are the forces of supports and springs on the structure."""

    displacements: Floats  # (k, nodes, 6), mm and rad
    reactions: Floats  # (k, nodes, 6), N and N mm


class Factorised(Protocol):
    """A system that is ready for any number of right-hand sides."""

    @property
    def description(self) -> str:
        """The element and the equation solver in use, for the report."""
        ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    @property
    def timings(self) -> Mapping[str, float]:
        """Seconds so far under 'assemble', 'factorise' and 'solve'."""
        ...

    def static(self, loads: Floats) -> Response:
        """For nodal loads (k, nodes, 6)."""
        ...

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """(r, len(dofs)): the value of each functional (r, 6 * nodes) under a unit load on each of `dofs`."""
        ...


class Solver(Protocol):
    """A solver plug-in: the `Table` of `[solver]`, less its `kind`, with this method."""

    def factorise(self, system: System, progress: Progress) -> AbstractContextManager[Factorised]: ...
