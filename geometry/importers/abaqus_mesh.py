"""The one mesh of an Abaqus deck, made safe for meshio.

meshio reads one block of nodes and plain blocks of elements rightly, and little else. So it is given just those, and
the sets are put together here. A deck that does not come down to that is refused.
"""

import io
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints
from .abaqus_deck import Keyword, Line, fields, label, read_keywords
from .abaqus_keywords import FLATTEN, numbers_in, refuse_what_is_not_read

# Gmsh writes its surface elements as plane-stress ones.
_CORNERS: dict[str, int] = dict.fromkeys(("S4", "S4R", "S4R5", "S4RS", "S4RSW", "CPS4", "CPS4R"), 4)
_CORNERS |= dict.fromkeys(("S3", "S3R", "S3RS", "STRI3", "CPS3"), 3)
# meshio writes its own quadrilaterals and triangles as these, which in any other deck are no shells.
_CORNERS_FROM_MESHIO = {"CAX4P": 4, "R3D3": 3}
_LINE_TYPE = re.compile(r"T[23]D[23]H?|B[23][123][HR]?")
_SECTIONS = ("SHELLSECTION", "SHELLGENERALSECTION")
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,18}")


@dataclass(frozen=True, eq=False)
class Deck:
    mesh: Any  # meshio's, with the shells alone
    sets: dict[str, Ints]  # indices of shells, in the order of the mesh's blocks
    thicknesses: Floats  # of each shell, in the deck's unit; NaN where it gives none
    moduli: Floats  # likewise, the Young's modulus
    line_elements: int


def read_deck(path: Path, leave_out: Collection[str] = ()) -> Deck:
    """`leave_out` names keywords that the user knows are not read."""
    import meshio

    keywords = read_keywords(path)
    refuse_what_is_not_read(keywords, leave_out)
    of_mesh, of_assembly = _keywords_of_the_mesh(keywords)
    nodes = _node_lines(of_mesh)
    heading = [line.text for keyword in keywords if keyword.name == "HEADING" for line in keyword.data]
    is_from_meshio = any(text.startswith("written by meshio") for text in heading)
    shell_types = _CORNERS | _CORNERS_FROM_MESHIO if is_from_meshio else _CORNERS
    text = ["*NODE", *nodes.values()]
    shell_numbers: list[int] = []
    block_numbers: dict[Keyword, list[int]] = {}
    taken: set[int] = set()
    line_elements = 0
    element_blocks = [keyword for keyword in of_mesh if keyword.name == "ELEMENT"]
    for keyword in element_blocks:
        kind = keyword.label("TYPE")
        block_numbers[keyword] = []
        if _LINE_TYPE.fullmatch(kind):
            line_elements += len(keyword.data)
            continue
        if kind not in shell_types:
            raise keyword.refusal(f"is of type {kind or 'none'}; only three- and four-node shells can be used")
        if keyword.data:
            text.append(f"*ELEMENT, TYPE=S{shell_types[kind]}")
        for line, (number, *corners) in _element_rows(keyword, shell_types[kind]):
            if number in taken:
                raise keyword.refusal(f"gives element {number} a second time", line)
            if missing := [corner for corner in corners if corner not in nodes]:
                raise keyword.refusal(f"names node {missing[0]}, which no *NODE gives", line)
            taken.add(number)
            block_numbers[keyword].append(number)
            text.append(",".join(map(str, (number, *corners))))
        shell_numbers += block_numbers[keyword]
    if not shell_numbers:
        raise InputError("has no shell elements", "file")

    numbers = np.array(shell_numbers)
    sets = _sets(of_mesh, numbers, block_numbers, {})
    # An assembly's sets have names of their own. Where a name is in both, the part's set is meant.
    groups = _spelt(of_assembly, _sets(of_assembly, numbers, {}, sets)) | _spelt(of_mesh, sets)
    mesh = meshio.abaqus.read(io.StringIO("\n".join(text)))
    return Deck(
        mesh,
        groups,
        _thicknesses(of_mesh, sets, len(numbers)),
        _moduli(keywords, of_mesh, sets, len(numbers)),
        line_elements,
    )


def _keywords_of_the_mesh(keywords: Sequence[Keyword]) -> tuple[list[Keyword], list[Keyword]]:
    """Those that give the deck's one mesh, and the assembly's sets of it. Each part numbers its nodes afresh."""
    scopes: dict[Keyword | None, list[Keyword]] = {None: []}
    opened: list[Keyword | None] = [None]
    for keyword in keywords:
        if keyword.name in ("PART", "ASSEMBLY", "INSTANCE"):
            opened.append(keyword)
            scopes[keyword] = []
        elif keyword.name in ("ENDPART", "ENDASSEMBLY", "ENDINSTANCE") and len(opened) > 1:
            opened.pop()
        else:
            scopes[opened[-1]].append(keyword)
    blocks = [(scope, keyword) for scope in scopes for keyword in scopes[scope] if keyword.name == "ELEMENT"]
    if not blocks:
        raise InputError("has no shell elements", "file")
    home = blocks[0][0]
    for scope, block in blocks:
        if scope is not home:
            raise (scope or block).refusal(f"holds a second mesh, but only one part is read; {FLATTEN}")
    if home is None or home.name == "ASSEMBLY":
        return scopes[home], []

    instances = [scope for scope in scopes if scope and scope.name == "INSTANCE"]
    part = home.label("NAME" if home.name == "PART" else "PART")
    copies = [instance for instance in instances if instance.label("PART") == part]
    if instances and not copies:
        raise home.refusal("holds the mesh, but no *INSTANCE puts it in the assembly")
    if len(copies) > 1:
        raise copies[1].refusal(f"is a second copy of its part, but only one is read; {FLATTEN}")
    for instance in copies:
        _refuse_placing(instance)
    names = {"", *(instance.label("NAME") for instance in copies)}
    outer = [keyword for scope in scopes if not scope or scope.name == "ASSEMBLY" for keyword in scopes[scope]]
    inner = [keyword for scope in dict.fromkeys((home, *copies)) for keyword in scopes[scope]]
    return inner, [keyword for keyword in outer if keyword.name == "ELSET" and keyword.label("INSTANCE") in names]


def _refuse_placing(instance: Keyword) -> None:
    """Its data are a shift, and then two points on an axis and an angle."""
    numbers = numbers_in(instance)
    is_turned = numbers[9] % 360 != 0 if len(numbers) == 10 else any(numbers[3:])
    if any(numbers[:3]) or is_turned:
        raise instance.refusal(f"moves or turns its part, which is not read; {FLATTEN}")


def _node_lines(keywords: Sequence[Keyword]) -> dict[int, str]:
    """By node number. A coordinate that is left out is zero, and a normal after the third is dropped."""
    nodes: dict[int, str] = {}
    node_blocks = [keyword for keyword in keywords if keyword.name == "NODE"]
    for keyword in node_blocks:
        for line in keyword.data:
            number, *entries = line.text.upper().replace("D", "E").split(",")
            try:
                x, y, z = (float(entry.strip() or 0) for entry in [*entries, "", "", ""][:3])
                node = int(number)
            except ValueError:
                raise keyword.refusal("needs a node's number and its coordinates, with commas between", line) from None
            text = f"{node},{x + 0.0},{y + 0.0},{z + 0.0}"
            if nodes.setdefault(node, text) != text:
                raise keyword.refusal(f"gives node {node} a second time, in another place", line)
    return nodes


def _element_rows(keyword: Keyword, corners: int) -> Iterator[tuple[Line, list[int]]]:
    """Each element's number and nodes. They may run on after a comma."""
    row: list[int] = []
    for line in keyword.data:
        entries = [entry.strip() for entry in line.text.rstrip(", \t").split(",")]
        are_numbers = all(map(_WHOLE_NUMBER.fullmatch, entries))
        row += map(int, entries) if are_numbers else []
        runs_on = line.text.endswith(",") and line is not keyword.data[-1]
        if are_numbers and len(row) == corners + 1:
            yield line, row
            row = []
        elif not are_numbers or len(row) > corners or not runs_on:
            raise keyword.refusal(f"needs an element's number and {corners} nodes, with commas between", line)


def _sets(
    keywords: Sequence[Keyword], numbers: Ints, block_numbers: dict[Keyword, list[int]], inherited: dict[str, Ints]
) -> dict[str, Ints]:
    """Indices among the shells' `numbers`, by label. A set that is named again grows."""
    sets: dict[str, Ints] = {}
    for keyword in keywords:
        if keyword.name not in ("ELEMENT", "ELSET") or not keyword.label("ELSET"):
            continue
        members = [sets.get(keyword.label("ELSET"), np.empty(0, int))]
        listed = list(block_numbers.get(keyword, ()))
        for line in keyword.data if keyword.name == "ELSET" else ():
            if "GENERATE" in keyword.parameters:
                members.append(_generated(keyword, line, numbers))
                continue
            for entry in fields(line):
                if _WHOLE_NUMBER.fullmatch(entry):
                    listed.append(int(entry))
                elif (named := sets.get(label(entry), inherited.get(label(entry)))) is not None:
                    members.append(named)
                else:
                    raise keyword.refusal(f"lists '{entry}', which is no element number and no earlier set", line)
        members.append(np.flatnonzero(np.isin(numbers, listed)))
        sets[keyword.label("ELSET")] = np.unique(np.concatenate(members))
    return sets


def _generated(keyword: Keyword, line: Line, numbers: Ints) -> Ints:
    entries = fields(line)
    if len(entries) not in (2, 3) or not all(_WHOLE_NUMBER.fullmatch(entry) and int(entry) for entry in entries):
        raise keyword.refusal("needs a first element, a last one and a step", line)
    first, last, step = map(int, [*entries, "1"][:3])
    return np.flatnonzero((numbers >= first) & (numbers <= last) & ((numbers - first) % step == 0))


def _spelt(keywords: Sequence[Keyword], sets: dict[str, Ints]) -> dict[str, Ints]:
    """The sets that hold shells, under each spelling that the deck has for them."""
    written = [keyword.parameters.get("ELSET", "") for keyword in keywords if keyword.name in ("ELEMENT", "ELSET")]
    names = [spelling for name in written for spelling in (name.strip('"'), name)]
    return {name: sets[label(name)] for name in names if len(sets.get(label(name), ()))}


def _moduli(keywords: Sequence[Keyword], of_mesh: Sequence[Keyword], sets: dict[str, Ints], count: int) -> Floats:
    by_material, material = {}, ""
    for keyword in keywords:
        if keyword.name == "MATERIAL":
            material = keyword.label("NAME")
        elif keyword.name == "ELASTIC" and keyword.data:
            with suppress(ValueError):  # a *PARAMETER
                by_material[material] = float(keyword.data[0].text.partition(",")[0])
    moduli = np.full(count, np.nan)
    for keyword in of_mesh:
        if keyword.name in _SECTIONS and keyword.label("ELSET") in sets:
            moduli[sets[keyword.label("ELSET")]] = by_material.get(keyword.label("MATERIAL"), np.nan)
    return moduli


def _thicknesses(keywords: Sequence[Keyword], sets: dict[str, Ints], count: int) -> Floats:
    thicknesses = np.full(count, np.nan)
    for keyword in keywords:
        if keyword.name in _SECTIONS and keyword.data and keyword.label("ELSET") in sets:
            try:
                thicknesses[sets[keyword.label("ELSET")]] = float(keyword.data[0].text.partition(",")[0])
            except ValueError:
                continue  # a *PARAMETER; the study gives the thickness in any case
    return thicknesses
