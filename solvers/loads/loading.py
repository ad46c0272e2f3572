"""A load case as forces at the nodes of a mesh, and the sum of several such cases."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Floats, Ints
from ...geometry import Mesh


@dataclass(frozen=True, eq=False)
class Spread:
    """Amounts at the nodes of a mesh, such as forces or areas. A node may have more than one entry.

    Attributes:
        nodes: The node of each entry, (entries,).
        values: (entries, components). A load has six components: three forces in N, then three moments in N mm.
        sources: The middle of the element or the edge that each entry comes from, (entries, 3) in mm. A section cut
            uses it to tell which loads stand on its own elements.
    """

    nodes: Ints
    values: Floats
    sources: Floats

    def times(self, factors: Floats | float) -> "Spread":
        """A copy whose values are multiplied by one factor, or by one factor for each component."""
        return Spread(self.nodes, self.values * factors, self.sources)

    def total(self, nodes: int) -> Floats:
        """The sum of the entries at each node, (nodes, components). `nodes` is the number of nodes in the mesh."""
        sums = [np.bincount(self.nodes, weights=component, minlength=nodes) for component in self.values.T]
        return np.column_stack(sums).astype(float)


def joined(spreads: Sequence[Spread], component_count: int = 6) -> Spread:
    """One spread that has the entries of all of them. It is empty if there are none."""
    empty = Spread(np.empty(0, int), np.empty((0, component_count)), np.empty((0, 3)))
    spreads = [empty, *spreads]
    return Spread(
        nodes=np.concatenate([spread.nodes for spread in spreads]),
        values=np.concatenate([spread.values for spread in spreads]),
        sources=np.concatenate([spread.sources for spread in spreads]),
    )


def with_zero_moments(forces: Floats) -> Floats:
    """The six components (k, 6) of loads that are only forces (k, 3)."""
    return np.pad(forces, ((0, 0), (0, 3)))


@dataclass(frozen=True, eq=False)
class Loading:
    """The nodal forces and moments of one load case, with the free thermal strains that some of them stand for.

    Attributes:
        forces: In N and N mm, in global axes.
        strains: The free strains at the corners of the shell elements, in the shape of `mesh.corners`, or 0.
        beam_strains: The free strains of the beam elements, (beam elements,), or 0.
        dead: The factor with which the case holds the dead-load state of a whole bridge.
        point_load_nodes: The nodes of shells that `at_nodes` has loaded, while it left all their neighbours unloaded.
    """

    forces: Spread
    strains: Floats | float = 0.0
    beam_strains: Floats | float = 0.0
    dead: float = 0.0
    point_load_nodes: Sequence[int] = ()

    @classmethod
    def at_nodes(cls, mesh: Mesh, forces: Floats) -> "Loading":
        """A load case from forces in N and moments in N mm at every node, (nodes, 6), in global axes."""
        forces = np.asarray(forces, dtype=float)
        if forces.shape != (len(mesh.nodes), 6) or not np.isfinite(forces).all():
            raise AnalysisError(f"nodal forces must be finite, with the shape ({len(mesh.nodes)}, 6)")
        is_loaded = np.count_nonzero(forces, axis=1) > 0
        loaded_nodes = np.flatnonzero(is_loaded)
        spread = Spread(loaded_nodes, forces[loaded_nodes], mesh.nodes[loaded_nodes])

        edges = mesh.edges.nodes
        loaded_edges = edges[is_loaded[edges].all(axis=1)]
        point_load_nodes = np.setdiff1d(np.flatnonzero(is_loaded & mesh.is_used), loaded_edges)
        return cls(spread, point_load_nodes=point_load_nodes.tolist())


def superposed(loadings: Sequence[Loading], factors: Sequence[float] | None = None) -> Loading:
    """The sum of some loadings, each times its factor. If no factors are given, each is 1."""
    factors = factors or [1.0] * len(loadings)
    terms = list(zip(loadings, factors, strict=True))
    return Loading(
        forces=joined([loading.forces.times(factor) for loading, factor in terms]),
        strains=sum(factor * loading.strains for loading, factor in terms),
        beam_strains=sum(factor * loading.beam_strains for loading, factor in terms),
        dead=sum(factor * loading.dead for loading, factor in terms),
    )
