"""The importer of Gmsh files. It refuses those that meshio would read wrongly without a word."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ...core import InputError
from .base import MeshFile
from .meshio_files import mesh_file_of, read_quietly, refuse_leave_out

# The words of one line of the file.
_Row: TypeAlias = list[bytes]
# The header of a text file of format 2 or 4.1. In a binary file, 1 stands in place of the 0.
_TEXT_HEADER = re.compile(rb"\$MeshFormat\s+(?P<version>2|2\.\d|4\.1)\s+0\s")
# Gmsh's type 2 is the triangle, and its type 3 is the quadrilateral.
_CORNER_COUNT_BY_TYPE = {b"2": 3, b"3": 4}


class GmshImporter:
    """A Gmsh mesh, with its physical surfaces as its groups."""

    def read(self, path: Path, array: str | None, leave_out: Collection[str]) -> MeshFile:
        """Read the file through meshio. `array` names a cell array whose values are to be the groups instead."""
        import meshio

        refuse_leave_out(leave_out)
        _refuse_what_meshio_misreads(path, array)
        return mesh_file_of(read_quietly(meshio.gmsh.read, path), array)

    def included_files(self, path: Path) -> list[Path]:
        """A Gmsh mesh includes no other files."""
        return []


def _refuse_what_meshio_misreads(path: Path, array: str | None) -> None:
    """meshio keeps the last of repeated sections, trusts node numbers, and takes element data in the order written."""
    content = path.read_bytes()
    if _sections(content, b"PartitionedEntities"):
        raise InputError(f"{path.name} has $PartitionedEntities; save it without partitions", "file")
    node_sections = _sections(content, b"Nodes")
    element_sections = _sections(content, b"Elements")
    if len(node_sections) > 1 or len(element_sections) > 1:
        raise InputError(f"{path.name} has $Nodes or $Elements twice; open it in Gmsh and save it as one mesh", "file")
    header = _TEXT_HEADER.search(content)
    if not (header and node_sections and element_sections):
        return  # The file is binary, or is damaged in a way that meshio reports.

    is_format_2 = header["version"].startswith(b"2")
    # The first line of a section only counts what follows.
    element_rows = [line.split() for line in element_sections[0].strip().splitlines()[1:]]
    if is_format_2:
        _refuse_wrong_corner_counts(element_rows, path.name)
        node_numbers = _node_numbers_of_format_2(node_sections[0])
    else:
        node_numbers = _node_numbers_of_format_4(node_sections[0])
    _refuse_wrong_node_numbers(node_numbers, path.name)

    if not array:
        return
    for section in _sections(content, b"ElementData"):
        lines = section.strip().splitlines()
        array_name = lines[1].strip().strip(b'"').decode()
        if array_name == array:
            rows = element_rows if is_format_2 else _without_block_headers(element_rows)
            _refuse_values_out_of_order(lines, rows, array)


def _sections(content: bytes, name: bytes) -> list[bytes]:
    """The text between each $Name and its $EndName."""
    return re.findall(rb"\n\$%s\s*?\n(.*?)\$End%s" % (name, name), content, re.DOTALL)


def _refuse_wrong_corner_counts(element_rows: Sequence[_Row], file_name: str) -> None:
    """In format 2, a row has the element's number, its type, the number of its tags, the tags, and the nodes."""
    for row in element_rows:
        corner_count = _CORNER_COUNT_BY_TYPE.get(row[1])
        if corner_count is None:
            continue
        tag_count = int(row[2])
        if len(row) != 3 + tag_count + corner_count:
            raise InputError(f"element {int(row[0])} of {file_name} has too many or too few nodes", "file")


def _node_numbers_of_format_2(node_section: bytes) -> list[int]:
    """After the count of the nodes, each node has four words: its number, x, y and z."""
    return [int(word) for word in node_section.split()[1::4]]


def _node_numbers_of_format_4(node_section: bytes) -> list[int]:
    """The section has a header, and so has each of its blocks. A block lists numbers first, and then coordinates."""
    header_length = 4
    words = node_section.split()
    number_words = []
    block_start = header_length
    while block_start < len(words):
        first_number = block_start + header_length
        dimension, _, is_parametric, node_count = (abs(int(word)) for word in words[block_start:first_number])
        number_words += words[first_number : first_number + node_count]
        # A node has its number, x, y and z. A parametric node has one more coordinate for each dimension.
        words_per_node = 4 + dimension if is_parametric else 4
        block_start = first_number + node_count * words_per_node
    return [int(word) for word in number_words]


def _refuse_wrong_node_numbers(node_numbers: Sequence[int], file_name: str) -> None:
    numbers, counts = np.unique(node_numbers, return_counts=True)
    wrong_numbers = numbers[(numbers < 1) | (counts > 1)]
    if len(wrong_numbers):
        raise InputError(
            f"{file_name} has a node {wrong_numbers[0]}, but node numbers must be distinct and at least 1", "file"
        )


def _without_block_headers(rows: Sequence[_Row]) -> list[_Row]:
    """The elements' rows in $Elements of format 4.1, where a block's header ends with the count of its elements."""
    element_rows: list[_Row] = []
    header_index = 0
    while header_index < len(rows):
        element_count = abs(int(rows[header_index][3]))
        first_row = header_index + 1
        element_rows += rows[first_row : first_row + element_count]
        header_index = first_row + element_count
    return element_rows


def _refuse_values_out_of_order(data_lines: Sequence[bytes], element_rows: Sequence[_Row], array: str) -> None:
    """$ElementData has a header, and then one line for each element, which starts with the element's number."""
    element_numbers = [int(row[0]) for row in element_rows]
    if len(data_lines) > len(element_numbers):
        listed_numbers = [int(line.split()[0]) for line in data_lines[-len(element_numbers) :]]
        if listed_numbers == element_numbers:
            return
    raise InputError(f"$ElementData '{array}' must list every element, in the order of $Elements", "array")
