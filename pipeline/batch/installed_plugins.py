"""Hashes of the code of installed plug-ins, so that a sweep reuses no result from before one was upgraded."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path

from ...core.reads import OUR_PACKAGE
from ..cache.fingerprint import fingerprint, with_imported_files

# Plug-ins of these groups are looked up by name while a study runs, so the study does not hold their classes.
_GROUPS_LOOKED_UP_BY_NAME = ("importers", "elements", "probes", "codes")


def installed_plugin_hashes() -> list[str]:
    """A hash for each importer, element, kind of probe and design code that a third party's package offers.

    All of them count, because it is not known beforehand which ones a run will ask for.
    """
    return [_hash_of_installed(entry_point) for entry_point in _third_party_entry_points()]


@cache
def _third_party_entry_points() -> list[EntryPoint]:
    """They are sought once in each process, and are sorted so that every machine has the same order."""
    installed = entry_points()
    third_party = []
    for group in _GROUPS_LOOKED_UP_BY_NAME:
        for entry_point in installed.select(group=f"boxgirder.{group}"):
            if not entry_point.value.startswith(f"{OUR_PACKAGE}."):
                third_party.append(entry_point)
    return sorted(third_party, key=lambda entry_point: (entry_point.group, entry_point.name))


def _hash_of_installed(entry_point: EntryPoint) -> str:
    """A hash of a plug-in's name, release and source. It is not imported, so a broken one stops nothing here."""
    identity = (entry_point.group, entry_point.name, entry_point.value)
    try:
        release = entry_point.dist.version if entry_point.dist else ""
        package_name, _, _ = entry_point.module.partition(".")
        return fingerprint(identity, release, _source_files(package_name))
    except Exception:  # It cannot be found or read. A study that uses it is refused when the plug-in is loaded.
        return fingerprint(identity)


def _source_files(package_name: str) -> list[tuple[str, Path]]:
    """The Python and TOML files of a package or a single module, each with a name that is the same on any machine."""
    spec = find_spec(package_name)
    if spec is None:
        return []
    if not spec.submodule_search_locations:
        module_files = with_imported_files(Path(spec.origin or ""))
        return [(file.name, file) for file in module_files]
    named_sources = []
    for location in spec.submodule_search_locations:
        folder = Path(location)
        files = sorted([*folder.rglob("*.py"), *folder.rglob("*.toml")])
        named_sources += [(file.relative_to(folder).as_posix(), file) for file in files]
    return named_sources
