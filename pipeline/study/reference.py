"""The schema as a page of the manual."""

import json
from collections.abc import Mapping
from typing import Any

_SIGNS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_WORDS = {"string": "text", "boolean": "true or false", "integer": "whole number", "number": "number"}
_HEAD = """# Reference of the study file

Written by `boxgirder schema --markdown`; do not edit. It lists every key, and
[the study file](study-file.md) leads to what each means. A number is in the unit shown, unless it is text with a unit
of its own. "One or a list" lets a lone entry stand without brackets.
"""


def reference(schema: Mapping[str, Any]) -> str:
    pages = [_HEAD]
    for name, table in {"Study": schema, **dict(sorted(schema["$defs"].items()))}.items():
        rows = [
            f"| `{key}` | {_value(own)} | {_default(own, key in table.get('required', ()))} | "
            f"{own.get('description', '')} |"
            for key, own in table["properties"].items()
        ]
        about = [table["description"], ""] if "description" in table else []
        pages.append(
            "\n".join([f"## {name}", "", *about, "| Key | Value | Default | Note |", "|---|---|---|---|", *rows, ""])
        )
    return "\n".join(pages)


def _default(own: Mapping[str, Any], required: bool) -> str:
    return "required" if required else f"`{json.dumps(own['default'])}`" if "default" in own else ""


def _value(own: Mapping[str, Any]) -> str:
    if name := own.get("$ref", "").rpartition("/")[2]:
        return f"[{name}](#{name.lower()})"
    if options := own.get("anyOf"):
        if len(options) == 2 and options[0].get("items") == options[1]:
            return f"one or a list of {_value(options[1])}"
        return " or ".join(dict.fromkeys(map(_value, options)))
    if "const" in own or "enum" in own:
        return ", ".join(f"`{json.dumps(value)}`" for value in own.get("enum", [own.get("const")]))
    if "prefixItems" in own:
        return f"[{', '.join(map(_value, own['prefixItems']))}]"
    if "items" in own:
        return f"list of {_value(own['items'])}"
    if own.get("type") == "object":
        return f"table of {_value(own['additionalProperties'])} by name"
    word = (own["unit"] or "number") if "unit" in own else _WORDS.get(own.get("type", ""), own.get("title", "anything"))
    return " ".join(
        [str(word).replace("*", " "), *(f"{sign} {own[key]:g}" for key, sign in _SIGNS.items() if key in own)]
    )
