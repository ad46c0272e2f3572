"""Plug-ins by group and name. The built-in ones are found through their entry points, like anyone else's."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .errors import InputError, suggest
from .reads import OUR_PACKAGE, watch_plugin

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
    """The installed plug-ins. Each is imported only when it is asked for, so a broken one stops no other."""

    def __init__(self) -> None:
        # By group and then by name: an entry point, or a plug-in that `add` was given.
        self._entries: dict[str, dict[str, Any]] = {group: dict(_installed(group)) for group in GROUPS}

    def add(self, group: str, plugins: dict[str, Any], source: str) -> None:
        """Add plug-ins, by name, to a group. `source` is the file that they come from. A name must be new."""
        taken_names = set(plugins) & set(self._entries[group])
        if taken_names:
            raise InputError(f"the name '{min(taken_names)}' is already taken among the {group}", source=source)
        self._entries[group] |= plugins

    def names(self, *groups: str) -> list[str]:
        """The names of the plug-ins, group after group, and in alphabetical order within each group."""
        names = []
        for group in groups:
            names += sorted(self._entries[group])
        return names

    def get(self, name: Any, *groups: str) -> Any:
        """The plug-in of that name, from the first of the groups that has one.

        Raises:
            InputError: There is no such plug-in, or it does not load.
        """
        known_names = self.names(*groups)
        if name not in known_names:
            kind = groups[0].removesuffix("s")
            raise InputError(f"unknown {kind} {name!r}; {suggest(str(name), known_names)}")
        group = next(group for group in groups if name in self._entries[group])
        entry = self._entries[group][name]
        if _is_entry_point(entry):
            return _load(name, entry)
        return entry

    def summary(self, name: str, group: str) -> str:
        """The first line of a plug-in's docstring, or the path of a file of loads, or why it does not load."""
        try:
            plugin = self.get(name, group)
        except InputError as error:
            return str(error)
        if group == "loads":
            return str(plugin)
        docstring = plugin.__doc__ or ""
        first_line, _, _ = docstring.strip().partition("\n")
        return first_line


_PLUGINS_IN_FORCE: ContextVar[Plugins | None] = ContextVar("plugins", default=None)


def plugins_in_force() -> Plugins:
    """The plug-ins of the study that is being read or run, with any from its user's files.

    If no study is being read or run, these are the installed ones.
    """
    return _PLUGINS_IN_FORCE.get() or Plugins()


@contextmanager
def using_plugins(plugins: Plugins) -> Iterator[None]:
    """Make `plugins_in_force` return these plug-ins inside a `with` block."""
    token = _PLUGINS_IN_FORCE.set(plugins)
    try:
        yield
    finally:
        _PLUGINS_IN_FORCE.reset(token)


@cache
def _installed(group: str) -> dict[str, EntryPoint]:
    return {entry_point.name: entry_point for entry_point in entry_points(group=f"boxgirder.{group}")}


def _is_entry_point(entry: Any) -> bool:
    # Its class cannot tell: once the backport importlib_metadata is imported, entry points have that package's class.
    return not isinstance(entry, type) and hasattr(entry, "load")


def _load(name: str, entry_point: EntryPoint) -> Any:
    try:
        package, _, _ = entry_point.module.partition(".")
        _watch_package(package)
        return entry_point.load()
    except Exception as error:
        raise InputError(f"the plug-in '{name}' ({entry_point.value}) does not load: {error}") from error


@cache
def _watch_package(package: str) -> None:
    """Count the files that a third party's package reads among the run's inputs."""
    if package == OUR_PACKAGE:
        return
    spec = find_spec(package)
    if spec is None:
        return
    if spec.submodule_search_locations:
        for folder in spec.submodule_search_locations:
            watch_plugin(Path(folder))
    elif spec.origin:
        watch_plugin(Path(spec.origin))
