"""Which side of a plate is its top face. It follows from the shape alone, never from how anything is numbered.

Elements, or flat plates, that continue each other without a sharp fold have their top face on the same side.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Bools, Floats, Ints, unit_vectors
from ..plates.outline import upward
from ..plates.plate import Plate
from ..plates.surfaces import plates_touching
from .mesh import Mesh
from .sheets import Facets, top_normals

# A plate continues through a kink of less than 65 degrees. Past a sharper one lies another sheet, as a web does
# beside a flange.
_KINK_COSINE = np.cos(np.radians(65))
# mm. A step of this length to each side of an edge shows on which side a plate lies.
_SIDE_STEP = 0.5
# An element continues in a neighbour only if that scores so much more than any other neighbour at the edge.
_CLEAR_LEAD = 1e-3


def reversed_elements(mesh: Mesh) -> Bools:
    """For each element, whether its corners run clockwise seen from the top face.

    Raises:
        InputError: If a plate has a shape with no top face.
    """
    facets = Facets(
        normals=upward(mesh.normals),
        areas=mesh.areas,
        centres=mesh.centres,
        plate=mesh.part,
        plate_names=[part.name for part in mesh.parts],
    )
    tops = top_normals(facets, _continuing_elements(mesh))
    return np.sum(tops * mesh.normals, axis=1) < 0


def with_top_faces(plates: Sequence[Plate]) -> tuple[Plate, ...]:
    """The plates, some of them turned over so that flat strips of one name make a curved plate with one top face."""
    indices_by_name: dict[str, list[int]] = defaultdict(list)
    for index, plate in enumerate(plates):
        indices_by_name[plate.name].append(index)

    new_plates = list(plates)
    for indices in indices_by_name.values():
        strips = [plates[index] for index in indices]
        if len(strips) == 1 and not strips[0].turned_over:
            continue
        for index, strip, top in zip(indices, strips, _top_normals_of_strips(strips), strict=True):
            if top @ strip.axes[2] < 0:
                new_plates[index] = replace(strip, turned_over=not strip.turned_over)
    return tuple(new_plates)


def _top_normals_of_strips(strips: Sequence[Plate]) -> Floats:
    """The normals (m, 3) of the top face of flat plates that have the same name."""
    normals_alone = upward(np.array([strip.axes[2] for strip in strips]))
    if not _has_opposite(normals_alone).any():
        return normals_alone
    facets = Facets(
        normals=normals_alone,
        areas=np.array([strip.shape.area for strip in strips]),
        centres=np.array([strip.lift(strip.shape.centroid.coords[0]) for strip in strips]),
        plate=np.zeros(len(strips), int),
        plate_names=[strips[0].name],
    )
    pairs = []
    for first in range(len(strips)):
        for second in plates_touching(strips, first):
            if first < second and _continuation_point(strips[first], strips[second]) is not None:
                pairs.append((first, second))
    return top_normals(facets, np.array(pairs, dtype=int).reshape(-1, 2))


def side_change_among_plates(plates: Sequence[Plate]) -> tuple[str, Floats] | None:
    """Find a place where one plate continues in another whose top face is on the other side.

    Returns:
        The two plates as words for a message, and a point (3,) on their joint. None if there is no such place.
    """
    normals = np.array([plate.axes[2] for plate in plates]).reshape(-1, 3)
    for first in np.flatnonzero(_has_opposite(normals)).tolist():
        for second in plates_touching(plates, first):
            if normals[first] @ normals[second] < -_KINK_COSINE:
                point = _continuation_point(plates[first], plates[second])
                if point is not None:
                    return f"plates '{plates[first].name}', '{plates[second].name}'", point
    return None


def side_change_among_elements(mesh: Mesh, elements: Ints) -> tuple[str, Floats] | None:
    """Find an edge where one of the elements continues in another whose top face is on the other side.

    Within one plate, a sharp fold counts too.

    Returns:
        The elements' plates as words for a message, and the middle (3,) of the edge. None if there is no such edge.
    """
    elements_at_edges = mesh.edges.elements[:, elements].tocsr()
    edges = np.flatnonzero(np.diff(elements_at_edges.indptr) == 2)
    row_starts = elements_at_edges.indptr[edges]
    first = elements[elements_at_edges.indices[row_starts]]
    second = elements[elements_at_edges.indices[row_starts + 1]]
    into_first = _inward(mesh, edges, first)
    into_second = _inward(mesh, edges, second)

    # Two elements with the same top face run along their common edge in opposite directions.
    along_first = np.cross(into_first, mesh.normals[first])
    along_second = np.cross(into_second, mesh.normals[second])
    is_other_side = np.sum(along_first * along_second, axis=1) > 0
    is_one_plate = mesh.part[first] == mesh.part[second]
    is_continued = np.sum(into_first * into_second, axis=1) < -_KINK_COSINE
    is_change = is_other_side & (is_one_plate | is_continued)
    if not is_change.any():
        return None
    index = is_change.argmax()
    middle = mesh.nodes[mesh.edges.nodes[edges[index]]].mean(axis=0)
    return mesh.names(np.array([first[index], second[index]])), middle


def _has_opposite(normals: Floats) -> Bools:
    """For each of the normals (m, 3), whether another of them is nearly opposite."""
    # Adding 0.0 turns -0.0 into 0.0.
    distinct_normals, distinct_index = np.unique(normals.round(6) + 0.0, axis=0, return_inverse=True)
    cosines = distinct_normals @ distinct_normals.T
    return (cosines < -_KINK_COSINE).any(axis=1)[distinct_index.ravel()]


def _continuation_point(first: Plate, second: Plate) -> Floats | None:
    """A point (3,) of the edge across which one plate continues in the other, or None if there is no such edge."""
    for start, end in first.welds(second):
        if _into_plate(first, start, end) @ _into_plate(second, start, end) < -_KINK_COSINE:
            return (start + end) / 2
    return None


def _into_plate(plate: Plate, start: Floats, end: Floats) -> Floats:
    """The unit vector (3,) from a line on a plate's edge into the plate. It is zero if the plate is on both sides."""
    middle = (start + end) / 2
    across = unit_vectors(np.cross(plate.axes[2], end - start))
    gap_behind, gap_ahead = plate.distance(middle + _SIDE_STEP * np.array([-across, across]))
    return across * np.sign(round(gap_behind - gap_ahead, 1))


def _inward(mesh: Mesh, edges: Ints, elements: Ints) -> Floats:
    """The unit vectors (k, 3) at right angles to each of the edges (k,) that point into its element (k,)."""
    start, end = np.moveaxis(mesh.nodes[mesh.edges.nodes[edges]], 1, 0)
    across = unit_vectors(np.cross(mesh.normals[elements], end - start))
    to_centre = mesh.centres[elements] - start
    return across * np.sign(np.sum(across * to_centre, axis=1, keepdims=True))


def _continuing_elements(mesh: Mesh) -> Ints:
    """The pairs (k, 2) of elements that continue each other across an edge.

    Where more than two meet, as at a stiffener, an element continues in its own plate if it can, and then in the
    straightest direction. Two elements are a pair if each is the clear choice of the other.
    """
    # A side is one element at one of its edges. The sides of one edge have consecutive numbers.
    edges = mesh.edges
    edge_of_side = np.repeat(np.arange(len(edges.nodes)), edges.count)
    element_of_side = edges.elements.indices
    plate_of_side = mesh.part[element_of_side]
    inward = _inward(mesh, edge_of_side, element_of_side)

    # Each side gets a row with all sides of its edge. A row that is too long for its edge is filled up with side 0.
    row_length = max(edges.count.max(), 2)
    neighbours = edges.elements.indptr[edge_of_side, None] + np.arange(row_length)
    is_neighbour = neighbours < edges.elements.indptr[edge_of_side + 1, None]
    neighbours = np.where(is_neighbour, neighbours, 0)
    scores = np.zeros(neighbours.shape)
    for column, neighbour in enumerate(neighbours.T):
        straightness = -np.sum(inward * inward[neighbour], axis=1)
        same_plate_bonus = np.where(plate_of_side == plate_of_side[neighbour], 1.0, 0.0)
        may_continue = is_neighbour[:, column] & (straightness > _KINK_COSINE)
        scores[:, column] = np.where(may_continue, straightness + same_plate_bonus, 0.0)

    sides = np.arange(len(edge_of_side))
    choice = neighbours[sides, scores.argmax(axis=1)]
    rising_scores = np.sort(scores, axis=1)
    is_clear = rising_scores[:, -1] > rising_scores[:, -2] + _CLEAR_LEAD
    is_mutual = is_clear & is_clear[choice] & (choice[choice] == sides)
    is_first_of_pair = is_mutual & (sides < choice)
    return np.column_stack([element_of_side[is_first_of_pair], element_of_side[choice[is_first_of_pair]]])
