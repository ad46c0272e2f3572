"""The forces per length that an attached plate puts on its weld, from its elements' nodal forces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ....core import InputError
from ....core.arrays import Floats, Ints
from ....geometry import Mesh
from ....geometry.plates.lines import Run
from ....solvers.elements.batches import element_batches
from ....solvers.loads.forces import Loading

# Of a seam's length. A longer window would average away the moment in the plate's plane.
LONGEST_WINDOW = 0.25


@dataclass(frozen=True, eq=False)
class Seam:
    """An unbroken weld, with the attached plate's elements on one side of the base plate."""

    run: Run
    nodes: Ints  # (k + 1,)
    shares: Floats  # (k, 2): each side's part of the force on its two nodes, which it may share with another seam
    frames: Floats  # (k, 3, 3): into the attached plate, along the weld, and across that plate
    elements: Ints
    thickness: float
    angle: float  # between the plates, in degrees: the least along it

    def forces(self, mesh: Mesh, moved: Floats, loading: Loading) -> Floats:
        """(k, 4) on each side of an element: the pull, the shears along and across, and the moment. They are totals."""
        nodal = np.zeros((len(mesh.nodes), 6))
        for batch in element_batches(mesh, self.elements, limit=None):
            nodes = batch.nodes
            own = batch.formulation().stiffness() @ moved[nodes].reshape(len(nodes), -1, 1)
            np.subtract.at(nodal, nodes, own.reshape(*nodes.shape, 6))
        # Loads that stand on those elements reach the weld as well.
        loads = loading.forces
        near = np.flatnonzero(np.isin(loads.nodes, self.nodes))
        near = near[KDTree(mesh.centres[self.elements]).query(loads.sources[near])[0] < 1e-6]
        np.add.at(nodal, loads.nodes[near], loads.values[near])
        ends = np.column_stack([self.nodes[:-1], self.nodes[1:]])
        totals = np.einsum("ke,kei->ki", self.shares, nodal[ends])
        return np.column_stack(
            [np.einsum("kij,kj->ki", self.frames, totals[:, :3]), np.sum(self.frames[:, 1] * totals[:, 3:], axis=1)]
        )

    def averaged(self, totals: Floats, length: float) -> tuple[Floats, Floats]:
        """The middles (j, 3) of windows that start or end at a node, and the mean forces (j, 4) per length in each."""
        stations, sums = np.r_[0, np.cumsum(self.run.lengths)], np.pad(np.cumsum(totals, axis=0), ((1, 0), (0, 0)))
        length = min(length, stations[-1] * LONGEST_WINDOW)
        starts = np.unique(np.clip(np.r_[stations, stations - length], 0, stations[-1] - length).round(6))
        means = [
            (np.interp(starts + length, stations, own) - np.interp(starts, stations, own)) / length for own in sums.T
        ]
        return self.run.at(starts + length / 2), np.transpose(means)


def seams_between(mesh: Mesh, base: Sequence[int], attached: Sequence[int]) -> Iterator[Seam]:
    edges, on_base, on_top = mesh.edges, np.isin(mesh.part, base), np.isin(mesh.part, attached)
    on_base &= ~on_top
    edge, element = edges.elements.nonzero()
    under = np.full(len(edges.nodes), -1)
    under[edge[on_base[element]]] = element[on_base[element]]
    kept = on_top[element] & (under[edge] >= 0)
    edge, element = edge[kept], element[kept]
    if len(edge) and ((edges.elements @ on_base.astype(int))[edge] == 1).all() and (np.bincount(edge)[edge] > 1).all():
        raise InputError("names the plate that ends on the other first; give the base plate first", "weld")
    # A plate that passes through the base has a weld on each of its faces.
    heights = np.sum((mesh.centres[element] - mesh.nodes[edges.nodes[edge, 0]]) * mesh.normals[under[edge]], axis=1)
    for side in (1, -1):
        left = np.flatnonzero((heights >= 0) == (side > 0))
        sides = edges.nodes[edge[left]]
        around = np.bincount(sides.ravel(), np.linalg.norm(np.diff(mesh.nodes[sides], axis=1)[:, 0], axis=1).repeat(2))
        while len(left):
            segments = mesh.nodes[edges.nodes[edge[left]]]
            run = Run.through(segments, segments[0].mean(axis=0))
            own, left = left[run.taken], np.delete(left, run.taken)
            pairs, normals, below = edges.nodes[edge[own]], mesh.normals[element[own]], mesh.normals[under[edge[own]]]
            pairs = np.where(
                (mesh.nodes[pairs[:, 0]] == run.segments[:, 0]).all(axis=1)[:, None], pairs, pairs[:, ::-1]
            )
            inward = np.cross(normals, run.tangents)
            inward *= np.sign(np.sum(inward * (mesh.centres[element[own]] - run.segments[:, 0]), axis=1, keepdims=True))
            nodes = np.r_[pairs[:, 0], pairs[-1, 1]]
            touching = np.flatnonzero(on_top & np.isin(mesh.corners, nodes).any(axis=1))
            nearest = KDTree(run.segments.mean(axis=1)).query(mesh.centres[touching])[1]
            touching = touching[
                side * np.sum((mesh.centres[touching] - run.segments[nearest, 0]) * below[nearest], axis=1) >= 0
            ]
            frames = np.stack([inward, run.tangents, np.cross(inward, run.tangents)], axis=1)
            angle = float(np.degrees(np.arccos(np.clip(abs(np.sum(normals * below, axis=1)).max(), 0, 1))))
            yield Seam(
                run,
                nodes,
                run.lengths[:, None] / around[pairs],
                frames,
                touching,
                float(mesh.thickness[element[own]].min()),
                angle,
            )
