"""What identifies a run: a hash of its input, the files that it read, and the releases of the libraries."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from platform import python_version
from typing import Any, NamedTuple

from ...core.arrays import json_default
from ...core.reads import Reads
from ..study.study import Study

_LIBRARIES = ("boxgirder", "gmsh", "numpy", "scipy", "shapely", "pypardiso", "cvxopt", "openseespy")


class InputFile(NamedTuple):
    """A file that a run read, with the checksum of its contents."""

    name: str
    sha256: str


@dataclass(frozen=True)
class Provenance:
    """Where a result comes from.

    Attributes:
        input_hash: The SHA-256 of the study's tables and of the files that were read. The study file's comments and
            encoding do not change it, nor does the folder in which the files lie.
        input_files: The files that were read.
        versions: The release of Python and of each installed library, by its name.
    """

    input_hash: str
    input_files: Sequence[InputFile]
    versions: Mapping[str, str]

    def as_results(self) -> dict[str, Any]:
        """The entries of results.json and of sweep.json."""
        files = [{"name": file.name, "sha256": file.sha256} for file in self.input_files]
        return {"input_hash": self.input_hash, "input_files": files, "versions": self.versions}


def provenance_of(study: Study, reads: Reads) -> Provenance:
    """Identify a run of a study. `reads` has the checksum of each file that the run read, by its path."""
    tables_json = json.dumps(study.given, sort_keys=True, default=json_default)
    input_hash = hashlib.sha256(tables_json.encode())
    input_files = []
    for path, checksum in reads.items():
        input_hash.update(checksum.encode())
        input_files.append(InputFile(_name_in_study(path, study.origin.folder), checksum))
    return Provenance(input_hash.hexdigest(), input_files, _installed_versions())


def _name_in_study(file: Path, study_folder: Path) -> str:
    """A file in the study's folder is named as the study would name it. Any other has its whole path."""
    for folder in (study_folder, study_folder.resolve()):
        if file.is_relative_to(folder):
            return file.relative_to(folder).as_posix()
    return str(file)


def _installed_versions() -> dict[str, str]:
    versions = {"Python": python_version()}
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[library] = version(library)
    return versions
