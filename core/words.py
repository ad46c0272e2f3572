"""Lists of names, as words for a message."""

from collections.abc import Iterable

_MOST_NAMED = 5


def some_names(names: Iterable[str]) -> str:
    """Such as "'a', 'b' and 'c'". A long list ends in how many more there are."""
    quoted = [f"'{name}'" for name in dict.fromkeys(names)]
    if len(quoted) > _MOST_NAMED:
        quoted = [*quoted[: _MOST_NAMED - 1], f"{len(quoted) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
