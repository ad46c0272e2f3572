"""The plug-ins that a study may name: those of installed packages, ours among them, and those in the user's files."""

import sys
from collections.abc import Sequence
from importlib.util import module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from ...core import InputError
from ...core.plugins import GROUPS, Plugins
from ...core.reads import note_read, recording, watch_plugin
from ..cache.fingerprint import fingerprint, with_imported_files


class Registry(Plugins):
    """The installed plug-ins, and those of the Python files that the user has named. Making it runs those files.

    Attributes:
        files: The whole paths of the user's files.
        reads: The checksums of those files, of the user's modules that they import, and of the files that any of
            them reads as it loads.
    """

    def __init__(self, files: Sequence[str | PathLike[str]] = ()) -> None:
        super().__init__()
        self.files = [str(Path(file).absolute()) for file in files]
        with recording() as reads:
            plugins_of_files = [_plugins_of_file(Path(file)) for file in files]
        self.reads = reads
        for file, plugins_by_group in zip(files, plugins_of_files, strict=True):
            for group, plugins in plugins_by_group.items():
                self.add(group, plugins, source=str(file))


def _plugins_of_file(path: Path) -> dict[str, dict[str, Any]]:
    """Run a plug-in file, and return what it offers in `PLUGINS = {"models": {"name": Class}, ...}`."""
    file = path.absolute()
    if not file.is_file() or file.suffix != ".py":
        raise InputError("no such Python file", source=str(path))
    _note_code(file)
    try:
        module = _run_as_module(file)
        # The file may have added to the folders in which its imports are sought, so more of them may be found.
        _note_code(file)
    except Exception as error:
        raise InputError(f"the plug-in does not load: {type(error).__name__}: {error}", source=str(path)) from error

    plugins: Any = getattr(module, "PLUGINS", None)
    if not _is_dict_of_groups(plugins):
        raise InputError(f"must be a dict from {', '.join(GROUPS)} to dicts of plug-ins by name", "PLUGINS", str(path))
    return plugins


def _run_as_module(file: Path) -> ModuleType:
    source = file.read_bytes()
    # Two files of one name are two modules, and so are two states of one file.
    module_name = f"_boxgirder_plugin_{fingerprint(str(file), source)[:16]}"
    spec = spec_from_file_location(module_name, file)
    assert spec
    module = module_from_spec(spec)
    sys.modules[module_name] = module
    # The source is compiled here. Python would take a compiled copy for current after an edit within the same second.
    code = compile(source, file, "exec", dont_inherit=True)
    exec(code, module.__dict__)
    return module


def _is_dict_of_groups(plugins: Any) -> bool:
    if not isinstance(plugins, dict):
        return False
    return all(group in GROUPS and isinstance(plugins[group], dict) for group in plugins)


def _note_code(file: Path) -> None:
    """Count a plug-in file, the user's modules that it imports, and whatever they read, among the run's inputs."""
    for module_file in with_imported_files(file):
        note_read(module_file)
        watch_plugin(module_file)
