"""Plug-ins by name: from installed packages' entry points, ours among them, and from files named by the user."""

import sys
from collections.abc import Sequence
from importlib.util import module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import InputError
from ...core.plugins import GROUPS, Plugins
from ...core.reads import note_read, recording, watch_plugin
from ..cache.fingerprint import fingerprint, with_helpers


class Registry(Plugins):
    """The installed plug-ins, and those of the files that the user has named."""

    def __init__(self, files: Sequence[str | PathLike[str]] = ()) -> None:
        super().__init__()
        self.files = [str(Path(file).absolute()) for file in files]
        with recording() as reads:
            offers = [_read(Path(file)) for file in files]
        # The plug-in files, the modules of the user's that they import, and the files that those read as they load.
        self.reads = reads
        for file, offer in zip(files, offers, strict=True):
            for group, plugins in offer.items():
                self.add(group, plugins, source=str(file))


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
