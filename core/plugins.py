"""Plug-ins by group and name. Ours are found through their entry points, like anyone's."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .errors import InputError, suggest
from .reads import watch_plugin

# The entry points of a group are those of "boxgirder.GROUP".
GROUPS = (
    "models",
    "importers",
    "elements",
    "solvers",
    "probes",
    "outputs",
    "postprocessors",
    "checks",
    "codes",
    "loads",
)


class Plugins:
    """The installed plug-ins. One is imported only when it is asked for, so a broken one stops no other."""

    def __init__(self) -> None:
        self._entries: dict[str, dict[str, Any]] = {group: dict(_installed(group)) for group in GROUPS}

    def add(self, group: str, plugins: dict[str, Any], source: str) -> None:
        """Offer more of them, by name. `source` is the file that they come from."""
        if taken := set(plugins) & set(self._entries[group]):
            raise InputError(f"the name '{min(taken)}' is already taken among the {group}", source=source)
        self._entries[group] |= plugins

    def names(self, *groups: str) -> list[str]:
        return [name for group in groups for name in sorted(self._entries[group])]

    def get(self, name: Any, *groups: str) -> Any:
        """The plug-in of that name in one of the groups. Raises InputError if there is none, or it does not load."""
        known = self.names(*groups)
        if name not in known:
            kind = groups[0].removesuffix("s")
            raise InputError(f"unknown {kind} {name!r}; {suggest(str(name), known)}")
        entry = next(self._entries[group][name] for group in groups if name in self._entries[group])
        # Not by its class: where the backport importlib_metadata has been imported, entry points are of its own.
        if isinstance(entry, type) or not hasattr(entry, "load"):
            return entry
        try:
            _watch_package(entry.module.partition(".")[0])
            return entry.load()
        except Exception as error:
            raise InputError(f"the plug-in '{name}' ({entry.value}) does not load: {error}") from error

    def summary(self, name: str, group: str) -> str:
        """The first line of a plug-in's docstring, or the path of a file of loads, or why it does not load."""
        try:
            plugin = self.get(name, group)
        except InputError as error:
            return str(error)
        if group == "loads":
            return str(plugin)
        return (plugin.__doc__ or "").strip().partition("\n")[0]


_IN_FORCE: ContextVar[Plugins | None] = ContextVar("plugins", default=None)


def plugins_in_force() -> Plugins:
    """Those of the study that is being read or run, with any from its user's files. Otherwise the installed ones."""
    return _IN_FORCE.get() or Plugins()


@contextmanager
def using_plugins(plugins: Plugins) -> Iterator[None]:
    token = _IN_FORCE.set(plugins)
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


@cache
def _installed(group: str) -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=f"boxgirder.{group}")}


@cache
def _watch_package(name: str) -> None:
    """Have the files that another's package reads counted among the run's inputs."""
    if name == __name__.partition(".")[0]:
        return
    spec = find_spec(name)
    if spec is not None:
        for place in spec.submodule_search_locations or filter(None, [spec.origin]):
            watch_plugin(Path(place))
