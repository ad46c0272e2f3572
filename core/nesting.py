"""Bounds on the depth and size of a study's tables, whether they come from TOML or from Python.

Every later step may rely on them, and so cannot run out of stack, memory or time on a malformed study.
"""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from .errors import InputError

# The most levels of tables and lists. A study needs fewer than ten.
DEEPEST = 32
TOO_DEEP = f"is nested too deeply: tables and lists may have {DEEPEST} levels"

MOST_VALUES = 5_000_000
TOO_MANY_VALUES = f"has more than {MOST_VALUES:,} values; long series belong in a file"

# The most bits of a whole number. No float is larger.
_MOST_BITS = 1024
_NUMBER_TOO_LARGE = "has a whole number that is too large: it has over 300 digits"

# One part of a dotted key in TOML: a bare word, or text in double or single quotes.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
# A dotted key with too many parts. It is sought first, as tomllib's time grows with the square of a key's length.
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{DEEPEST}}}", re.MULTILINE)


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a TOML text.

    Raises:
        tomllib.TOMLDecodeError: The text is not valid TOML.
        InputError: The text is valid, but is nested too deeply or holds too much.
    """
    if _LONG_KEY.search(text):
        raise InputError(TOO_DEEP)
    try:
        tables = tomllib.loads(text)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python refuses to read a whole number of some thousand digits.
        raise InputError(_NUMBER_TOO_LARGE) from None
    refuse_unbounded(tables)
    return tables


def refuse_unbounded(value: Any, key: str = "") -> None:
    """Refuse a value that is nested too deeply, holds itself, holds too many values, or a number too large to print.

    Args:
        value: A table, a list or a plain value.
        key: Its place in the study, for the message.
    """
    first_path = (key,) if key else ()
    to_visit: list[tuple[Any, tuple[str, ...]]] = [(value, first_path)]
    value_count = 0
    while to_visit:
        visited, path = to_visit.pop()
        if isinstance(visited, int) and visited.bit_length() > _MOST_BITS:
            raise InputError(_NUMBER_TOO_LARGE, ".".join(path))
        if isinstance(visited, Mapping):
            entries = visited.items()
        elif isinstance(visited, list | tuple | set | frozenset):
            entries = enumerate(visited)
        else:
            continue

        value_count += len(visited)
        # These two errors name only the start of the path, which may be very long.
        if len(path) >= DEEPEST:
            raise InputError(TOO_DEEP, ".".join(path[:2]))
        if value_count > MOST_VALUES:
            raise InputError(TOO_MANY_VALUES, ".".join(path[:2]))

        for name, entry in entries:
            if not isinstance(entry, float | str):
                to_visit.append((entry, (*path, str(name))))
