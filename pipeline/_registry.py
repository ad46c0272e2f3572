"""Plug-ins by name: from installed packages' entry points, ours among them, and from files named by the user."""

import sys
from collections.abc import Sequence
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from typing import Any

from ..core import InputError
from ..core._errors import suggest

GROUPS = ("models", "solvers", "postprocessors", "checks", "loads")


class Registry:
    """A plug-in is imported only when a study names it, so a broken one stops no other."""

    def __init__(self, files: Sequence[str | PathLike[str]] = ()) -> None:
        self._entries: dict[str, dict[str, Any]] = {group: dict(_installed(group)) for group in GROUPS}
        self.files = [str(Path(file).absolute()) for file in files]
        for file in files:
            for group, plugins in _read(Path(file)).items():
                if taken := set(plugins) & set(self._entries[group]):
                    raise InputError(f"the name '{min(taken)}' is already taken among the {group}", source=str(file))
                self._entries[group] |= plugins

    def names(self, *groups: str) -> list[str]:
        return [name for group in groups for name in sorted(self._entries[group])]

    def get(self, name: Any, *groups: str) -> Any:
        known = self.names(*groups)
        if name not in known:
            raise InputError(f"unknown {groups[0][:-1]} {name!r}; {suggest(str(name), known)}")
        entry = next(self._entries[group][name] for group in groups if name in self._entries[group])
        # Not by its class: where the backport importlib_metadata has been imported, entry points are of its own.
        if isinstance(entry, type) or not hasattr(entry, "load"):
            return entry
        try:
            return entry.load()
        except Exception as error:
            raise InputError(f"the plug-in '{name}' ({entry.value}) does not load: {error}") from error

    def summary(self, name: str, group: str) -> str:
        """The first line of a plug-in's docstring, or why it does not load."""
        try:
            found = self.get(name, group)
            return str(found) if group == "loads" else (found.__doc__ or "").strip().partition("\n")[0]
        except InputError as error:
            return str(error)


@cache
def _installed(group: str) -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=f"boxgirder.{group}")}


def _read(path: Path) -> dict[str, dict[str, Any]]:
    """Run a plug-in file. It offers `PLUGINS = {"models": {"name": Class}, ...}`."""
    spec = spec_from_file_location(f"_boxgirder_plugin_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise InputError("no such Python file", source=str(path))
    module = sys.modules[spec.name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InputError(f"the plug-in does not load: {type(error).__name__}: {error}", source=str(path)) from error
    plugins = getattr(module, "PLUGINS", None)
    if not isinstance(plugins, dict) or not all(key in GROUPS and isinstance(plugins[key], dict) for key in plugins):
        raise InputError(f"must be a dict from {', '.join(GROUPS)} to dicts of plug-ins by name", "PLUGINS", str(path))
    return plugins
