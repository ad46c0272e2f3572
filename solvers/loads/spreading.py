"""Shares out to the nodes what is given per area or per length: a load, or the size or stiffness of a section."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.regions import Selection
from ..elements.batches import BATCH_SIZE, element_batches
from .loading import Spread, joined

# Nodal areas take far less memory than stiffness matrices, so more elements fit in a batch.
_ELEMENTS_PER_BATCH = 16 * BATCH_SIZE


def over_faces(mesh: Mesh, elements: Ints, per_area: Floats) -> Spread:
    """Share out amounts per area to the nodes of some shell elements, by the elements' shape functions.

    Args:
        mesh: The whole mesh.
        elements: The elements that carry the amounts, (k,).
        per_area: The amounts per mm² of every element of the mesh, (all elements, components).
    """
    spreads = []
    for batch in element_batches(mesh, elements, limit=_ELEMENTS_PER_BATCH):
        nodes = batch.nodes
        nodal_areas = batch.formulation().nodal_areas()
        amounts = nodal_areas[..., None] * per_area[batch.elements, None]
        sources = mesh.centres[batch.elements].repeat(nodes.shape[1], axis=0)
        spreads.append(Spread(nodes.ravel(), amounts.reshape(nodes.size, -1), sources))
    return joined(spreads, component_count=per_area.shape[1])


def along_edges(mesh: Mesh, edges: Ints, per_length: Floats) -> Spread:
    """Share out amounts per length to the ends of some edges. Each end takes half.

    Args:
        mesh: The whole mesh.
        edges: The two nodes of each edge, (k, 2).
        per_length: The amounts per mm of each of these edges, (k, components).
    """
    ends = mesh.nodes[edges]
    half_lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1, keepdims=True) / 2
    amounts = half_lengths * per_length
    middles = ends.mean(axis=1)
    return Spread(edges.ravel(), amounts.repeat(2, axis=0), middles.repeat(2, axis=0))


def measure_of(mesh: Mesh, selection: Selection) -> Spread:
    """Each node's part of the size of a selection, as a spread with one component.

    The size is the area of the faces in mm². Without faces, it is the length of the edges in mm. Without edges, each
    node counts as 1.
    """
    if len(selection.elements):
        return over_faces(mesh, selection.elements, np.ones((mesh.element_count, 1)))
    if len(selection.edges):
        return along_edges(mesh, selection.edges, np.ones((len(selection.edges), 1)))
    return Spread(selection.nodes, np.ones((len(selection.nodes), 1)), mesh.nodes[selection.nodes])


def section_along(mesh: Mesh, edges: Ints, elements: Ints) -> Spread:
    """Each node's part of the stiffness of a section that runs along some edges.

    Args:
        mesh: The whole mesh.
        edges: Indices into `mesh.edges`, (k,).
        elements: The elements that count. An edge takes the mean stiffness of those among them that it borders.

    Returns:
        A spread with two components: the axial stiffness E A in N, and the plates' own bending stiffness
        E A t² / 12 in N mm².
    """
    is_counted = np.isin(np.arange(mesh.element_count), elements)
    counted_stiffnesses = np.where(is_counted[:, None], _plate_stiffnesses(mesh), 0.0)
    elements_at_edges = mesh.edges.elements[edges]  # a sparse matrix, (k, all elements)
    element_counts = elements_at_edges @ is_counted
    mean_stiffnesses = elements_at_edges @ counted_stiffnesses / element_counts[:, None]
    return along_edges(mesh, mesh.edges.nodes[edges], mean_stiffnesses)


def section_in(mesh: Mesh, selection: Selection) -> Spread:
    """Each node's part of the axial and of the bending stiffness of a selection, as a spread with two components.

    The faces are used if there are any, and otherwise the edges of shells. Without those, all nodes have equal parts.
    """
    if len(selection.elements):
        return over_faces(mesh, selection.elements, _plate_stiffnesses(mesh))
    edges = _edge_indices(mesh, selection.edges)
    if len(edges):
        return section_along(mesh, edges, np.arange(mesh.element_count))
    bending_over_axial = mesh.thickness.mean() ** 2 / 12
    equal_parts = np.tile([1.0, bending_over_axial], (len(selection.nodes), 1))
    return Spread(selection.nodes, equal_parts, mesh.nodes[selection.nodes])


def _edge_indices(mesh: Mesh, node_pairs: Ints) -> Ints:
    """The indices in `mesh.edges` of those pairs of nodes (k, 2) that are edges of shell elements."""
    # Each pair is turned into one number, so that pairs can be compared.
    place_values = [len(mesh.nodes), 1]
    edge_codes = mesh.edges.nodes @ place_values
    pair_codes = np.sort(node_pairs, axis=1) @ place_values
    return np.flatnonzero(np.isin(edge_codes, pair_codes))


def _plate_stiffnesses(mesh: Mesh) -> Floats:
    """E t and E t³ / 12 of every shell element, (elements, 2)."""
    axial = mesh.material("youngs_modulus") * mesh.thickness
    bending = axial * mesh.thickness**2 / 12
    return np.column_stack([axial, bending])
