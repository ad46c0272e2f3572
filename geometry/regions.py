"""What a box picks: first on the plates, so that the mesh can follow it, and then on the mesh. Lengths are in mm.

A box is given by two opposite corners. Where a function takes `plates`, these may also be the groups of an imported
mesh.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np

from ..core import AnalysisError, InputError
from ..core.arrays import Bools, Floats, Ints, point_as_text
from ..core.errors import suggest
from ..core.text import matcher
from ..core.units import Position, exactly
from .beams import NO_MEMBERS, ON_LINE, Beam, Members
from .box_cuts import cut_by_box
from .meshing.mesh import Mesh
from .plates.lines import NO_LINES
from .plates.outline import TOLERANCE
from .plates.plate import Plate

Box = Annotated[tuple[Position, Position], exactly(2, "two opposite corners, [[x, y, z], [x, y, z]]")]
# mm. A finite coordinate that lies beyond any structure.
FAR = 1e8
_ALL_SPACE = ((-np.inf, -np.inf, -np.inf), (np.inf, np.inf, np.inf))
_FAR_BOX = ((-FAR, -FAR, -FAR), (FAR, FAR, FAR))


def in_box(box: Any, points: Floats, margin: Floats | float = TOLERANCE) -> Bools:
    """Whether each of the points (..., 3) lies in a box, or within `margin` mm of it. All do if the box is None."""
    low, high = np.sort(box or _ALL_SPACE, axis=0)
    return _is_between(points, low - margin, high + margin)


def _is_between(points: Floats, low: Floats, high: Floats) -> Bools:
    is_between_by_axis: Any = (points >= low) & (points <= high)
    return is_between_by_axis.all(axis=-1)


@dataclass(frozen=True, eq=False)
class Selection:
    """Some shell elements, edges, beam elements and nodes of a mesh.

    Attributes:
        elements: The numbers of the shell elements.
        edges: (k, 2), the two nodes of each edge. The beam elements are among the edges too.
        nodes: The nodes of all of these, and any single nodes.
        members: The numbers of the beam elements.
    """

    elements: Ints
    edges: Ints
    nodes: Ints
    members: Ints

    @property
    def is_points(self) -> bool:
        """Whether it has nothing but single nodes."""
        return not len(self.elements) and not len(self.edges)

    @classmethod
    def of_node(cls, node: int) -> "Selection":
        """The selection of one node."""
        return cls(
            elements=np.empty(0, int), edges=np.empty((0, 2), int), nodes=np.array([node]), members=np.empty(0, int)
        )


@dataclass(frozen=True, eq=False)
class Region:
    """The part of a structure in a box: faces of some plates, lines and points on others, and lengths of beams.

    Attributes:
        low: (3,), the box's lowest corner.
        high: (3,), its highest corner.
        plates: The indices of all plates that the box was allowed to pick from.
        faces: The indices of those that have an area in the box.
        borders: (n, 2, 3), the lines along which the box cuts those plates.
        lines: (n, 2, 3), the lines that it holds, where a point is a line of no length. On an imported mesh it is
            None, which stands for all edges and nodes in the box.
        spans: By a beam's index, the ends (2, 3) of its part in the box.
        strip_width: The width of the faces, if they are little more than a margin round an edge. Otherwise 0.
    """

    low: Floats
    high: Floats
    plates: tuple[int, ...]
    faces: tuple[int, ...]
    borders: Floats
    lines: Floats | None
    spans: Mapping[int, Floats]
    strip_width: float = 0.0

    @property
    def marks(self) -> Floats:
        """The lines and points (n, 2, 3) that the mesh must follow."""
        lines = NO_LINES if self.lines is None else self.lines
        return np.concatenate([self.borders, lines])

    @property
    def is_empty(self) -> bool:
        """Whether the box holds nothing at all."""
        has_lines = self.lines is None or len(self.lines) > 0
        return not (self.faces or self.spans or has_lines)

    def select_all(self, mesh: Mesh, members: Members) -> Selection:
        """Select the region on a mesh that must hold all of it. Raises an AnalysisError if the mesh does not."""
        selection = self.select(mesh, members)
        has_faces = len(self.faces) > 0
        has_elements = len(selection.elements) > 0
        if not len(selection.nodes) or has_faces != has_elements:
            raise AnalysisError(
                f"the mesh does not follow the box from {point_as_text(self.low)} to {point_as_text(self.high)}; "
                "change the box or mesh.size"
            )
        return selection

    def select(self, mesh: Mesh, members: Members = NO_MEMBERS) -> Selection:
        """Select what lies in the region of a mesh, and of the beam elements `members` on its nodes."""
        is_in_box = _is_between(mesh.nodes, self.low - ON_LINE, self.high + ON_LINE)
        elements = np.flatnonzero(is_in_box[mesh.corners].all(axis=1) & np.isin(mesh.part, self.faces))

        is_allowed_element = np.isin(mesh.part, self.plates)
        is_allowed_edge = mesh.edges.elements @ is_allowed_element > 0
        is_allowed_node = np.bincount(mesh.corners[is_allowed_element].ravel(), minlength=len(mesh.nodes)) > 0
        is_candidate_node = is_in_box & is_allowed_node
        nodes = np.flatnonzero(is_candidate_node)
        edges = mesh.edges.nodes[is_allowed_edge & is_candidate_node[mesh.edges.nodes].all(axis=1)]
        if self.lines is not None:
            on_lines = _on_lines(mesh, nodes, edges, self.lines)
            nodes = on_lines.nodes
            edges = edges[on_lines.is_edge_along]

        beam_elements = np.empty(0, int)
        for beam_index, span in self.spans.items():
            elements_of_beam = np.flatnonzero(members.beam == beam_index)
            end_nodes = members.nodes[elements_of_beam]
            on_span = _on_lines(mesh, np.unique(end_nodes), end_nodes, span[None])
            nodes = np.union1d(nodes, on_span.nodes)
            beam_elements = np.concatenate([beam_elements, elements_of_beam[on_span.is_edge_along]])

        all_edges = np.concatenate([edges, members.nodes[beam_elements]])
        return Selection(
            elements=elements,
            edges=np.unique(np.sort(all_edges, axis=1), axis=0),
            nodes=np.union1d(mesh.corners[elements], nodes),
            members=beam_elements,
        )


class _OnLines(NamedTuple):
    nodes: Ints  # those that lie on any of the lines
    is_edge_along: Bools  # for each edge, whether both its nodes lie on the same line


def _on_lines(mesh: Mesh, nodes: Ints, edges: Ints, lines: Floats) -> _OnLines:
    """Which of some rising nodes, and of the edges (k, 2) between them, lie on the lines (n, 2, 3)."""
    points = mesh.nodes[nodes]
    edge_end_indices = np.searchsorted(nodes, edges)
    is_on_any_line = np.zeros(len(nodes), bool)
    is_edge_along = np.zeros(len(edges), bool)
    for start, end in lines:
        from_start = points - start
        along = end - start
        squared_length = max(along @ along, 1e-30)  # A line may have no length.
        shares = np.clip(from_start @ along / squared_length, 0, 1)
        is_on_line = np.linalg.norm(from_start - shares[:, None] * along, axis=1) <= ON_LINE
        is_on_any_line |= is_on_line
        is_edge_along |= is_on_line[edge_end_indices].all(axis=1)
    return _OnLines(nodes[is_on_any_line], is_edge_along)


def plates_named(plates: Sequence[Any], names: Sequence[str] | None, key: str) -> list[int]:
    """The rising indices of the plates that have one of the names, or of all plates if no name is given.

    Args:
        plates: Plates, or anything else that has a `name`.
        names: In a name that no plate has exactly, `*` stands for any text.
        key: The study's key at which an InputError is raised, if a name fits no plate.
    """
    plate_names = [plate.name for plate in plates]
    if not names:
        return list(range(len(plates)))
    wanted_names = set()
    for name in names:
        matching_names = {name} if name in plate_names else set(filter(matcher(name), plate_names))
        if not matching_names:
            raise InputError(f"no plate is named '{name}'; {suggest(name, plate_names)}", key)
        wanted_names |= matching_names
    return [index for index, name in enumerate(plate_names) if name in wanted_names]


def region_in(
    plates: Sequence[Any], box: Any, names: Sequence[str] | None = None, beams: Sequence[Beam] = ()
) -> Region:
    """What a box holds of some plates and beams.

    Args:
        plates: All plates of the structure.
        box: Two opposite corners, or None for everything.
        names: The names of the plates and beams to pick from, or None for all.
        beams: All beams of the structure.

    Raises:
        InputError: If a name is unknown, or the box holds nothing.
    """
    chosen = plates_named([*plates, *beams], names, "plates")
    region = region_among(plates, box, chosen, beams)
    if region.is_empty:
        extremes = [plate.bounds for plate in plates] + [beam.ends for beam in beams]
        points = np.concatenate([extremes[index] for index in chosen])
        raise InputError(
            f"selects nothing between {point_as_text(region.low)} and {point_as_text(region.high)}; the plates "
            f"reach from "
            f"{point_as_text(points.min(axis=0))} to {point_as_text(points.max(axis=0))}",
            "box",
        )
    return region


def region_across(
    plates: Sequence[Any], axis: int, position: float, box: Any, names: Sequence[str] | None, beams: Sequence[Beam]
) -> Region:
    """What a plane across an axis cuts of some plates and beams.

    Args:
        plates: All plates of the structure.
        axis: 0 for x, 1 for y, or 2 for z.
        position: The plane's coordinate along that axis.
        box: Two opposite corners that limit the plane along the other two axes, or None for no limit.
        names: The names of the plates and beams to pick from, or None for all.
        beams: All beams of the structure.

    Raises:
        InputError: If a name is unknown, or the plane cuts nothing. An error about its position has the axis as key.
    """
    axis_key = "xyz"[axis]
    plane = np.sort(np.array(box or _FAR_BOX, dtype=float), axis=0)
    plane[:, axis] = position
    mesh = _imported_mesh(plates)
    if mesh is not None and abs(mesh.nodes[:, axis] - position).min() > ON_LINE:
        raise InputError(
            "the mesh has no node on this plane; on an imported mesh a cut must follow element edges", axis_key
        )
    try:
        return region_in(plates, plane, names, beams)
    except InputError as error:
        # The user gave a plane, so the message should not name the corners of a box.
        message = error.message.replace(f" between {point_as_text(plane[0])} and {point_as_text(plane[1])}", "")
        key = axis_key if error.key == "box" else error.key
        raise InputError(message, key) from None


def region_among(plates: Sequence[Any], box: Any, chosen: Sequence[int], beams: Sequence[Beam] = ()) -> Region:
    """What a box holds of the plates and beams with the chosen indices. It may be empty.

    A sliver of a plate is not taken as a face. It stands for the edge or weld in it, or else for its centre line or
    for a point.

    Args:
        plates: All plates of the structure.
        box: Two opposite corners, or None for everything.
        chosen: The indices to pick from. The beams are numbered after the plates.
        beams: All beams of the structure.
    """
    low, high = np.sort(np.array(_ALL_SPACE if box is None else box, dtype=float), axis=0)
    plate_indices = tuple(index for index in chosen if index < len(plates))
    beam_indices = [index - len(plates) for index in chosen if index >= len(plates)]
    spans = {}
    for beam_index in beam_indices:
        stretch = beams[beam_index].stretch_in_box(low, high)
        if stretch:
            spans[beam_index] = beams[beam_index].at(stretch)
    whole_plates = Region(
        low, high, plates=plate_indices, faces=plate_indices, borders=NO_LINES, lines=NO_LINES, spans=spans
    )
    if box is None:
        return whole_plates

    mesh = _imported_mesh(plates)
    if mesh is not None:
        selection = replace(whole_plates, lines=None, spans={}).select(mesh)
        faces = tuple(np.unique(mesh.part[selection.elements]).tolist())
        return replace(whole_plates, faces=faces, lines=None if len(selection.nodes) else NO_LINES)

    cut = cut_by_box(plates, plate_indices, low, high)
    return replace(whole_plates, faces=cut.faces, borders=cut.borders, lines=cut.lines, strip_width=cut.strip_width)


def _imported_mesh(plates: Sequence[Any]) -> Mesh | None:
    """The mesh that these are the groups of, or None if they are flat plates."""
    return None if isinstance(plates[0], Plate) else plates[0].mesh
