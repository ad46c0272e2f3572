"""The stresses at all toes, as two sparse steps: from the displacements to samples, and from those to the toes.

A sample is one stress at one integration point of an element, or the stress along one side of an element.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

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
from ..stress.patch_fit import fit_weights
from ..stress.recovery import stress_transformations
from .toes import ACROSS, ALONG, EDGE_ENDS, FREE_EDGES, Toes

# A toe has three rows for the membrane stress and three for bending. An integration point has as many samples.
ROWS_PER_TOE = 6
_FIRST_BENDING_ROW = 3

_HOT_SPOT_RULE = RULES["iiw-a"]
# In plate thicknesses: the largest element that the rule allows, with a tolerance of 2 %.
_LARGEST_ELEMENT = 1.02 * _HOT_SPOT_RULE.largest_element
# In plate thicknesses: a hot spot's path is looked for among the elements whose centres are this near to the weld.
_SEARCH_RADIUS = 2.5
# The toes are taken in groups of this size, to bound the memory.
_TOES_AT_ONCE = 2048
# A weight that is this much smaller than the largest is only rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Readings:
    """The stresses in MPa at the toes are `to_toes @ to_samples @ displacements`.

    A toe has six rows. The first three are the stresses across the weld, along it and in shear, on the mid-surface.
    The other three are what bending adds to these on the top face.

    Attributes:
        to_samples: (samples, dofs).
        to_toes: (6 * toes, samples).
        is_extrapolated: (toes,), true where the mesh is fine enough for a hot-spot stress, so that this is read.
    """

    to_samples: Sparse
    to_toes: Sparse
    is_extrapolated: Bools

    @property
    def row_count(self) -> int:
        """Six for each toe."""
        return self.to_toes.shape[0]


class _TwoSteps(NamedTuple):
    """The matrices of `Readings` for one kind of sample."""

    to_samples: Sparse
    to_toes: Sparse


class _Weights(NamedTuple):
    """Pairs of a toe (pairs,) and an element that it reads (pairs,), with the weights (pairs, integration points)."""

    toes: Ints
    elements: Ints
    weights: Floats


def readings_of(mesh: Mesh, toes: Toes) -> Readings:
    """Read each toe as a probe would.

    A toe on a free edge has the stress along its element's side. A toe on a weld has a hot-spot stress if the mesh is
    fine enough. Otherwise its stress is fitted to those of the elements around it.
    """
    is_on_edge = np.isin(toes.kind, FREE_EDGES + EDGE_ENDS)
    hot_spot_by_toe = _hot_spot_weights_by_toe(mesh, toes, ~is_on_edge)
    is_extrapolated = np.isin(np.arange(toes.count), list(hot_spot_by_toe))
    on_welds = _steps_on_welds(mesh, toes, hot_spot_by_toe, is_fitted=~is_extrapolated & ~is_on_edge)
    on_edges = _steps_on_edges(mesh, toes, np.flatnonzero(is_on_edge))
    return Readings(
        to_samples=sparse.vstack([on_welds.to_samples, on_edges.to_samples], format="csr"),
        to_toes=sparse.hstack([on_welds.to_toes, on_edges.to_toes], format="csr"),
        is_extrapolated=is_extrapolated,
    )


def _steps_on_edges(mesh: Mesh, toes: Toes, edge_toes: Ints) -> _TwoSteps:
    """A free edge has no stress but that along it. At the edge's end, that stress acts across the toe."""
    nodes = toes.nodes[edge_toes]
    elements = toes.element[edge_toes]
    membrane = side_stresses(mesh, nodes, elements, 0.0)
    on_top_face = side_stresses(mesh, nodes, elements, 1.0)
    to_samples = sparse.vstack([membrane, on_top_face - membrane], format="csr")

    components = np.where(np.isin(toes.kind[edge_toes], FREE_EDGES), ALONG, ACROSS)
    membrane_rows = ROWS_PER_TOE * edge_toes + components
    rows = np.concatenate([membrane_rows, membrane_rows + _FIRST_BENDING_ROW])
    entries = (np.ones(len(rows)), (rows, np.arange(len(rows))))
    to_toes = sparse.csr_array(entries, shape=(ROWS_PER_TOE * toes.count, len(rows)))
    return _TwoSteps(to_samples, to_toes)


def _steps_on_welds(mesh: Mesh, toes: Toes, hot_spot_by_toe: Mapping[int, _Weights], is_fitted: Bools) -> _TwoSteps:
    matrices = []
    for first_toe in range(0, toes.count, _TOES_AT_ONCE):
        group = np.arange(first_toe, min(first_toe + _TOES_AT_ONCE, toes.count))
        weights = [hot_spot_by_toe[toe] for toe in group.tolist() if toe in hot_spot_by_toe]
        weights.append(_fitted_weights(mesh, toes, group[is_fitted[group]]))
        matrices.append(_samples_to_toes(mesh, toes, group, _joined(weights)))
    from_all_samples: Sparse = sparse.vstack(matrices, format="csr")

    # Only the samples that some toe reads are kept.
    used_samples, columns = np.unique(from_all_samples.indices, return_inverse=True)
    entries = (from_all_samples.data, columns, from_all_samples.indptr)
    to_toes = sparse.csr_array(entries, shape=(from_all_samples.shape[0], len(used_samples)))
    used_elements = np.unique(used_samples // _samples_per_element(mesh))
    to_samples = _displacements_to_samples(mesh, used_elements)[used_samples]
    return _TwoSteps(to_samples, to_toes)


def _joined(parts: Sequence[_Weights]) -> _Weights:
    return _Weights(
        toes=np.concatenate([part.toes for part in parts]),
        elements=np.concatenate([part.elements for part in parts]),
        weights=np.concatenate([part.weights for part in parts]),
    )


def _samples_per_element(mesh: Mesh) -> int:
    """They are in the order of the integration points. Each point has xx, yy and xy of membrane, then of bending."""
    return ROWS_PER_TOE * most_points(mesh)


def _samples_to_toes(mesh: Mesh, toes: Toes, group: Ints, pairs: _Weights) -> Sparse:
    """(6 * toes of the group, samples of all elements), for a group of toes whose numbers follow each other."""
    sample_count = _samples_per_element(mesh)
    transformations = stress_transformations(plane_axes(mesh.normals[pairs.elements]), toes.inward[pairs.toes])
    transformations = np.where(abs(transformations) < _ROUNDING, 0, transformations)
    # m is the pair and p the integration point. a and b are membrane or bending, which do not mix.
    # i is the component in the toe's axes, and j is that in the element's axes.
    factors = np.einsum("mp,ab,mij->maipbj", pairs.weights, np.eye(2), transformations)
    factors = factors.reshape(-1, ROWS_PER_TOE, sample_count)

    pair, row, sample = np.nonzero(factors)
    rows = ROWS_PER_TOE * (pairs.toes[pair] - group[0]) + row
    columns = sample_count * pairs.elements[pair] + sample
    shape = (ROWS_PER_TOE * len(group), sample_count * mesh.element_count)
    return sparse.csr_array((factors[pair, row, sample], (rows, columns)), shape=shape)


def _displacements_to_samples(mesh: Mesh, elements: Ints) -> Sparse:
    """(samples of all elements, dofs). Only the rows of the given elements are filled in."""
    sample_count = _samples_per_element(mesh)
    rows = [np.empty(0, elements.dtype)]
    columns = [np.empty(0, elements.dtype)]
    values = [np.empty(0)]
    for batch in element_batches(mesh, elements):
        formulation = batch.formulation()
        by_point = np.stack([formulation.membrane_stresses(), formulation.bending_stresses()], axis=2)
        # This is (elements, samples, dofs of an element).
        functionals = by_point.reshape(len(by_point), -1, by_point.shape[-1])
        # Weights that are only rounding would double the work for every position of the load.
        is_significant = abs(functionals) > _ROUNDING * abs(functionals).max(axis=2, keepdims=True)
        element, sample, dof = np.nonzero(is_significant)
        rows.append(sample_count * batch.elements[element] + sample)
        columns.append(node_dofs(batch.nodes)[element, dof])
        values.append(functionals[element, sample, dof])
    entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))
    return sparse.csr_array(entries, shape=(sample_count * mesh.element_count, 6 * len(mesh.nodes)))


def _fitted_weights(mesh: Mesh, toes: Toes, fitted_toes: Ints) -> _Weights:
    """The weights that fit the stress at each of some toes to the patch of elements around it."""
    count = len(fitted_toes)
    if not count:
        return _Weights(np.empty(0, int), np.empty(0, int), np.empty((0, most_points(mesh))))
    # Each toe's patch grows from its own element.
    entries = (np.ones(count, bool), toes.element[fitted_toes], np.arange(count + 1))
    seeds = sparse.csr_array(entries, shape=(count, mesh.element_count))
    positions, elements, weights = fit_weights(mesh, seeds, toes.points[fitted_toes])
    return _Weights(fitted_toes[positions], elements, weights)


def _hot_spot_weights_by_toe(mesh: Mesh, toes: Toes, is_on_weld: Bools) -> dict[int, _Weights]:
    """The weights of the hot-spot stress, for each toe on a weld whose mesh meets the rule."""
    corners = mesh.nodes[mesh.corners[toes.element]]
    side_lengths = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
    has_small_element = side_lengths.max(axis=1) <= _LARGEST_ELEMENT * mesh.thickness[toes.element]
    centres = KDTree(mesh.centres)

    weights_by_toe = {}
    for toe in np.flatnonzero(has_small_element & is_on_weld).tolist():
        path = _hot_spot_path(mesh, toes, toe, centres)
        if not _meets_the_rule(mesh, toes, toe, path):
            continue
        # Each element gives its mean stress, so its weight is shared among its integration points by their areas.
        point_areas = _point_areas(mesh, path.elements)
        weights_per_area = _HOT_SPOT_RULE.weights @ path.weights / point_areas.sum(axis=1)
        weights = weights_per_area[:, None] * point_areas
        weights_by_toe[toe] = _Weights(np.full(len(path.elements), toe), path.elements, weights)
    return weights_by_toe


def _hot_spot_path(mesh: Mesh, toes: Toes, toe: int, centres: KDTree) -> ToePath:
    """The elements of the toe's plate that lie between the weld and the rule's read-out points."""
    element = toes.element[toe]
    thickness = float(mesh.thickness[element])
    start = toes.weld_points[toe]
    inward = toes.inward[toe]
    nearby = np.sort(centres.query_ball_point(start, _SEARCH_RADIUS * thickness))
    on_this_plate = nearby[mesh.part[nearby] == mesh.part[element]]
    axes = np.array([inward, np.cross(mesh.normals[element], inward)])
    distances = _HOT_SPOT_RULE.distances(thickness)
    return ToePath.among(mesh, on_this_plate, start, axes, distances=distances)


def _meets_the_rule(mesh: Mesh, toes: Toes, toe: int, path: ToePath) -> bool:
    """Whether the path's elements are regular and small, and reach the last read-out point with no gap."""
    thickness = float(mesh.thickness[toes.element[toe]])
    from_weld = mesh.nodes[mesh.corners[path.elements]] - toes.weld_points[toe]
    reach = (from_weld @ toes.inward[toe]).max(initial=0)
    is_long_enough = reach >= _HOT_SPOT_RULE.distances(thickness)[-1]
    is_fine_enough = path.size <= _LARGEST_ELEMENT * thickness
    neighbours = mesh.neighbours[path.elements][:, path.elements]
    piece_count, _ = connected_components(neighbours, directed=False)
    return bool(piece_count == 1 and path.is_regular and is_fine_enough and is_long_enough)


def _point_areas(mesh: Mesh, elements: Ints) -> Floats:
    """(elements, integration points) in mm², with zeros where an element has fewer points."""
    areas = np.zeros((len(elements), most_points(mesh)))
    for batch in element_batches(mesh, elements):
        areas[batch.positions, : batch.point_count] = batch.formulation().point_areas()
    return areas
