"""Reads single arrays from a model.vtu that a run has written, without reading the whole file."""

import base64
import mmap
import re
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

_TAG = re.compile(rb"<(DataArray|VTKFile)\b([^>]*)>")
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_TYPES = ("Float32", "Float64", "Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64")
# The header of a compressed array has so many numbers before the size of each block.
_COUNTS_IN_HEADER = 3


class _Place(NamedTuple):
    """Where an array's text lies in the file, and what it holds."""

    start: int
    end: int
    dtype: np.dtype
    components: int | None


class VtuReader:
    """The arrays of one file, by name. The coordinates are "Points", and the cells are "connectivity" and "offsets".

    A file that is not as meshio writes it raises a ValueError or a zlib.error.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._places: dict[str, _Place] = {}
        self._header_type = np.dtype("<u4")
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents:
            position = 0
            while tag := _TAG.search(contents, position):
                position = contents.find(b"<", tag.end())
                if position < 0:
                    raise ValueError("it is cut short")
                self._note(tag[1], dict(_ATTRIBUTE.findall(tag[2].decode())), start=tag.end(), end=position)

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def read(self, name: str) -> np.ndarray:
        """One array, (values,) or (values, components)."""
        if name not in self._places:
            raise ValueError(f"it has no array '{name}'")
        place = self._places[name]
        with self._path.open("rb") as file:
            file.seek(place.start)
            text = file.read(place.end - place.start).strip()
        values = np.frombuffer(self._decompressed(text), place.dtype).copy()
        return values if place.components is None else values.reshape(-1, place.components)

    def _note(self, tag_name: bytes, attributes: dict[str, str], *, start: int, end: int) -> None:
        if tag_name == b"VTKFile":
            if (
                attributes.get("compressor") != "vtkZLibDataCompressor"
                or attributes.get("byte_order") != "LittleEndian"
            ):
                raise ValueError("another program has saved it")
            self._header_type = _number_type(attributes.get("header_type", "UInt32"))
            return
        if attributes.get("format") != "binary":
            raise ValueError("another program has saved it")
        components = int(attributes["NumberOfComponents"]) if "NumberOfComponents" in attributes else None
        self._places[attributes.get("Name", "")] = _Place(start, end, _number_type(attributes.get("type")), components)

    def _decompressed(self, text: bytes) -> bytes:
        """The header and the blocks are each in base 64. The header starts with the number of blocks."""
        number_size = self._header_type.itemsize
        counts = base64.b64decode(text[: _length_in_base_64(_COUNTS_IN_HEADER * number_size)])
        block_count = int(np.frombuffer(counts, self._header_type, count=1)[0])
        header_length = _length_in_base_64((_COUNTS_IN_HEADER + block_count) * number_size)
        header = np.frombuffer(base64.b64decode(text[:header_length]), self._header_type)
        blocks = base64.b64decode(text[header_length:])
        sizes = header[_COUNTS_IN_HEADER:].astype(int)
        ends = np.cumsum(sizes)
        return b"".join(zlib.decompress(blocks[end - size : end]) for size, end in zip(sizes, ends, strict=True))


def _number_type(vtk_name: str | None) -> np.dtype:
    if vtk_name not in _TYPES:
        raise ValueError(f"it has numbers of the unknown type {vtk_name}")
    return np.dtype(vtk_name.lower()).newbyteorder("<")


def _length_in_base_64(byte_count: int) -> int:
    """Every three bytes take four characters."""
    return 4 * -(-byte_count // 3)
