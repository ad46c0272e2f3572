"""Dotted keys into nested tables, such as "load.0.force".

An entry of a list goes by its `name`, or by its position from 0.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from .errors import InputError, suggest, within
from .nesting import DEEPEST, TOO_DEEP, parse_toml

_POSITION_IN_BRACKETS = re.compile(r"\[(\d+)\]")


def parse_assignment(text: str) -> tuple[str, Any]:
    """The key and the value of "KEY=VALUE", as `--set` takes it. VALUE is TOML, or else plain text such as `3.75 m`."""
    key, equals_sign, value_text = text.partition("=")
    key = key.strip()
    if not equals_sign or not key:
        raise InputError(f"--set takes KEY=VALUE, not '{text}'")
    with within(key):
        return key, parse_value(value_text)


def parse_value(text: str) -> Any:
    """The value that the text means in TOML. Text that is not one TOML value, such as `3.75 m`, stays text."""
    try:
        document = parse_toml(f"value = {text}")
    except tomllib.TOMLDecodeError:
        return text.strip()
    except InputError as error:
        # Its key would be the "value" from above, which the user has not written.
        raise InputError(error.message) from None
    if len(document) != 1:
        return text.strip()
    return document["value"]


def flattened(tables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The dotted key and the value of everything in some nested tables. A list counts as one value."""
    for key, value in tables.items():
        if isinstance(value, dict):
            for inner_key, inner_value in flattened(value):
                yield f"{key}.{inner_key}", inner_value
        else:
            yield key, value


def assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set the value at a dotted key, in place. Missing tables on the way are made. A value of None removes the key."""
    container: Any = data
    subscript, remaining_key = _first_step(container, _with_dots_only(key), key)
    while remaining_key:
        container = _editable_entry(container, subscript)
        subscript, remaining_key = _first_step(container, remaining_key, key)

    if value is not None:
        container[subscript] = value
    elif isinstance(container, list) or subscript in container:
        del container[subscript]


def look_up(data: Any, key: str) -> Any:
    """The value at a dotted key in nested tables and lists. Raises InputError if there is none."""
    value = data
    remaining_key = _with_dots_only(key)
    while remaining_key:
        subscript, remaining_key = _first_step(value, remaining_key, key)
        if isinstance(value, dict) and subscript not in value:
            raise InputError(f"there is no '{subscript}'; {suggest(str(subscript), value)}", key)
        value = value[subscript]
    return value


def dotted_key_of(data: Any, location: tuple[int | str, ...]) -> str:
    """The dotted key of the place that a pydantic error names. An entry of a list goes by its name if it has one.

    Args:
        data: The tables as the user gave them.
        location: The keys and list positions that lead to the place, such as ("load", 0, "force").
    """
    parts = []
    value = data
    for subscript in location:
        if subscript == 0 and type(value) not in (list, tuple):
            continue  # The list was written as its only entry, without brackets.
        value = _entry_or_none(value, subscript)
        if isinstance(subscript, int):
            parts.append(_name_of(value) or str(subscript))
        else:
            parts.append(subscript)
    return ".".join(parts)


def _entry_or_none(container: Any, subscript: int | str) -> Any:
    try:
        return container[subscript]
    except (KeyError, IndexError, TypeError):
        return None


def _with_dots_only(key: str) -> str:
    """Turn "load[0].force" into "load.0.force"."""
    if not isinstance(key, str):
        raise InputError(f"a key must be text, such as 'mesh.size', not {key!r}")
    dotted_key = _POSITION_IN_BRACKETS.sub(r".\1", key)
    if dotted_key.count(".") >= DEEPEST:
        raise InputError(TOO_DEEP, f"{key[:40]}...")
    return dotted_key


def _editable_entry(container: Any, subscript: Any) -> Any:
    """`container[subscript]`, after it has been put into a form in which its contents can be set."""
    if isinstance(container, dict):
        entry = container.setdefault(subscript, {})
        # A table may be given by its kind alone, as in `cutout = "free"`.
        if isinstance(entry, str):
            container[subscript] = {"kind": entry}
    if isinstance(container[subscript], tuple):
        container[subscript] = list(container[subscript])
    return container[subscript]


def _first_step(container: Any, remaining_key: str, whole_key: str) -> tuple[Any, str]:
    """Split off the start of `remaining_key`: the key or list position in `container`, and the dotted key after it.

    A name may itself hold dots, so the longest name that fits is taken. `whole_key` is for messages.
    """
    if isinstance(container, dict):
        subscript_by_name = {name: name for name in container}
    elif isinstance(container, list):
        subscript_by_name = _position_by_name(container)
    else:
        raise InputError(
            f"leads into the plain value {container!r}, which is not a table and has no keys; remove the last part "
            "of the key",
            whole_key,
        )

    fitting_names = [
        name for name in subscript_by_name if remaining_key == name or remaining_key.startswith(f"{name}.")
    ]
    if fitting_names:
        name = max(fitting_names, key=len)
        return subscript_by_name[name], remaining_key[len(name) + 1 :]

    new_name, _, key_after_it = remaining_key.partition(".")
    if isinstance(container, list):
        raise InputError(f"the list has no entry '{new_name}'; {suggest(new_name, subscript_by_name)}", whole_key)
    return new_name, key_after_it


def _position_by_name(entries: list[Any]) -> dict[str, int]:
    """Each entry's position, by its name and by its number. An entry that is named "1" wins over position 1."""
    position_by_name = {}
    for position, entry in enumerate(entries):
        name = _name_of(entry)
        if name:
            position_by_name[name] = position
    for position in range(len(entries)):
        position_by_name.setdefault(str(position), position)
    return position_by_name


def _name_of(entry: Any) -> str:
    """The `name` of a list's entry. It is empty if the entry has none that can be printed."""
    if not isinstance(entry, dict):
        return ""
    name = entry.get("name")
    if isinstance(name, str) and name.isprintable():
        return name
    return ""
