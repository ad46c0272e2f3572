"""Finds the seams of a mesh: the unbroken stretches along which an attached plate stands on a base plate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ....core import InputError
from ....core.arrays import Bools, Floats, Ints
from ....geometry import Mesh
from ....geometry.plates.lines import Run


@dataclass(frozen=True, eq=False)
class Seam:
    """An unbroken weld of k edges, with the attached plate's elements on one face of the base plate.

    Attributes:
        run: Its edges, in order.
        nodes: (k + 1,), in order.
        shares: (k, 2), each edge's share of the force on its two nodes. The rest goes to the next edge, which may
            belong to another seam.
        axes: (k, 3, 3), unit vectors into the attached plate, along the weld, and across that plate.
        elements: Those of the attached plate that touch it.
        thickness: The least that the attached plate has along it, in mm.
        angle: The least between the two plates, in degrees.
    """

    run: Run
    nodes: Ints
    shares: Floats
    axes: Floats
    elements: Ints
    thickness: float
    angle: float


class _Contacts(NamedTuple):
    """Places where an element of the attached plate has an edge on the base plate."""

    edges: Ints
    attached_elements: Ints
    base_elements: Ints

    def picked(self, selection: Ints | Bools) -> "_Contacts":
        return _Contacts(self.edges[selection], self.attached_elements[selection], self.base_elements[selection])


def seams_between(mesh: Mesh, base_parts: Sequence[int], attached_parts: Sequence[int]) -> Iterator[Seam]:
    """Every seam between two groups of plates, which are given by their indices.

    A plate that passes through the base has a seam on each of the base's faces.
    """
    is_attached = np.isin(mesh.part, attached_parts)
    is_base = np.isin(mesh.part, base_parts) & ~is_attached
    contacts = _contacts(mesh, is_base, is_attached)
    _refuse_swapped_plates(mesh, contacts, is_base)

    edge_starts = mesh.nodes[mesh.edges.nodes[contacts.edges, 0]]
    to_centres = mesh.centres[contacts.attached_elements] - edge_starts
    is_on_top = np.sum(to_centres * mesh.normals[contacts.base_elements], axis=1) >= 0
    yield from _seams_on_face(mesh, contacts.picked(is_on_top), is_attached, face_sign=1)
    yield from _seams_on_face(mesh, contacts.picked(~is_on_top), is_attached, face_sign=-1)


def _contacts(mesh: Mesh, is_base: Bools, is_attached: Bools) -> _Contacts:
    edges, elements = mesh.edges.elements.nonzero()
    base_element_by_edge = np.full(len(mesh.edges.nodes), -1)
    base_element_by_edge[edges[is_base[elements]]] = elements[is_base[elements]]
    base_elements = base_element_by_edge[edges]
    return _Contacts(edges, elements, base_elements).picked(is_attached[elements] & (base_elements >= 0))


def _refuse_swapped_plates(mesh: Mesh, contacts: _Contacts, is_base: Bools) -> None:
    """The plates are swapped if at every edge the base plate ends and the attached one runs through."""
    if not len(contacts.edges):
        return
    base_counts = (mesh.edges.elements @ is_base.astype(int))[contacts.edges]
    attached_counts = np.bincount(contacts.edges)[contacts.edges]
    if (base_counts == 1).all() and (attached_counts > 1).all():
        raise InputError(
            "has the two plates in the wrong order. Give the base plate first, and then the plate that ends on it",
            "weld",
        )


def _seams_on_face(mesh: Mesh, contacts: _Contacts, is_attached: Bools, face_sign: int) -> Iterator[Seam]:
    """The seams on one face of the base plate. `face_sign` is 1 for the top face and -1 for the bottom one."""
    edge_nodes = mesh.edges.nodes[contacts.edges]
    edge_lengths = np.linalg.norm(np.diff(mesh.nodes[edge_nodes], axis=1)[:, 0], axis=1)
    # The length of all welded edges that end at each node.
    welded_length_by_node = np.bincount(edge_nodes.ravel(), edge_lengths.repeat(2))

    remaining = np.arange(len(contacts.edges))
    while len(remaining):
        segments = mesh.nodes[edge_nodes[remaining]]
        run = Run.through(segments, segments[0].mean(axis=0))
        along_run = contacts.picked(remaining[run.segment_indices])
        remaining = np.delete(remaining, run.segment_indices)

        ends = _ends_in_order(mesh, run, along_run.edges)
        nodes = np.append(ends[:, 0], ends[-1, 1])
        touching = np.flatnonzero(is_attached & np.isin(mesh.corners, nodes).any(axis=1))
        is_on_face = face_sign * _heights_above_base(mesh, run, along_run, touching) >= 0
        yield Seam(
            run=run,
            nodes=nodes,
            shares=run.lengths[:, None] / welded_length_by_node[ends],
            axes=_weld_axes(mesh, run, along_run.attached_elements),
            elements=touching[is_on_face],
            thickness=float(mesh.thickness[along_run.attached_elements].min()),
            angle=_least_angle(mesh, along_run),
        )


def _ends_in_order(mesh: Mesh, run: Run, edges: Ints) -> Ints:
    """The two nodes (k, 2) of each of a run's edges, in the run's direction."""
    ends = mesh.edges.nodes[edges]
    is_forwards = (mesh.nodes[ends[:, 0]] == run.segments[:, 0]).all(axis=1)
    return np.where(is_forwards[:, None], ends, ends[:, ::-1])


def _heights_above_base(mesh: Mesh, run: Run, along_run: _Contacts, elements: Ints) -> Floats:
    """The height in mm of each element's centre, along the base plate's normal at the run's nearest edge."""
    _, nearest = KDTree(run.segments.mean(axis=1)).query(mesh.centres[elements])
    base_normals = mesh.normals[along_run.base_elements[nearest]]
    return np.sum((mesh.centres[elements] - run.segments[nearest, 0]) * base_normals, axis=1)


def _weld_axes(mesh: Mesh, run: Run, attached_elements: Ints) -> Floats:
    """(k, 3, 3): unit vectors into the attached plate, along the weld, and across that plate."""
    inward = np.cross(mesh.normals[attached_elements], run.tangents)
    to_centres = mesh.centres[attached_elements] - run.segments[:, 0]
    inward *= np.sign(np.sum(inward * to_centres, axis=1, keepdims=True))
    return np.stack([inward, run.tangents, np.cross(inward, run.tangents)], axis=1)


def _least_angle(mesh: Mesh, contacts: _Contacts) -> float:
    """The least angle between the two plates, in degrees."""
    cosines = np.sum(mesh.normals[contacts.attached_elements] * mesh.normals[contacts.base_elements], axis=1)
    return float(np.degrees(np.arccos(np.clip(abs(cosines).max(), 0, 1))))
