"""The study file's JSON Schema as a page of the manual."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .sections import Section, sections_of

_SIGN_BY_BOUND = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_WORDS_BY_TYPE = {"string": "text", "boolean": "true or false", "integer": "whole number", "number": "number"}
_INTRODUCTION = """# Keys of the study file

This page lists every key of a study file. [The study file](study-file.md) explains how the keys work together.
The command `boxgirder schema --markdown` writes this page, so do not edit it by hand.

- Each section is one table, and is named by its path in a study file. `[mesh]` is a single table, and `[[load]]` is a
  list of tables. `NAME` in a path stands for a name that you choose.
- A table may also be written on one line, such as `material = { grade = "S355" }`.
- A table that several keys share is described once. Its section lists all those keys.
- A unit in the column Value, such as mm, means a number in that unit. The value may also be text with another unit,
  such as `"3.75 m"`. The limits of the value follow in round brackets.
- Square brackets in the column Value mean a list of fixed length. For example, [mm, mm] is a list of two lengths.
"""


def reference(schema: Mapping[str, Any]) -> str:
    """The page in Markdown. The top-level keys come first, and each table is followed by the tables inside it."""
    study, section_by_definition = sections_of(schema)
    writer = _SectionWriter(section_by_definition)
    texts = [writer.text_of(section) for section in study.with_descendants()]
    return "\n".join([_INTRODUCTION, *texts])


@dataclass(frozen=True)
class _SectionWriter:
    """Writes the sections, with the links between them."""

    section_by_definition: Mapping[str, Section]

    def text_of(self, section: Section) -> str:
        table = section.table
        is_top_level = section.parent is None or section.parent.parent is None
        lines = [f"{'##' if is_top_level else '###'} {section.heading}", ""]
        if "description" in table:
            lines += [table["description"], ""]
        if not is_top_level or len(section.uses) > 1:
            lines += [_uses_in_words(section), ""]
        lines += ["| Key | Value | Default | Description |", "|---|---|---|---|"]
        required_keys = table.get("required", ())
        for key, schema in table["properties"].items():
            default = "required" if key in required_keys else _default_in_words(schema)
            description = schema.get("description", "").replace("|", "\\|")
            lines.append(f"| `{key}` | {self._type_in_words(schema)} | {default} | {description} |")
        return "\n".join(lines) + "\n"

    def _type_in_words(self, schema: Mapping[str, Any]) -> str:
        """What a key's value may be, such as "mm (> 0)" or a link to the section of a table."""
        if "$ref" in schema:
            section = self._section_of(schema)
            return f"table of kind {_link_by_kind(section)}" if section.kind else f"[table](#{section.anchor})"
        if schema.get("anyOf"):
            return self._alternatives_in_words(schema["anyOf"])
        if "enum" in schema:
            return _one_of([_as_code(choice) for choice in schema["enum"]])
        if "const" in schema:
            return _as_code(schema["const"])
        if "prefixItems" in schema:
            entries = ", ".join(self._type_in_words(entry) for entry in schema["prefixItems"])
            return f"[{entries}]"
        if "items" in schema:
            return _list_in_words(self._type_in_words(schema["items"]))
        if schema.get("type") == "object":
            return f"for each name: {self._type_in_words(schema['additionalProperties'])}"
        return _plain_value_in_words(schema)

    def _alternatives_in_words(self, alternatives: list[Mapping[str, Any]]) -> str:
        # An empty schema admits a further form that has no words of its own. The key's description explains it.
        described = [alternative for alternative in alternatives if alternative]
        if not described:
            return _plain_value_in_words({})
        if len(described) == 2 and described[0].get("items") == described[1]:
            return f"{self._type_in_words(described[1])}, or a list of them"
        kind_links = []
        other_words = []
        for alternative in described:
            if "$ref" in alternative and self._section_of(alternative).kind:
                kind_links.append(_link_by_kind(self._section_of(alternative)))
            else:
                other_words.append(self._type_in_words(alternative))
        table_words = [f"table of kind {_one_of(kind_links)}"] if kind_links else []
        return "; or ".join(dict.fromkeys(table_words + other_words))

    def _section_of(self, schema: Mapping[str, Any]) -> Section:
        _, _, definition = schema["$ref"].rpartition("/")
        return self.section_by_definition[definition]


def _list_in_words(entry_words: str) -> str:
    if entry_words.startswith(("table of kind", "[table]")):
        return "list of " + entry_words.replace("table", "tables", 1)
    return f"list, each entry: {entry_words}"


def _link_by_kind(section: Section) -> str:
    return f"[`{section.kind}`](#{section.anchor})"


def _uses_in_words(section: Section) -> str:
    """The keys that hold a section's table, with a link to the section of each key."""
    uses = []
    for user, keys in section.uses.items():
        key_names = ", ".join(f"`{key}`" for key in keys)
        # Square brackets in the text of a link would hide the link from some readers of Markdown.
        name = user.heading.replace("[", "").replace("]", "")
        uses.append(f"{key_names} in [{name}](#{user.anchor})")
    if len(uses) == 1:
        return f"This table is the value of {uses[0]}."
    return "\n".join(["This table is the value of these keys:", "", *(f"- {use}" for use in uses)])


def _default_in_words(schema: Mapping[str, Any]) -> str:
    if "default" not in schema:
        return "optional"
    return _as_code(schema["default"])


def _plain_value_in_words(schema: Mapping[str, Any]) -> str:
    """The unit or the type of a single value, with its bounds, such as "mm (> 0)" or "whole number (≥ 1)"."""
    if "unit" in schema:
        # The star of "N*mm" would start italics in Markdown.
        noun = schema["unit"].replace("*", " ") or "number"
    elif schema.get("type") in _WORDS_BY_TYPE:
        noun = _WORDS_BY_TYPE[schema["type"]]
    else:
        noun = schema.get("title", "see the description")
    bounds = [f"{sign} {schema[bound]:.10g}" for bound, sign in _SIGN_BY_BOUND.items() if bound in schema]
    return f"{noun} ({', '.join(bounds)})" if bounds else noun


def _one_of(choices: list[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last


def _as_code(value: Any) -> str:
    return f"`{json.dumps(value)}`"
