"""Adds to a mesh of shells the beams, the members of a whole bridge, and the nodes and ties of links and ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...geometry import Mesh
from ...geometry.beams import Members, divide_beams
from ...geometry.regions import Region
from ...geometry.skeleton import Mark
from ..constraints.links import Link
from ..constraints.sections import centroid_of, end_section, tie_to
from ..constraints.ties import Tie
from ..loads.spreading import section_in
from .bridge import Bridge
from .placed import Placed


@dataclass(frozen=True, eq=False)
class Meshed:
    """The shell meshes of a structure, and what its beams and members must follow when they are divided.

    Attributes:
        whole: The mesh of the whole model.
        fine: The mesh of the sub-model, if there is one.
        size: The general element size in mm.
        regions: A beam gets a node where it enters or leaves one of these.
        marks: The stations at which a whole bridge's members get a node.
    """

    whole: Mesh
    fine: Mesh | None
    size: float
    regions: Sequence[Region]
    marks: Sequence[Mark]


@dataclass(frozen=True, eq=False)
class Joined:
    """The shells, beams and ties of the whole model. It has no supports yet.

    Attributes:
        mesh: The shells, and the nodes of everything.
        members: The beam elements.
        ties: The ties of the girder ends or of a whole bridge, and then those of the links.
        joints: The node of each link and girder end, by its name.
        bridge: The members of a whole bridge, if the model is one.
    """

    mesh: Mesh
    members: Members
    ties: tuple[Tie, ...]
    joints: Mapping[str, int]
    bridge: Bridge | None = None


def join(placed: Placed, meshes: Meshed) -> Joined:
    """Join the beams, girder ends, members and links of a structure to the mesh of the whole model."""
    joined = _with_beams_and_ends(placed, meshes)
    if placed.whole.skeleton:
        # A whole bridge has no [[beam]] and no [[end]], so no beam element and no tie is lost here.
        bridge = Bridge.beside(joined.mesh, placed.whole, meshes.marks)
        joined = replace(joined, mesh=bridge.mesh, members=bridge.placed.members, ties=bridge.ties, bridge=bridge)
    links_with_regions = zip(placed.conditions.links, placed.links, strict=True)
    link_ties = [_tie_of_link(joined, link, region) for link, region in links_with_regions]
    return replace(joined, ties=(*joined.ties, *link_ties))


def _with_beams_and_ends(placed: Placed, meshes: Meshed) -> Joined:
    """The links get their nodes here too, because a beam may end on one. They are tied later."""
    conditions = placed.conditions
    shells = meshes.whole
    section_by_end = {end.name: end_section(shells, placed.whole.ends[end.name]) for end in conditions.ends}
    point_by_joint = {link.name: np.array(link.at) for link in conditions.links}
    for name, section in section_by_end.items():
        point_by_joint[name] = centroid_of(shells, section)

    joints = {name: node for node, name in enumerate(point_by_joint, start=len(shells.nodes))}
    joint_points = np.reshape(list(point_by_joint.values()), (-1, 3))
    mesh, members = divide_beams(
        mesh=shells.with_nodes(joint_points),
        beams=conditions.beams,
        size=meshes.size,
        joints=np.array(list(joints.values())),
        marks=_ends_of_beam_stretches(meshes.regions),
    )
    ties = [
        tie_to(joints[end.name], section_by_end[end.name], end.coupling, f"end.{end.name}") for end in conditions.ends
    ]
    return Joined(mesh, members, tuple(ties), joints)


def _ends_of_beam_stretches(regions: Sequence[Region]) -> Floats:
    """The points (k, 3) at which beams enter and leave the regions."""
    ends = [np.empty((0, 3))]
    for region in regions:
        ends += region.spans.values()
    return np.concatenate(ends)


def _tie_of_link(joined: Joined, link: Link, region: Region) -> Tie:
    link_node = joined.joints[link.name]
    in_box = region.select_all(joined.mesh, joined.members)
    tied_nodes = in_box.nodes[in_box.nodes != link_node]
    if not len(tied_nodes):
        raise InputError(
            "selects nothing but the link's own node; enlarge the box, so that it contains a part of a plate or a beam",
            f"link.{link.name}.box",
        )
    section = section_in(joined.mesh, replace(in_box, nodes=tied_nodes))
    return tie_to(link_node, section, link.coupling, key=f"link.{link.name}", more_nodes=tied_nodes)
