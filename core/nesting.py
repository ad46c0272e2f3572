"""TOML, and tables from Python, within bounds that every later step can bear."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from .errors import InputError

DEEPEST = 32  # levels of tables and lists. A study needs fewer than ten
_MOST_VALUES = 5_000_000
_MOST_BITS = 1024  # of a whole number: no float is larger
TOO_DEEP = f"is nested too deeply: tables and lists may have {DEEPEST} levels"
_TOO_LONG = "has a whole number that is too large: it has over 300 digits"
# The time that tomllib takes grows with the square of a dotted key's length.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{DEEPEST}}}", re.MULTILINE)


def parse_toml(text: str) -> dict[str, Any]:
    """As `tomllib.loads`. Text that is valid, but beyond all bounds, raises InputError."""
    if _LONG_KEY.search(text):
        raise InputError(TOO_DEEP)
    try:
        tables = tomllib.loads(text)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:
        raise InputError(_TOO_LONG) from None
    refuse_unbounded(tables)
    return tables


def refuse_unbounded(value: Any, key: str = "") -> None:
    """Refuse what is nested too deeply, holds itself, or holds a number too large to print. `key` is its place."""
    waiting: list[tuple[Any, tuple[str, ...]]] = [(value, (key,) if key else ())]
    count = 0
    while waiting:
        item, path = waiting.pop()
        if isinstance(item, int) and item.bit_length() > _MOST_BITS:
            raise InputError(_TOO_LONG, ".".join(path))
        if isinstance(item, Mapping):
            entries = item.items()
        elif isinstance(item, list | tuple | set | frozenset):
            entries = enumerate(item)
        else:
            continue
        count += len(item)
        if len(path) >= DEEPEST:
            raise InputError(TOO_DEEP, ".".join(path[:2]))
        if count > _MOST_VALUES:
            raise InputError(f"has more than {_MOST_VALUES:,} values; long series belong in a file", ".".join(path[:2]))
        waiting += [(inner, (*path, str(name))) for name, inner in entries if not isinstance(inner, float | str)]
