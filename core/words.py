"""Lists of names, as words for a message."""

from collections.abc import Iterable

# The most entries of a list in a message. In a longer list, the last entry counts the rest.
_MOST_ENTRIES = 5


def some_names(names: Iterable[str]) -> str:
    """The names, each once, as in "'a', 'b' and 'c'". A long list ends in how many more there are: "and 3 more"."""
    entries = [f"'{name}'" for name in dict.fromkeys(names)]
    if len(entries) > _MOST_ENTRIES:
        named = entries[: _MOST_ENTRIES - 1]
        entries = [*named, f"{len(entries) - len(named)} more"]
    if len(entries) <= 1:
        return "".join(entries)
    *leading, last = entries
    return f"{', '.join(leading)} and {last}"


def quoted_names(names: Iterable[str]) -> str:
    """All the names, as in "'a', 'b', 'c'". It is for a message that must leave none of them out."""
    return ", ".join(f"'{name}'" for name in names)
