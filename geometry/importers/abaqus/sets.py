"""The element sets of an Abaqus deck: *ELSET, and the ELSET parameter of *ELEMENT."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....core.arrays import Ints
from .deck import Keyword, Line, is_whole_number, label
from .mesh import DeckMesh

_NO_SHELLS = np.empty(0, int)


def element_sets(keywords: Sequence[Keyword], mesh: DeckMesh, inherited_sets: Mapping[str, Ints]) -> dict[str, Ints]:
    """The shells of each set, as indices into `mesh.shell_numbers`. A set that is named again grows.

    Args:
        keywords: Those of the part, or those of the assembly.
        mesh: The part's mesh.
        inherited_sets: Sets from elsewhere that these sets may list by name.

    Returns:
        The sets by their labels, which are their names in capitals and without quotes or blanks.
    """
    sets: dict[str, Ints] = {}
    for keyword in _keywords_that_name_sets(keywords):
        if keyword.name == "ELEMENT":
            members = [_shells_numbered(mesh.numbers_by_keyword.get(keyword, []), mesh.shell_numbers)]
        elif "GENERATE" in keyword.parameters:
            members = [_generated_shells(keyword, line, mesh.shell_numbers) for line in keyword.data_lines]
        else:
            members = _listed_shells(keyword, mesh.shell_numbers, sets, inherited_sets)
        set_label = keyword.label("ELSET")
        earlier_members = sets.get(set_label, _NO_SHELLS)
        sets[set_label] = np.unique(np.concatenate([earlier_members, *members]))
    return sets


def sets_by_spelling(keywords: Sequence[Keyword], sets: Mapping[str, Ints]) -> dict[str, Ints]:
    """The sets that hold shells, under each spelling that the keywords have for them. `sets` is by label."""
    spelt_sets = {}
    for keyword in _keywords_that_name_sets(keywords):
        name = keyword.parameters["ELSET"]
        for spelling in (name.strip('"'), name):
            shells = sets.get(label(spelling), _NO_SHELLS)
            if len(shells):
                spelt_sets[spelling] = shells
    return spelt_sets


def _keywords_that_name_sets(keywords: Sequence[Keyword]) -> list[Keyword]:
    return [keyword for keyword in keywords if keyword.name in ("ELEMENT", "ELSET") and keyword.label("ELSET")]


def _shells_numbered(numbers: Sequence[int], shell_numbers: Ints) -> Ints:
    return np.flatnonzero(np.isin(shell_numbers, numbers))


def _listed_shells(
    keyword: Keyword, shell_numbers: Ints, earlier_sets: Mapping[str, Ints], inherited_sets: Mapping[str, Ints]
) -> list[Ints]:
    """The shells of an *ELSET whose entries are numbers of elements, or names of other sets."""
    members = []
    numbers = []
    for line in keyword.data_lines:
        for entry in line.entries():
            if is_whole_number(entry):
                numbers.append(int(entry))
            elif label(entry) in earlier_sets:
                members.append(earlier_sets[label(entry)])
            elif label(entry) in inherited_sets:
                members.append(inherited_sets[label(entry)])
            else:
                raise keyword.refusal(
                    f"lists '{entry}', which is neither an element number nor the name of an earlier set", line
                )
    return [*members, _shells_numbered(numbers, shell_numbers)]


def _generated_shells(keyword: Keyword, line: Line, shell_numbers: Ints) -> Ints:
    """The shells of a line that gives a first element, a last one, and a step. The step is 1 if it is left out."""
    entries = line.entries()
    are_positive_numbers = all(is_whole_number(entry) and int(entry) > 0 for entry in entries)
    if len(entries) not in (2, 3) or not are_positive_numbers:
        raise keyword.refusal("needs the numbers of the first and the last element, and optionally a step", line)
    first = int(entries[0])
    last = int(entries[1])
    step = int(entries[2]) if len(entries) == 3 else 1
    is_in_range = (shell_numbers >= first) & (shell_numbers <= last)
    return np.flatnonzero(is_in_range & ((shell_numbers - first) % step == 0))
