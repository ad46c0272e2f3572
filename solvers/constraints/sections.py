"""A section through shells, and the tie that joins it to one node.

A section is a `Spread` with two components: each node's part of the axial stiffness, and of the plates' own bending
stiffness.
"""

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.structure import GirderEnd
from ..loads.loading import Spread
from ..loads.spreading import section_along
from .links import Coupling, edges_in_plane
from .ties import Tie


def end_section(mesh: Mesh, end: GirderEnd) -> Spread:
    """The section at one of a girder's ends."""
    plate_names = set(end.plates)
    is_part_of_girder = np.array([part.name in plate_names for part in mesh.parts])
    elements = np.flatnonzero(is_part_of_girder[mesh.part])
    edges = edges_in_plane(mesh, end.axis, end.position, elements)
    return section_along(mesh, edges, elements)


def centroid_of(mesh: Mesh, section: Spread) -> Floats:
    """The centre of a section's axial stiffness, (3,) in mm."""
    axial_stiffnesses = section.values[:, 0]
    centroid = axial_stiffnesses @ mesh.nodes[section.nodes] / axial_stiffnesses.sum()
    # Adding 0.0 turns -0.0 into 0.0.
    return centroid.round(6) + 0.0


def tie_to(node: int, section: Spread, coupling: Coupling, key: str, more_nodes: Ints | None = None) -> Tie:
    """The tie between a node and a section.

    Args:
        node: The node of the link or of the girder's end.
        section: What it is tied to.
        coupling: Whether the section stays rigid, or the node follows the section's mean motion.
        key: The dotted key of the study's table, for messages.
        more_nodes: Nodes outside the section. A rigid tie takes these in too.
    """
    nodes, node_indices = np.unique(section.nodes, return_inverse=True)
    axial_stiffnesses, bending_stiffnesses = section.values.T
    is_rigid = coupling == "rigid"
    if is_rigid and more_nodes is not None:
        nodes = np.union1d(nodes, more_nodes)
    return Tie(
        node=node,
        nodes=nodes,
        is_rigid=is_rigid,
        weights=np.bincount(node_indices, axial_stiffnesses),
        inertias=np.bincount(node_indices, bending_stiffnesses),
        key=key,
    )
