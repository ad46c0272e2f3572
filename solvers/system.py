"""What every solver is given and what it gives back."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import sparse

from ..core.arrays import Bools, Floats, Ints, Sparse
from ..core.progress import Progress
from ..geometry import Mesh
from ..geometry.beams import NO_MEMBERS, Members
from ..geometry.plates.points import pieces_of


def node_dofs(nodes: Ints) -> Ints:
    """The degrees of freedom (..., 6k) of nodes (..., k)."""
    return (6 * nodes[..., None] + np.arange(6)).reshape(*nodes.shape[:-1], 6 * nodes.shape[-1])


@dataclass(frozen=True, eq=False)
class Tie:
    """`nodes` move rigidly with `node`; or else `node` follows their weighted mean motion, and leaves them free."""

    node: int
    nodes: Ints  # (k,)
    rigid: bool
    weights: Floats  # (k,), of their translations
    inertias: Floats  # (k,), of their rotations
    key: str  # in the study


@dataclass(frozen=True, eq=False)
class System:
    """A mesh on its supports, with any beams and links.

    Degree of freedom 6 * node + i is ux, uy, uz, rx, ry, rz for i from 0 to 5.
    """

    mesh: Mesh
    fixed: Bools  # (nodes, 6)
    springs: Floats  # (nodes, 6), N/mm and N mm/rad
    members: Members = NO_MEMBERS
    ties: tuple[Tie, ...] = ()

    def beam_stiffness(self) -> Sparse:
        """The stiffness (6 * nodes, 6 * nodes) of all beams in global axes, in N and mm, to add to the shells'.

        It includes their offsets and releases, and the geometric stiffness of a whole bridge's dead load.
        """
        from .assembly import stiffness_matrix

        beams_alone = System(Mesh.bare(self.mesh.nodes), self.fixed, np.zeros(self.springs.shape), self.members)
        return sparse.csr_array(stiffness_matrix(beams_alone))

    def link_matrix(self) -> Sparse:
        """T (6 * nodes, 6 * nodes), such that the displacements u = T q obey all links and girder ends for any q.

        The columns of the degrees of freedom that follow others are zero. With no links it is the identity.
        """
        from .constraints.ties import reduction_of

        reduction = reduction_of(self)
        return reduction.matrix if reduction else sparse.eye_array(self.fixed.size, format="csr")

    @cached_property
    def pieces(self) -> Ints:
        """For each node, the number of the connected piece that holds it."""
        tied = [np.column_stack([tie.nodes, np.full(len(tie.nodes), tie.node)]) for tie in self.ties]
        return pieces_of(len(self.mesh.nodes), *np.concatenate([self.mesh.edges.nodes, self.members.nodes, *tied]).T)

    def names(self, nodes: Bools) -> str:
        """The plates at some nodes, or else the beams, as words for a message."""
        if (elements := nodes[self.mesh.corners[:, 0]]).any():
            return self.mesh.names(elements)
        return f"beam '{self.members.beams[self.members.beam[nodes[self.members.nodes[:, 0]]][0]].name}'"


@dataclass(frozen=True, eq=False)
class Response:
    """To k load cases. Reactions are the forces of supports and springs on the structure."""

    displacements: Floats  # (k, nodes, 6), mm and rad
    reactions: Floats  # (k, nodes, 6), N and N mm

    @classmethod
    def to_no_case(cls, node_count: int) -> "Response":
        return cls(np.empty((0, node_count, 6)), np.empty((0, node_count, 6)))

    def combined(self, factors: Floats) -> "Response":
        """To combinations of the cases, with `factors` (combinations, k)."""
        return Response(np.tensordot(factors, self.displacements, 1), np.tensordot(factors, self.reactions, 1))

    def extended(self, added: "Response") -> "Response":
        """With more cases after these."""
        return Response(
            displacements=np.concatenate([self.displacements, added.displacements]),
            reactions=np.concatenate([self.reactions, added.reactions]),
        )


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
    """A solver plug-in: the `Table` of `[solver]`, less its `kind`, with this method.

    It is given shells, supports and springs. To be given more, it lists "beams" or "links" in an optional class
    attribute `supports`; a model that needs what it does not list is refused.
    """

    def factorise(self, system: System, progress: Progress) -> AbstractContextManager[Factorised]: ...
