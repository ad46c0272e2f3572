"""The study file's JSON Schema as a page of the manual."""

import json
from collections.abc import Mapping
from typing import Any

_SIGN_BY_BOUND = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_WORDS_BY_TYPE = {"string": "text", "boolean": "true or false", "integer": "whole number", "number": "number"}
_INTRODUCTION = """# Reference of the study file

Written by `boxgirder schema --markdown`; do not edit. It lists every key, and
[the study file](study-file.md) leads to what each means. A number is in the unit shown, unless it is text with a unit
of its own. "One or a list" lets a lone entry stand without brackets.
"""


def reference(schema: Mapping[str, Any]) -> str:
    """The page in Markdown. It has a section for the study's top-level keys, and then one for each kind of table."""
    tables = {"Study": schema}
    for name in sorted(schema["$defs"]):
        tables[name] = schema["$defs"][name]
    sections = [_section(name, table) for name, table in tables.items()]
    return "\n".join([_INTRODUCTION, *sections])


def _section(name: str, table: Mapping[str, Any]) -> str:
    lines = [f"## {name}", ""]
    if "description" in table:
        lines += [table["description"], ""]
    lines += ["| Key | Value | Default | Note |", "|---|---|---|---|"]
    required_keys = table.get("required", ())
    for key, schema in table["properties"].items():
        default = "required" if key in required_keys else _default_in_words(schema)
        note = schema.get("description", "")
        lines.append(f"| `{key}` | {_type_in_words(schema)} | {default} | {note} |")
    return "\n".join(lines) + "\n"


def _default_in_words(schema: Mapping[str, Any]) -> str:
    if "default" not in schema:
        return ""
    return _as_code(schema["default"])


def _type_in_words(schema: Mapping[str, Any]) -> str:
    """What a key's value may be, such as "list of mm > 0" or a link to the section of a table."""
    _, _, table_name = schema.get("$ref", "").rpartition("/")
    if table_name:
        return f"[{table_name}](#{table_name.lower()})"
    if schema.get("anyOf"):
        return _alternatives_in_words(schema["anyOf"])
    if "enum" in schema:
        return ", ".join(_as_code(choice) for choice in schema["enum"])
    if "const" in schema:
        return _as_code(schema["const"])
    if "prefixItems" in schema:
        entries = ", ".join(_type_in_words(entry) for entry in schema["prefixItems"])
        return f"[{entries}]"
    if "items" in schema:
        return f"list of {_type_in_words(schema['items'])}"
    if schema.get("type") == "object":
        return f"table of {_type_in_words(schema['additionalProperties'])} by name"
    return _plain_value_in_words(schema)


def _alternatives_in_words(alternatives: list[Mapping[str, Any]]) -> str:
    if len(alternatives) == 2:
        first, second = alternatives
        if first.get("items") == second:
            return f"one or a list of {_type_in_words(second)}"
    distinct_words = dict.fromkeys(_type_in_words(alternative) for alternative in alternatives)
    return " or ".join(distinct_words)


def _plain_value_in_words(schema: Mapping[str, Any]) -> str:
    """The unit or the type of a single value, with its bounds, such as "mm > 0" or "whole number ≥ 1"."""
    if "unit" in schema:
        noun = schema["unit"] or "number"
    elif schema.get("type") in _WORDS_BY_TYPE:
        noun = _WORDS_BY_TYPE[schema["type"]]
    else:
        noun = schema.get("title", "anything")
    bounds = [f"{sign} {schema[bound]:g}" for bound, sign in _SIGN_BY_BOUND.items() if bound in schema]
    # The star of "N*mm" would start italics in Markdown.
    return " ".join([noun.replace("*", " "), *bounds])


def _as_code(value: Any) -> str:
    return f"`{json.dumps(value)}`"
