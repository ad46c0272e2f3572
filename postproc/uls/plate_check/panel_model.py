"""The elastic buckling of one panel of any shape, cut out of the model with its stiffeners and simply supported."""

from contextlib import closing
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ....core.arrays import Bools, Floats, Ints, unit
from ....geometry import Mesh
from ....geometry.meshing.cells import counted_corners
from ....geometry.meshing.halving import halve_once
from ....geometry.plates.outline import plane_axes
from ....geometry.plates.points import pieces_of
from ....solvers import System
from ....solvers.assembly import stiffness_matrix
from ....solvers.dofs import node_dofs
from ....solvers.elements.base import stress_tensors
from ....solvers.elements.batches import element_batches
from ....solvers.sparse.backends import Backend
from ...codes.eurocode.reduced_stress import NEVER
from .panels import Field

# A panel's plate is halved until it has so many elements.
FEWEST_ELEMENTS = 150
# Its mode is sought among the most flexible of its deflections under loads at so many places.
MOST_LOADS, MOST_SHAPES = 400, 120


@dataclass(frozen=True, eq=False)
class PanelModel:
    """With stiffeners, only their lines are loaded: the plate follows them, and its own local modes are left out."""

    mesh: Mesh
    parents: Ints  # in the whole mesh
    is_plate: Bools
    held: Ints
    welds: Ints
    backend: Backend

    @classmethod
    def of(cls, whole: Mesh, field: Field, backend: Backend) -> "PanelModel":
        elements = np.r_[field.elements, field.stiffeners]
        corners = whole.corners[elements]
        piece = pieces_of(len(whole.nodes), corners[:, :-1].ravel(), corners[:, 1:].ravel())[corners[:, 0]]
        elements = elements[piece == piece[0]]
        mesh, nodes = whole.extract(elements)
        is_plate = np.isin(elements, field.elements)
        lines = [
            np.searchsorted(nodes, own) for own in (field.held[np.isin(field.held, nodes).all(axis=1)], field.welds)
        ]
        while is_plate.sum() < FEWEST_ELEMENTS:
            lines = [_halved_lines(mesh, own) for own in lines]
            mesh, parent = halve_once(mesh, np.ones(len(elements), bool), [])
            elements, is_plate = elements[parent], is_plate[parent]
        return cls(mesh, elements, is_plate, lines[0], lines[1], backend)

    def factors(self, stresses: Floats, released: Floats | None = None) -> Floats:
        """αcr (cases,) under the whole mesh's mid-surface stresses (cases, elements, 3).

        With a direction `released`, it is a column: the supports along that are gone, and only that stress acts. It is
        then made to bend evenly right across, or its freed edges would flap and make it seem a weak one.
        """
        held, tensors = self.held, stress_tensors(stresses[:, self.parents])
        if released is not None:
            vectors = np.diff(self.mesh.nodes[held], axis=1)[:, 0]
            held = held[abs(vectors @ released) <= 0.866 * np.linalg.norm(vectors, axis=1)]
            along = self._axes[:, :2] @ released
            tensors = np.einsum("mi,cmij,mj,mk,ml->cmkl", along, tensors, along, along, along, optimize=True)
        if not len(held):
            return np.zeros(len(stresses))
        if not (shapes := self._shapes(held, released)).shape[1]:
            return np.full(len(stresses), NEVER)
        softening = np.zeros((len(stresses), shapes.shape[1], shapes.shape[1]))
        for elements, dofs, operator in self._gradients:
            slopes = (operator @ shapes[dofs]).reshape(len(elements), 2, -1)
            for total, own in zip(softening, tensors[:, elements], strict=True):
                total -= slopes.reshape(-1, len(total)).T @ (own @ slopes).reshape(-1, len(total))
        return 1 / np.maximum(np.linalg.eigvalsh(softening)[:, -1], 1 / NEVER)

    @cached_property
    def _axes(self) -> Floats:
        return plane_axes(self.mesh.normals)

    @cached_property
    def _gradients(self) -> list[tuple[Ints, Ints, Floats]]:
        """By batch: the slopes (elements, 2 * points * 3, dofs), each times the root of its point's volume."""
        found = []
        for batch in element_batches(self.mesh):
            formulation = batch.formulation()
            volumes = formulation.point_areas() * self.mesh.thickness[batch.elements, None]
            weighted = formulation.displacement_gradients() * np.sqrt(volumes)[..., None, None, None]
            by_direction = np.moveaxis(weighted, 3, 1).reshape(len(weighted), -1, weighted.shape[-1])
            found.append((batch.elements, node_dofs(batch.nodes), by_direction))
        return found

    @cached_property
    def _normals(self) -> Floats:
        """The plate's, at each node; at a stiffener's own nodes, its mean."""
        normals = self.mesh.normals[self.is_plate]
        normals = normals * np.where(normals @ normals[0] < 0, -1, 1)[:, None]
        found = np.tile(1e-6 * normals.mean(axis=0), (len(self.mesh.nodes), 1))
        np.add.at(found, counted_corners(self.mesh.corners[self.is_plate]), normals[:, None])
        return unit(found)

    @cached_property
    def _stiffness(self) -> sparse.csr_array:
        count = len(self.mesh.nodes)
        return stiffness_matrix(System(self.mesh, np.zeros((count, 6), bool), np.zeros((count, 6)))).tocsr()

    def _shapes(self, held: Ints, released: Floats | None) -> Floats:
        """(dofs, k), each with a strain energy of one half, and none in common."""
        mesh, count, normals = self.mesh, len(self.mesh.nodes), self._normals
        is_held, scale = np.isin(np.arange(count), held), self._stiffness.diagonal().reshape(-1, 2, 3).max(axis=(0, 2))
        springs, across = np.zeros((count, 6, 6)), normals[:, :, None] * normals[:, None]
        springs[:, :3, :3] = 1e3 * scale[0] * is_held[:, None, None] * across
        # Two nodes keep it from turning in its plane, which any compression would make it do.
        first = held.flat[np.argmax(np.linalg.norm(mesh.nodes[held] - mesh.nodes.mean(axis=0), axis=2))]
        arms = (mesh.nodes - mesh.nodes[first]) * np.isin(np.arange(count), mesh.corners[self.is_plate])[:, None]
        second = np.argmax(np.linalg.norm(arms, axis=1))
        sideways = unit(np.cross(normals[second], arms[second]))
        springs[first, :3, :3] += scale[0] * np.eye(3)
        springs[second, :3, :3] += scale[0] * np.outer(sideways, sideways)
        # What stands on one straight weld alone can only be clamped by it.
        spread = np.linalg.svd(mesh.nodes[is_held] - mesh.nodes[is_held].mean(axis=0), compute_uv=False)
        if len(spread) < 2 or spread[1] <= 1e-3 * spread[0]:
            springs[is_held, 3:, 3:] = 1e3 * scale[1] * np.eye(3)
        if released is not None:
            springs[np.setdiff1d(self.held, held), 3:, 3:] += scale[1] * np.outer(released, released)
        loaded = np.setdiff1d(self.welds if len(self.welds) else mesh.corners, held)
        if not len(loaded):
            return np.empty((6 * count, 0))
        points = mesh.nodes[loaded]
        place = (
            _gathered(points, MOST_LOADS) if released is None else _gathered(np.outer(points @ released, [1, 0, 0]), 8)
        )
        loads = np.zeros((count, 6, place.max() + 1))
        loads[loaded, :3, place] = normals[loaded] / np.sqrt(np.bincount(place))[place, None]
        loads = loads.reshape(6 * count, -1)
        matrix = self._stiffness + sparse.bsr_array((springs, np.arange(count), np.arange(count + 1))).tocsr()
        with closing(self.backend.factorise(sparse.triu(matrix, format="csr"))) as factor:
            moved = factor.solve(loads)
        values, vectors = np.linalg.eigh(sparse.csr_array(loads.T) @ moved)
        kept = np.flatnonzero(values > 1e-10 * values[-1])[-MOST_SHAPES:]
        return moved @ (vectors[:, kept] / np.sqrt(values[kept]))


def _halved_lines(mesh: Mesh, lines: Ints) -> Ints:
    """When every element is halved, the node in the middle of edge i comes i after the old nodes."""
    count, lines = len(mesh.nodes), np.sort(lines, axis=1)
    middles = count + np.searchsorted(mesh.edges.nodes @ [count, 1], lines @ [count, 1])
    middles = np.where(lines[:, 0] == lines[:, 1], lines[:, 0], middles)
    return np.column_stack([lines.T.ravel(), np.tile(middles, 2)])


def _gathered(points: Floats, most: int) -> Ints:
    """For each point, the number of its cube in a grid that leaves no more than `most` in use."""
    size = np.ptp(points, axis=0).max() / most / 4 + 1e-6
    while True:
        _, place = np.unique(
            ((points - points.min(axis=0)) / size).astype(int) @ [1, 2**20, 2**40], return_inverse=True
        )
        if place.max() < most:
            return place
        size *= 1.15
