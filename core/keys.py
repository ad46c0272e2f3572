"""Dotted keys into nested tables. An entry of a list goes by its `name`, or by its position from 0."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from . import InputError
from .errors import suggest, within
from .nesting import DEEPEST, TOO_DEEP, parse_toml


def parse_assignment(text: str) -> tuple[str, Any]:
    """KEY=VALUE, where VALUE is TOML, or else plain text such as `3.75 m`."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set takes KEY=VALUE, not '{text}'")
    with within(key.strip()):
        return key.strip(), parse_value(value)


def parse_value(text: str) -> Any:
    try:
        tables = parse_toml(f"value = {text}")
    except tomllib.TOMLDecodeError:
        return text.strip()
    except InputError as error:
        raise InputError(error.message) from None
    return tables["value"] if len(tables) == 1 else text.strip()


def flattened(tables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each value in nested tables, with its dotted key."""
    for key, value in tables.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", found) for inner, found in flattened(value))
        else:
            yield key, value


def assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set a key in place, making the tables on the way. None removes it."""
    holder: Any = data
    rest = _dotted(key)
    while True:
        slot, rest = _first(holder, rest, key)
        if not rest:
            break
        # A table may be given by its kind alone, as in `cutout = "free"`.
        if isinstance(holder, dict) and isinstance(holder.setdefault(slot, {}), str):
            holder[slot] = {"kind": holder[slot]}
        if isinstance(holder[slot], tuple):
            holder[slot] = list(holder[slot])
        holder = holder[slot]
    if value is not None:
        holder[slot] = value
    elif isinstance(holder, list) or slot in holder:
        del holder[slot]


def look_up(data: Any, key: str) -> Any:
    rest = _dotted(key)
    while rest:
        slot, rest = _first(data, rest, key)
        if isinstance(data, dict) and slot not in data:
            raise InputError(f"there is no '{slot}'; {suggest(str(slot), data)}", key)
        data = data[slot]
    return data


def path_of(data: Any, location: tuple[int | str, ...]) -> str:
    """The dotted key of a place that pydantic names, with list entries by name where they have one."""
    parts = []
    for step in location:
        if step == 0 and type(data) not in (list, tuple):
            continue  # a list that was written as its only entry
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        parts.append(_name(data) or str(step) if isinstance(step, int) else step)
    return ".".join(parts)


def _dotted(key: str) -> str:
    if not isinstance(key, str):
        raise InputError(f"a key must be text, such as 'mesh.size', not {key!r}")
    dotted = re.sub(r"\[(\d+)\]", r".\1", key)
    if dotted.count(".") >= DEEPEST:
        raise InputError(TOO_DEEP, f"{key[:40]}...")
    return dotted


def _name(entry: Any) -> str:
    name = entry.get("name") if isinstance(entry, dict) else None
    return name if isinstance(name, str) and name.isprintable() else ""


def _first(holder: Any, rest: str, key: str) -> tuple[Any, str]:
    """The slot of `holder` that `rest` starts with, and what follows. A name may itself hold dots."""
    if not isinstance(holder, dict | list):
        raise InputError(f"leads into the plain value {holder!r}", key)
    slots = {slot: slot for slot in holder} if isinstance(holder, dict) else {str(i): i for i in range(len(holder))}
    if isinstance(holder, list):
        slots = {_name(entry): i for i, entry in enumerate(holder) if _name(entry)} | {
            name: i for name, i in slots.items() if name not in map(_name, holder)
        }
    if matches := [name for name in slots if rest == name or rest.startswith(f"{name}.")]:
        name = max(matches, key=len)
        return slots[name], rest[len(name) + 1 :]
    head, _, tail = rest.partition(".")
    if isinstance(holder, list):
        raise InputError(f"the list has no entry '{head}'; {suggest(head, slots)}", key)
    return head, tail
