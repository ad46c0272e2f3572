"""The sections of the reference page: each table of the JSON Schema, named by its path in a study file."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# In a path, this stands for a name that the user chooses.
_ANY_NAME = "NAME"


class _Reference(NamedTuple):
    """One kind of table that a key's value may hold."""

    definition: str  # its name under "$defs"
    path: tuple[str, ...]
    is_in_list: bool


@dataclass(eq=False)
class Section:
    """One kind of table. A table that several keys hold has one section, at its shortest path.

    Attributes:
        table: The table's schema.
        path: The keys that lead to it from the top of a study file.
        is_in_list: Whether a study has a list of such tables at that path.
        parent: The section of the table that holds it there. The study itself has none.
        children: The sections whose parent it is, in the order of its keys.
        uses: Every section that has a key with this table, and those keys.
        heading: Its heading in Markdown, which no other section has.
    """

    table: Mapping[str, Any]
    path: tuple[str, ...] = ()
    is_in_list: bool = False
    parent: "Section | None" = None
    children: list["Section"] = field(default_factory=list)
    uses: dict["Section", list[str]] = field(default_factory=dict)
    heading: str = "Top-level keys"

    @property
    def kind(self) -> str | None:
        """The value of the key `kind` that selects this table, if there is one."""
        return self.table["properties"].get("kind", {}).get("const")

    @property
    def anchor(self) -> str:
        """The heading's anchor. A heading has no sign between two spaces, so GitHub and MkDocs make the same one."""
        return re.sub(r"[^\w -]", "", self.heading.lower()).replace(" ", "-")

    def with_descendants(self) -> Iterator["Section"]:
        """This section, and then each of its children with its own descendants."""
        yield self
        for child in self.children:
            yield from child.with_descendants()


def sections_of(schema: Mapping[str, Any]) -> tuple[Section, dict[str, Section]]:
    """The section of the study's top-level keys, and every other section by its table's name under "$defs"."""
    study = Section(schema)
    section_by_definition: dict[str, Section] = {}
    # The search goes level by level, so it reaches each table first by its shortest path.
    waiting = deque([study])
    while waiting:
        parent = waiting.popleft()
        for key, key_schema in parent.table["properties"].items():
            for definition, path, is_in_list in _references_in(key_schema, (*parent.path, key), is_in_list=False):
                if definition not in section_by_definition:
                    section = Section(schema["$defs"][definition], path, is_in_list, parent)
                    section_by_definition[definition] = section
                    parent.children.append(section)
                    waiting.append(section)
                keys = section_by_definition[definition].uses.setdefault(parent, [])
                if key not in keys:
                    keys.append(key)
    _give_headings(list(section_by_definition.values()))
    return study, section_by_definition


def _references_in(schema: Mapping[str, Any], path: tuple[str, ...], is_in_list: bool) -> Iterator[_Reference]:
    if "$ref" in schema:
        yield _Reference(schema["$ref"].rpartition("/")[2], path, is_in_list)
    for alternative in schema.get("anyOf", ()):
        yield from _references_in(alternative, path, is_in_list)
    for entry in schema.get("prefixItems", ()):
        yield from _references_in(entry, path, is_in_list=True)
    if "items" in schema:
        yield from _references_in(schema["items"], path, is_in_list=True)
    if schema.get("additionalProperties"):
        yield from _references_in(schema["additionalProperties"], (*path, _ANY_NAME), is_in_list=False)


def _give_headings(sections: list[Section]) -> None:
    """Name each section by its path and kind. Where two would share an anchor, add the kinds of the tables above."""
    for section in sections:
        dotted_path = ".".join(section.path)
        section.heading = f"`[[{dotted_path}]]`" if section.is_in_list else f"`[{dotted_path}]`"
        if section.kind:
            section.heading += f" of kind `{section.kind}`"
    count_by_anchor = Counter(section.anchor for section in sections)
    for section in sections:
        kinds_above = _kinds_above(section)
        if count_by_anchor[section.anchor] > 1 and kinds_above:
            section.heading += " in " + ", ".join(f"`{kind}`" for kind in kinds_above)


def _kinds_above(section: Section) -> list[str]:
    """The kinds of the nearest tables that have a kind, and that hold a section's table at its path."""
    kinds = []
    for user in section.uses:
        if section.parent and user.path == section.parent.path:
            kinds += [user.kind] if user.kind else _kinds_above(user)
    return list(dict.fromkeys(kinds))
