"""Plug-ins by name: from installed packages' entry points, ours among them, and from files named by the user."""

import sys
from collections.abc import Sequence
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import InputError
from ...core.errors import suggest
from ...core.reads import note_read, recording, watch_plugin
from ..cache.fingerprint import fingerprint, with_helpers

GROUPS = ("models", "solvers", "postprocessors", "checks", "loads")


class Registry:
    """A plug-in is imported only when a study names it, so a broken one stops no other."""

    def __init__(self, files: Sequence[str | PathLike[str]] = ()) -> None:
        self._entries: dict[str, dict[str, Any]] = {group: dict(_installed(group)) for group in GROUPS}
        self.files = [str(Path(file).absolute()) for file in files]
        with recording() as reads:
            offers = [_read(Path(file)) for file in files]
        # The plug-in files, the modules of the user's that they import, and the files that those read as they load.
        self.reads = reads
        for file, offer in zip(files, offers, strict=True):
            for group, plugins in offer.items():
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
            _watch_package(entry.module.partition(".")[0])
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


@cache
def _watch_package(name: str) -> None:
    spec = None if name == __name__.partition(".")[0] else find_spec(name)
    if spec is not None:
        for place in spec.submodule_search_locations or filter(None, [spec.origin]):
            watch_plugin(Path(place))


def _read(path: Path) -> dict[str, dict[str, Any]]:
    """Run a plug-in file. It offers `PLUGINS = {"models": {"name": Class}, ...}`."""
    file = path.absolute()
    if not file.is_file() or file.suffix != ".py":
        raise InputError("no such Python file", source=str(path))
    _note_code(file)
    try:
        source = file.read_bytes()
        # Two files of one name are two modules, and so are two states of one file.
        spec = spec_from_file_location(f"_boxgirder_plugin_{fingerprint(str(file), source)[:16]}", file)
        assert spec
        module = sys.modules[spec.name] = module_from_spec(spec)
        # From the source: Python would take a compiled copy for current after an edit within the same second.
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
        _note_code(file)  # it may have added to the folders that are searched for its helpers
    except Exception as error:
        raise InputError(f"the plug-in does not load: {type(error).__name__}: {error}", source=str(path)) from error
    plugins = getattr(module, "PLUGINS", None)
    if not isinstance(plugins, dict) or not all(key in GROUPS and isinstance(plugins[key], dict) for key in plugins):
        raise InputError(f"must be a dict from {', '.join(GROUPS)} to dicts of plug-ins by name", "PLUGINS", str(path))
    return plugins


def _note_code(file: Path) -> None:
    for module in with_helpers(file):
        note_read(module)
        watch_plugin(module)
