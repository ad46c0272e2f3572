"""The nodes and elements of an Abaqus deck: *NODE and *ELEMENT."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core import InputError
from ....core.arrays import Floats, Ints, Point
from ..base import CellBlock
from ..shell_cells import SHELL_CORNERS
from .deck import Keyword, Line, is_whole_number

# Gmsh writes its surface elements as the plane-stress types CPS4 and CPS3.
_QUAD_TYPES = ["S4", "S4R", "S4R5", "S4RS", "S4RSW", "CPS4", "CPS4R"]
_TRIANGLE_TYPES = ["S3", "S3R", "S3RS", "STRI3", "CPS3"]
# meshio writes its quadrilaterals and triangles as these types. In any other deck they are not shells.
_MESHIO_TYPES = {"CAX4P": "quad", "R3D3": "triangle"}
# The types of trusses and beams.
_LINE_TYPE = re.compile(r"T[23]D[23]H?|B[23][123][HR]?")


@dataclass(frozen=True, eq=False)
class DeckMesh:
    """The nodes and shells of a deck, in the order in which it lists them.

    Attributes:
        points: (nodes, 3), in the deck's unit of length.
        blocks: The shells of each *ELEMENT keyword. Their nodes are rows of `points`.
        shell_numbers: (shells,), the deck's number of each shell.
        numbers_by_keyword: The deck's numbers of the shells of each *ELEMENT keyword.
        line_count: The number of line elements, which are left out.
    """

    points: Floats
    blocks: list[CellBlock]
    shell_numbers: Ints
    numbers_by_keyword: Mapping[Keyword, list[int]]
    line_count: int


class _Element(NamedTuple):
    number: int
    node_numbers: list[int]
    last_line: Line


def shell_types_of(keywords: Sequence[Keyword]) -> dict[str, str]:
    """The element types that are shells in a deck with these keywords, each with meshio's name for its shape."""
    shape_by_type = dict.fromkeys(_QUAD_TYPES, "quad") | dict.fromkeys(_TRIANGLE_TYPES, "triangle")
    for keyword in keywords:
        if keyword.name == "HEADING" and any(line.text.startswith("written by meshio") for line in keyword.data_lines):
            return shape_by_type | _MESHIO_TYPES
    return shape_by_type


def read_mesh(keywords: Sequence[Keyword], shape_by_type: Mapping[str, str]) -> DeckMesh:
    """Read the nodes and elements of one part.

    Args:
        keywords: The part's keywords.
        shape_by_type: "quad" or "triangle" for each type of element that is a shell.
    """
    point_by_number = _read_nodes(keywords)
    node_by_number = {number: node for node, number in enumerate(point_by_number)}
    element_keywords = [keyword for keyword in keywords if keyword.name == "ELEMENT"]
    blocks = []
    numbers_by_keyword = {}
    used_numbers: set[int] = set()
    line_count = 0
    for keyword in element_keywords:
        element_type = keyword.label("TYPE")
        if _LINE_TYPE.fullmatch(element_type):
            line_count += len(keyword.data_lines)
            continue
        if element_type not in shape_by_type:
            raise keyword.refusal(f"is of type {element_type or 'none'}; only three- and four-node shells can be used")
        shape = shape_by_type[element_type]
        numbers = []
        corners = []
        for element in _read_elements(keyword, SHELL_CORNERS[shape]):
            if element.number in used_numbers:
                raise keyword.refusal(f"gives element {element.number} a second time", element.last_line)
            used_numbers.add(element.number)
            numbers.append(element.number)
            corners.append(_corners_of(element, node_by_number, keyword))
        numbers_by_keyword[keyword] = numbers
        blocks.append(CellBlock(shape, np.array(corners)))
    if not used_numbers:
        raise InputError("has no shell elements", "file")

    shell_numbers = [number for numbers in numbers_by_keyword.values() for number in numbers]
    return DeckMesh(
        points=np.array(list(point_by_number.values())) + 0.0,  # Adding zero turns -0.0 into 0.0.
        blocks=blocks,
        shell_numbers=np.array(shell_numbers),
        numbers_by_keyword=numbers_by_keyword,
        line_count=line_count,
    )


def _read_nodes(keywords: Sequence[Keyword]) -> dict[int, Point]:
    """The coordinates of each node, by the deck's number of it."""
    point_by_number: dict[int, Point] = {}
    node_keywords = [keyword for keyword in keywords if keyword.name == "NODE"]
    for keyword in node_keywords:
        for line in keyword.data_lines:
            # Fortran writes an exponent with a D, as in 5.D1.
            number_entry, *entries = line.text.upper().replace("D", "E").split(",")
            try:
                number = int(number_entry)
                point = _point_of(entries)
            except ValueError:
                raise keyword.refusal("needs a node's number and its coordinates, with commas between", line) from None
            if number in point_by_number and point_by_number[number] != point:
                raise keyword.refusal(f"gives node {number} a second time, in another place", line)
            point_by_number[number] = point
    return point_by_number


def _point_of(entries: Sequence[str]) -> Point:
    """A coordinate that is left out is zero. Entries after the third give a normal, which is dropped."""
    padded_entries = [*entries, "", "", ""]
    x, y, z = (float(entry.strip() or 0) for entry in padded_entries[:3])
    return x, y, z


def _read_elements(keyword: Keyword, corner_count: int) -> Iterator[_Element]:
    """The elements of one *ELEMENT keyword. After a comma, an element may continue on the next line."""
    complaint = f"needs an element's number and {corner_count} nodes, with commas between"
    numbers: list[int] = []
    for line in keyword.data_lines:
        entries = line.entries_with_blanks()
        if not all(is_whole_number(entry) for entry in entries):
            raise keyword.refusal(complaint, line)
        numbers += [int(entry) for entry in entries]
        if len(numbers) == 1 + corner_count:
            yield _Element(number=numbers[0], node_numbers=numbers[1:], last_line=line)
            numbers = []
            continue
        is_continued = line.text.endswith(",") and line is not keyword.data_lines[-1]
        if len(numbers) > 1 + corner_count or not is_continued:
            raise keyword.refusal(complaint, line)


def _corners_of(element: _Element, node_by_number: Mapping[int, int], keyword: Keyword) -> list[int]:
    """An element's nodes, counted from 0 in the order in which the deck lists them."""
    for number in element.node_numbers:
        if number not in node_by_number:
            raise keyword.refusal(f"names node {number}, which no *NODE defines", element.last_line)
    return [node_by_number[number] for number in element.node_numbers]
