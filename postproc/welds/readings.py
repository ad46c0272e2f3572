"""The stresses at all toes as two sparse steps: from displacements to elements, and from those to the toes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...core.arrays import Bools, Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.plates.outline import plane_axes
from ...solvers.dofs import node_dofs
from ...solvers.elements.batches import element_batches, most_points
from ..probes.free_edge import side_stresses
from ..probes.rules import RULES
from ..probes.toe_path import ToePath
from ..stress.recovery import fit_weights, turning
from .recognition import EDGE_ENDS, EDGES, Toes

RULE = RULES["iiw-a"]
_TOES_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Readings:
    """A toe has six rows: across, along and in shear on the mid-surface, and then what bending adds on the top face."""

    to_elements: Sparse  # (samples, dofs)
    to_toes: Sparse  # (6 * toes, samples)
    extrapolated: Bools

    @classmethod
    def of(cls, mesh: Mesh, toes: Toes) -> "Readings":
        paths = dict(_paths(mesh, toes))
        extrapolated = np.isin(np.arange(len(toes.element)), list(paths))
        parts, on_edge = [], np.isin(toes.kind, EDGES + EDGE_ENDS)
        for start in range(0, len(extrapolated), _TOES_AT_ONCE):
            rows = np.arange(start, min(start + _TOES_AT_ONCE, len(extrapolated)))
            fitted = rows[~extrapolated[rows] & ~on_edge[rows]]
            seeds = sparse.csr_array(
                (np.ones(len(fitted), bool), toes.element[fitted], np.arange(len(fitted) + 1)),
                (len(fitted), mesh.element_count),
            )
            found = [(np.full(len(own[0]), row), *own) for row in rows[extrapolated[rows]] for own in [paths[row]]]
            found.append((rows[:0], rows[:0], np.empty((0, most_points(mesh)))))
            if len(fitted):
                owner, element, weights = fit_weights(mesh, seeds, toes.points[fitted])
                found.append((fitted[owner], element, weights))
            toe, element, weights = map(np.concatenate, zip(*found, strict=True))
            parts.append(_spread(mesh, toe - start, element, weights, toes.onward[toe], len(rows)))
        to_toes: Sparse = sparse.vstack(parts, format="csr")
        used, columns = np.unique(to_toes.indices, return_inverse=True)
        to_toes = sparse.csr_array((to_toes.data, columns, to_toes.indptr), (to_toes.shape[0], len(used)))
        samples = _samples(mesh, np.unique(used // _samples_per_element(mesh)))[used]
        sides = _along_edges(mesh, toes, np.flatnonzero(on_edge))
        return cls(
            sparse.vstack([samples, sides[0]], format="csr"),
            sparse.hstack([to_toes, sides[1]], format="csr"),
            extrapolated,
        )


def _along_edges(mesh: Mesh, toes: Toes, chosen: Ints) -> tuple[Sparse, Sparse]:
    """The two steps for toes on a free edge, which have no stress but that along it."""
    middle, top = (side_stresses(mesh, toes.nodes[chosen], toes.element[chosen], level) for level in (0.0, 1.0))
    rows = 6 * chosen + np.isin(toes.kind[chosen], EDGES)
    entries = np.ones(2 * len(rows)), (np.r_[rows, rows + 3], np.arange(2 * len(rows)))
    return sparse.vstack([middle, top - middle], format="csr"), sparse.csr_array(
        entries, (6 * len(toes.kind), 2 * len(rows))
    )


def _samples_per_element(mesh: Mesh) -> int:
    """Each integration point has three components on the mid-surface, and three from bending."""
    return 6 * most_points(mesh)


def _spread(mesh: Mesh, toe: Ints, element: Ints, weights: Floats, onward: Floats, count: int) -> Sparse:
    """From the samples of each element, by point, part and component, to the toes' rows."""
    width = _samples_per_element(mesh)
    turn = turning(plane_axes(mesh.normals[element]), onward)
    values = np.einsum("mp,ab,mij->maipbj", weights, np.eye(2), np.where(abs(turn) < 1e-12, 0, turn))
    values = values.reshape(-1, 6, width)
    pair, row, column = np.nonzero(values)
    where = 6 * toe[pair] + row, width * element[pair] + column
    return sparse.csr_array((values[pair, row, column], where), (6 * count, width * mesh.element_count))


def _samples(mesh: Mesh, elements: Ints) -> Sparse:
    """(samples of all elements, dofs), filled in for some."""
    width = _samples_per_element(mesh)
    rows, columns, values = [elements[:0]], [elements[:0]], [np.empty(0)]
    for batch in element_batches(mesh, elements):
        formulation = batch.formulation()
        own = np.stack([formulation.membrane_stresses(), formulation.bending_stresses()], axis=2)
        own = own.reshape(len(own), -1, own.shape[-1])
        # What is only rounding would double the work of every load position.
        element, sample, dof = np.nonzero(abs(own) > 1e-12 * abs(own).max(axis=2, keepdims=True))
        rows.append(width * batch.elements[element] + sample)
        columns.append(node_dofs(batch.nodes)[element, dof])
        values.append(own[element, sample, dof])
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    return sparse.csr_array(entries, (width * mesh.element_count, 6 * len(mesh.nodes)))


def _point_areas(mesh: Mesh, elements: Ints) -> Floats:
    """(elements, points), with zeros where an element has fewer points."""
    areas = np.zeros((len(elements), most_points(mesh)))
    for batch in element_batches(mesh, elements):
        areas[batch.positions, : batch.point_count] = batch.formulation().point_areas()
    return areas


def _paths(mesh: Mesh, toes: Toes) -> Iterator[tuple[int, tuple[Ints, Floats]]]:
    """For each toe whose mesh meets the hot-spot rule: its path's elements, and the weights of their points."""
    corners = mesh.nodes[mesh.corners[toes.element]]
    sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
    thickness, tree = mesh.thickness[toes.element], KDTree(mesh.centres)
    fine = (sides.max(axis=1) <= 1.02 * RULE.largest * thickness) & ~np.isin(toes.kind, EDGES + EDGE_ENDS)
    for row in np.flatnonzero(fine).tolist():
        element, root, onward = toes.element[row], toes.roots[row], toes.onward[row]
        distances, near = RULE.distances(thickness[row]), np.sort(tree.query_ball_point(root, 2.5 * thickness[row]))
        axes = np.array([onward, np.cross(mesh.normals[element], onward)])
        path = ToePath.among(mesh, near[mesh.part[near] == mesh.part[element]], root, axes, distances)
        reach = ((mesh.nodes[mesh.corners[path.elements]] - root) @ onward).max(initial=0)
        whole = connected_components(mesh.neighbours[path.elements][:, path.elements], directed=False)[0] == 1
        if whole and path.regular and path.size <= 1.02 * RULE.largest * thickness[row] and reach >= distances[-1]:
            areas = _point_areas(mesh, path.elements)
            yield row, (path.elements, (RULE.weights @ path.weights / areas.sum(axis=1))[:, None] * areas)
