"""What every solver is given and what it gives back."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

import numpy as np
from scipy import sparse

from ..core.arrays import Bools, Floats, Ints, Sparse
from ..core.progress import Progress
from ..geometry import Mesh
from ..geometry.beams import NO_MEMBERS, Members
from ..geometry.plates.points import connected_pieces
from .block_matrix import Contribution, block_matrix
from .constraints.ties import Tie, reduction_of
from .elements.beam import Beams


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
        contributions = []
        if len(self.members.nodes):
            beams = Beams.of(self.mesh, self.members)
            matrices = partial(beams.tangent_stiffness, self.members.tensions)
            contributions.append(Contribution(self.members.nodes, matrices))
        return sparse.csr_array(block_matrix(len(self.mesh.nodes), contributions))

    def link_matrix(self) -> Sparse:
        """T (6 * nodes, 6 * nodes), such that the displacements u = T q obey all links and girder ends for any q.

        The columns of the degrees of freedom that follow others are zero. With no links it is the identity.
        """
        reduction = reduction_of(self.ties, self.mesh.nodes, self.fixed)
        if reduction is None:
            return sparse.eye_array(self.fixed.size, format="csr")
        return reduction.matrix

    @cached_property
    def pieces(self) -> Ints:
        """For each node, the number of the connected piece that holds it. Shells, beams and links all connect."""
        joined_pairs = [self.mesh.edges.nodes, self.members.nodes]
        for tie in self.ties:
            joined_pairs.append(np.column_stack([tie.nodes, np.full(len(tie.nodes), tie.node)]))
        first, second = np.concatenate(joined_pairs).T
        return connected_pieces(len(self.mesh.nodes), first, second)

    def names(self, nodes: Bools) -> str:
        """The plates at the nodes that are marked (nodes,), or else the first beam there, as words for a message."""
        has_marked_node = nodes[self.mesh.corners[:, 0]]
        if has_marked_node.any():
            return self.mesh.names(has_marked_node)
        starts_at_marked_node = nodes[self.members.nodes[:, 0]]
        first_beam = self.members.beam[starts_at_marked_node][0]
        return f"beam '{self.members.beams[first_beam].name}'"


@dataclass(frozen=True, eq=False)
class Response:
    """A system's response to k load cases. Reactions are the forces of supports and springs on the structure."""

    displacements: Floats  # (k, nodes, 6), mm and rad
    reactions: Floats  # (k, nodes, 6), N and N mm

    @classmethod
    def to_no_case(cls, node_count: int) -> "Response":
        """An empty response, to which cases can be added."""
        return cls(np.empty((0, node_count, 6)), np.empty((0, node_count, 6)))

    def combined(self, factors: Floats) -> "Response":
        """The response to combinations of the cases, which have the `factors` (combinations, k)."""
        return Response(
            displacements=np.tensordot(factors, self.displacements, axes=1),
            reactions=np.tensordot(factors, self.reactions, axes=1),
        )

    def extended(self, added: "Response") -> "Response":
        """The response to these cases, and then to the `added` ones."""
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
    def warnings(self) -> tuple[str, ...]:
        """Sentences for the console and the head of the report."""
        ...

    @property
    def timings(self) -> Mapping[str, float]:
        """The seconds spent so far, under 'assemble', 'factorise' and 'solve'."""
        ...

    def static(self, loads: Floats) -> Response:
        """The response to k cases of nodal loads, (k, nodes, 6) in N and N mm."""
        ...

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The value of each functional (r, 6 * nodes) under a unit load on each of `dofs`, as (r, len(dofs))."""
        ...


class Solver(Protocol):
    """A solver plug-in: the `Table` of `[solver]`, less its `kind`, with this method.

    It is given shells, supports and springs. To be given more, it lists "beams" or "links" in an optional class
    attribute `supports`; a model that needs what it does not list is refused.
    """

    def factorise(self, system: System, progress: Progress) -> AbstractContextManager[Factorised]:
        """Make a system ready to be solved. Leaving the context frees whatever that took."""
        ...
