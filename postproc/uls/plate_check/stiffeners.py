"""Decides which of the sheets that stand on a host sheet are its stiffeners. All the others are its supports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .sheets import Line, Sheets

# A stiffener that is this many times as deep as those that cross it is also tried as their support.
_DEEPER = 2.5
# Two lines are parallel if the cosine between them is more than this (18°).
_PARALLEL_COSINE = 0.95
# They cross if it is less than this (60°).
_CROSSING_COSINE = 0.5


@dataclass(frozen=True, eq=False)
class Attachment:
    """Sheets that stand on a host along one line and hang together, such as the web and the flange of a tee."""

    sheets: frozenset[int]
    line: Line  # on which they stand
    depth: float  # mm, at right angles to the host


def stiffener_choices(sheets: Sheets, host: int) -> list[list[Attachment]]:
    """Each set of stiffeners with which a host sheet is to be checked. There are at most two sets, and none is empty.

    The first has all its stiffeners. A support that is taken for a stiffener does no harm, since its real stiffness
    is then in the panel's model. The second leaves out the deep ones, which then count as supports, because their
    bays are too many to find all modes in one model.
    """
    stiffener_by_sheets: dict[frozenset[int], Attachment] = {}
    for neighbour in sheets.shared_edges[host]:
        attachment = _attachment(sheets, host, neighbour)
        if attachment and not _is_anchored(sheets, host, attachment):
            stiffener_by_sheets.setdefault(attachment.sheets, attachment)
    stiffeners = list(stiffener_by_sheets.values())
    if not stiffeners:
        return []

    shallow = [stiffener for stiffener in stiffeners if not _carries_others(stiffener, stiffeners)]
    if 0 < len(shallow) < len(stiffeners):
        return [stiffeners, shallow]
    return [stiffeners]


def _attachment(sheets: Sheets, host: int, standing: int) -> Attachment | None:
    """A sheet that stands on the host, with all that is joined to it lengthwise.

    It is None if they have as much area as the host, or more.
    """
    line = sheets.shared_lines[host, standing]
    joined = [standing]
    area = 0.0
    # The list grows while the loop goes through it.
    for sheet in joined:
        area += sheets.areas[sheet]
        if area >= sheets.areas[host]:
            return None
        for neighbour in sheets.shared_edges[sheet]:
            is_new = neighbour != host and neighbour not in joined
            if is_new and _runs_along(sheets.shared_lines[sheet, neighbour], line):
                joined.append(neighbour)
    return Attachment(frozenset(joined), line, _depth(sheets, host, standing, joined))


def _runs_along(joint: Line, line: Line) -> bool:
    is_parallel = bool(abs(joint.direction @ line.direction) > _PARALLEL_COSINE)
    return is_parallel and joint.length > line.length / 2


def _depth(sheets: Sheets, host: int, standing: int, joined: Sequence[int]) -> float:
    """How far the joined sheets reach from the host's plane, in mm. That plane is taken where `standing` meets it."""
    mesh = sheets.mesh
    root_edge = sheets.shared_edges[host][standing][0]
    at_root = sheets.joints.element[sheets.joints.edge == root_edge]
    host_element = at_root[sheets.sheet_by_element[at_root] == host][0]
    elements = np.concatenate([sheets.elements[sheet] for sheet in joined])
    points = mesh.nodes[mesh.corners[elements]]
    heights = (points - mesh.centres[host_element]) @ mesh.normals[host_element]
    return float(abs(heights).max())


def _is_anchored(sheets: Sheets, host: int, attachment: Attachment) -> bool:
    """Whether it meets the host end on, and is held by some other plate of over a tenth of the host's area."""
    neighbours: set[int] = set()
    for sheet in attachment.sheets:
        neighbours.update(sheets.shared_edges[sheet])
    others = neighbours - {host, *attachment.sheets}
    is_end_on = attachment.depth > attachment.line.length
    return is_end_on and any(sheets.areas[other] > sheets.areas[host] / 10 for other in others)


def _carries_others(stiffener: Attachment, stiffeners: Sequence[Attachment]) -> bool:
    """Whether some stiffeners cross this one, and it is much deeper than all of those."""
    crossing_depths = []
    for other in stiffeners:
        crosses = abs(other.line.direction @ stiffener.line.direction) < _CROSSING_COSINE
        if crosses and other.line.length > stiffener.line.length / 2:
            crossing_depths.append(other.depth)
    return bool(crossing_depths) and stiffener.depth >= _DEEPER * max(crossing_depths)
