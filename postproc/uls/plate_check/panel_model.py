"""The elastic buckling of one panel of any shape, cut out of the model with its stiffeners and simply supported.

It is a Rayleigh-Ritz analysis. The trial shapes are the panel's deflections under loads at right angles to its plate.
With stiffeners, only their welds are loaded: the plate follows them, and its own local modes are left out.
"""

from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....core.arrays import Bools, Floats, Ints, unit_vectors
from ....geometry import Mesh
from ....geometry.meshing.cells import counted_corners
from ....geometry.meshing.halving import halve_once
from ....geometry.plates.outline import plane_axes
from ....geometry.plates.points import connected_pieces
from ....solvers import System
from ....solvers.assembly import stiffness_matrix
from ....solvers.dofs import node_dofs
from ....solvers.elements.base import stress_tensors
from ....solvers.elements.batches import element_batches
from ....solvers.sparse.backends import Backend
from ...codes.eurocode.reduced_stress import NEVER
from .panels import Panel

# A panel's elements are halved until its plate has so many.
_FEWEST_ELEMENTS = 150
# A plate is loaded at no more than so many places, one at a time.
_MOST_PLATE_LOADS = 400
# A column is loaded on no more than so many bands across its whole width.
_MOST_COLUMN_LOADS = 8
# So many of the most flexible deflections under those loads are kept as trial shapes.
_MOST_SHAPES = 120
# A deflection is rounding noise if its flexibility is less than this share of the largest.
_LEAST_FLEXIBILITY = 1e-10
# A support is a spring that is so many times as stiff as the panel's stiffest degree of freedom.
_RIGID = 1e3
# A held edge runs along a column if the cosine between them is more than this (30°).
_ALONG_COSINE = 0.866


class _Gradients(NamedTuple):
    """The derivatives of the displacements in the plane of some elements of one kind."""

    elements: Ints
    dofs: Ints  # (elements, dofs of one element)
    # (elements, 2 directions * points * 3 components, dofs of one element), each times the root of its point's volume
    operator: Floats


@dataclass(frozen=True, eq=False)
class PanelModel:
    """One panel with its stiffeners, on a mesh of its own.

    Attributes:
        mesh: The panel's own mesh, which may be finer than the whole model's.
        parents: For each of its elements, the element of the whole mesh that it lies in.
        is_plate: By element, whether it lies in the plate and not in a stiffener.
        held_lines: (lines, 2), the nodes of each edge that is held out of the plate's plane.
        weld_lines: (lines, 2), the nodes of each edge that a stiffener stands on.
        backend: Factorises the stiffness matrix.
    """

    mesh: Mesh
    parents: Ints
    is_plate: Bools
    held_lines: Ints
    weld_lines: Ints
    backend: Backend

    @classmethod
    def of(cls, whole: Mesh, panel: Panel, backend: Backend) -> "PanelModel":
        """Cut a panel out of the whole mesh, and refine it if it has too few elements."""
        parents = _joined_to_first(whole, np.concatenate([panel.elements, panel.stiffener_elements]))
        mesh, whole_nodes = whole.extract(parents)
        is_plate = np.isin(parents, panel.elements)
        is_kept = np.isin(panel.held_lines, whole_nodes).all(axis=1)
        held_lines = np.searchsorted(whole_nodes, panel.held_lines[is_kept])
        weld_lines = np.searchsorted(whole_nodes, panel.weld_lines)

        while is_plate.sum() < _FEWEST_ELEMENTS:
            held_lines = _halved_lines(mesh, held_lines)
            weld_lines = _halved_lines(mesh, weld_lines)
            mesh, coarser_elements = halve_once(mesh, np.ones(len(parents), bool), [])
            parents = parents[coarser_elements]
            is_plate = is_plate[coarser_elements]
        return cls(
            mesh=mesh,
            parents=parents,
            is_plate=is_plate,
            held_lines=held_lines,
            weld_lines=weld_lines,
            backend=backend,
        )

    def plate_factors(self, stresses: Floats) -> Floats:
        """The buckling factor αcr (cases,) of the panel on all its supports, under all its stresses.

        Args:
            stresses: (cases, elements of the whole mesh, 3), on the mid-surface in the elements' axes, in MPa.
        """
        tensors = stress_tensors(stresses[:, self.parents])
        return self._buckling_factors(tensors, self.held_lines, column_axis=None)

    def column_factors(self, stresses: Floats, column_axis: Floats) -> Floats:
        """The buckling factor (cases,) of the panel as a column: EN 1993-1-5:2006, 4.5.3.

        The supports that run along the column are gone, and only the stress along it acts. It is made to bend evenly
        right across, or its freed edges would flap and make it seem a weak one.

        Args:
            stresses: (cases, elements of the whole mesh, 3), on the mid-surface in the elements' axes, in MPa.
            column_axis: (3,), the unit vector along the column.
        """
        vectors = np.diff(self.mesh.nodes[self.held_lines], axis=1)[:, 0]
        stays_held = abs(vectors @ column_axis) <= _ALONG_COSINE * np.linalg.norm(vectors, axis=1)

        # With n for the column's axis in each element's own axes, what is left of a stress S is (n S n) n n.
        n = self._element_axes[:, :2] @ column_axis
        tensors = stress_tensors(stresses[:, self.parents])
        uniaxial = np.einsum("mi,cmij,mj,mk,ml->cmkl", n, tensors, n, n, n, optimize=True)
        return self._buckling_factors(uniaxial, self.held_lines[stays_held], column_axis)

    def _buckling_factors(self, tensors: Floats, held_lines: Ints, column_axis: Floats | None) -> Floats:
        """The lowest factor (cases,) on stress tensors (cases, elements, 2, 2). It is 0 if nothing holds the panel."""
        case_count = len(tensors)
        if not len(held_lines):
            return np.zeros(case_count)
        shapes = self._trial_shapes(held_lines, column_axis)
        shape_count = shapes.shape[1]
        if not shape_count:
            return np.full(case_count, NEVER)

        # This is minus the geometric stiffness of the trial shapes. Their elastic stiffness is the unit matrix.
        softening = np.zeros((case_count, shape_count, shape_count))
        for gradients in self._gradients:
            derivatives = gradients.operator @ shapes[gradients.dofs]
            derivatives = derivatives.reshape(len(gradients.elements), 2, -1)
            for case_index in range(case_count):
                stressed = tensors[case_index, gradients.elements] @ derivatives
                softening[case_index] -= derivatives.reshape(-1, shape_count).T @ stressed.reshape(-1, shape_count)
        largest_eigenvalues = np.linalg.eigvalsh(softening)[:, -1]
        return 1 / np.maximum(largest_eigenvalues, 1 / NEVER)

    def _trial_shapes(self, held_lines: Ints, column_axis: Floats | None) -> Floats:
        """(dofs, shapes). Each has a strain energy of one half, and no two have any in common."""
        node_count = len(self.mesh.nodes)
        loadable = self.weld_lines if len(self.weld_lines) else self.mesh.corners
        loaded_nodes = np.setdiff1d(loadable, held_lines)
        if not len(loaded_nodes):
            return np.empty((6 * node_count, 0))
        loads = self._trial_loads(loaded_nodes, column_axis)

        springs = self._springs(held_lines, column_axis)
        spring_matrix = sparse.bsr_array((springs, np.arange(node_count), np.arange(node_count + 1))).tocsr()
        stiffness = self._stiffness + spring_matrix
        with closing(self.backend.factorise(sparse.triu(stiffness, format="csr"))) as factorised:
            deflections = factorised.solve(loads)

        flexibilities, combinations = np.linalg.eigh(sparse.csr_array(loads.T) @ deflections)
        kept = np.flatnonzero(flexibilities > _LEAST_FLEXIBILITY * flexibilities[-1])[-_MOST_SHAPES:]
        return deflections @ (combinations[:, kept] / np.sqrt(flexibilities[kept]))

    def _trial_loads(self, loaded_nodes: Ints, column_axis: Floats | None) -> Floats:
        """(dofs, loads). Each load presses one group of neighbouring nodes at right angles to the plate."""
        points = self.mesh.nodes[loaded_nodes]
        if column_axis is None:
            groups = _groups_in_grid(points, _MOST_PLATE_LOADS)
        else:
            # Only the distance along the column counts, so each group is a band right across it.
            on_one_line = np.outer(points @ column_axis, [1, 0, 0])
            groups = _groups_in_grid(on_one_line, _MOST_COLUMN_LOADS)

        node_count = len(self.mesh.nodes)
        group_sizes = np.bincount(groups)
        loads = np.zeros((node_count, 6, len(group_sizes)))
        loads[loaded_nodes, :3, groups] = self._node_normals[loaded_nodes] / np.sqrt(group_sizes)[groups, None]
        return loads.reshape(6 * node_count, -1)

    def _springs(self, held_lines: Ints, column_axis: Floats | None) -> Floats:
        """The stiffness (nodes, 6, 6) of the springs that stand for the panel's supports."""
        node_count = len(self.mesh.nodes)
        is_held = np.isin(np.arange(node_count), held_lines)
        # The panel's own largest stiffnesses, in N/mm and in N mm per radian.
        translational, rotational = self._stiffness.diagonal().reshape(-1, 2, 3).max(axis=(0, 2))

        springs = np.zeros((node_count, 6, 6))
        normals = self._node_normals[is_held]
        springs[is_held, :3, :3] = _RIGID * translational * (normals[:, :, None] * normals[:, None])
        self._hold_in_plane(springs, held_lines, translational)

        if _lie_on_one_line(self.mesh.nodes[is_held]):
            # What stands on one straight weld alone can only be clamped by it.
            springs[is_held, 3:, 3:] = _RIGID * rotational * np.eye(3)
        if column_axis is not None:
            # A column's freed edges must not turn about its axis.
            freed_nodes = np.setdiff1d(self.held_lines, held_lines)
            springs[freed_nodes, 3:, 3:] += rotational * np.outer(column_axis, column_axis)
        return springs

    def _hold_in_plane(self, springs: Floats, held_lines: Ints, stiffness: float) -> None:
        """Add springs at two nodes that keep the panel from turning in its plane, as any compression would make it."""
        points = self.mesh.nodes
        distances_from_middle = np.linalg.norm(points[held_lines] - points.mean(axis=0), axis=2)
        pinned_node = held_lines.flat[np.argmax(distances_from_middle)]

        is_on_plate = np.isin(np.arange(len(points)), self.mesh.corners[self.is_plate])
        arms = np.where(is_on_plate[:, None], points - points[pinned_node], 0.0)
        far_node = np.argmax(np.linalg.norm(arms, axis=1))
        sideways = unit_vectors(np.cross(self._node_normals[far_node], arms[far_node]))

        springs[pinned_node, :3, :3] += stiffness * np.eye(3)
        springs[far_node, :3, :3] += stiffness * np.outer(sideways, sideways)

    @cached_property
    def _element_axes(self) -> Floats:
        return plane_axes(self.mesh.normals)

    @cached_property
    def _gradients(self) -> list[_Gradients]:
        gradients = []
        for batch in element_batches(self.mesh):
            formulation = batch.formulation()
            volumes = formulation.point_areas() * self.mesh.thickness[batch.elements, None]
            weighted = formulation.displacement_gradients() * np.sqrt(volumes)[..., None, None, None]
            by_direction = np.moveaxis(weighted, 3, 1).reshape(len(weighted), -1, weighted.shape[-1])
            gradients.append(_Gradients(batch.elements, node_dofs(batch.nodes), by_direction))
        return gradients

    @cached_property
    def _node_normals(self) -> Floats:
        """The plate's normal (nodes, 3) at each node. A node that only a stiffener has takes the plate's mean."""
        normals = self.mesh.normals[self.is_plate]
        normals = normals * np.where(normals @ normals[0] < 0, -1, 1)[:, None]
        # The trace of the mean counts only where no element of the plate adds its own normal.
        sums = np.tile(1e-6 * normals.mean(axis=0), (len(self.mesh.nodes), 1))
        np.add.at(sums, counted_corners(self.mesh.corners[self.is_plate]), normals[:, None])
        return unit_vectors(sums)

    @cached_property
    def _stiffness(self) -> sparse.csr_array:
        """The stiffness matrix of the panel with no supports."""
        by_dof = (len(self.mesh.nodes), 6)
        nothing_fixed = np.zeros(by_dof, bool)
        no_springs = np.zeros(by_dof)
        return stiffness_matrix(System(self.mesh, nothing_fixed, no_springs)).tocsr()


def _joined_to_first(mesh: Mesh, elements: Ints) -> Ints:
    """Those of some elements that hang together with the first of them, through their nodes."""
    corners = mesh.corners[elements]
    piece_by_node = connected_pieces(len(mesh.nodes), corners[:, :-1].ravel(), corners[:, 1:].ravel())
    pieces = piece_by_node[corners[:, 0]]
    return elements[pieces == pieces[0]]


def _halved_lines(mesh: Mesh, lines: Ints) -> Ints:
    """Lines (k, 2) between nodes of a mesh, as lines (2 k, 2) of the mesh in which every element is halved.

    In that mesh the node in the middle of edge i comes i after the old nodes.
    """
    node_count = len(mesh.nodes)
    lines = np.sort(lines, axis=1)
    # An edge's two nodes make one number, by which the mesh's edges are sorted.
    place_values = [node_count, 1]
    edges = np.searchsorted(mesh.edges.nodes @ place_values, lines @ place_values)
    is_single_node = lines[:, 0] == lines[:, 1]
    middles = np.where(is_single_node, lines[:, 0], node_count + edges)
    return np.column_stack([lines.T.ravel(), np.tile(middles, 2)])


def _lie_on_one_line(points: Floats) -> bool:
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(len(spreads) < 2 or spreads[1] <= 1e-3 * spreads[0])


def _groups_in_grid(points: Floats, most_groups: int) -> Ints:
    """For each point, the number of its cube in a grid. The cubes grow until no more than `most_groups` are in use."""
    from_corner = points - points.min(axis=0)
    cube_size = np.ptp(points, axis=0).max() / most_groups / 4 + 1e-6
    while True:
        # A cube's three indices make one number.
        cubes = (from_corner / cube_size).astype(int) @ [1, 2**20, 2**40]
        _, groups = np.unique(cubes, return_inverse=True)
        if groups.max() < most_groups:
            return groups
        cube_size *= 1.15
