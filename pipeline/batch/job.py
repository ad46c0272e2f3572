"""One run of a sweep and its outcome, as plain data that can go to another process or machine."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core import AnalysisError
from ...core.arrays import json_default
from ...core.errors import within
from ...core.plugins import using_plugins
from ...core.reads import OUR_PACKAGE, Reads, note_read, recording
from ...geometry import Structure
from ..cache.fingerprint import with_imported_files
from ..cache.store import Store
from ..runner.stages import outputs_of
from ..study.input_files import named_files
from ..study.registry import Registry
from ..study.study import Origin, Study
from .installed_plugins import installed_plugin_hashes


@dataclass(frozen=True)
class Job:
    """All that a process needs to do one run.

    Attributes:
        data: The study's tables, with this run's changes.
        name: The study's name.
        folder: The folder that the study's file names count from.
        plugins: The paths of the plug-in files to load.
        tolerance: The share to converge to, or None for a single run on the study's mesh.
        cache: True for the usual cache, False for none, or a folder.
        key: A hash of all that the results depend on. They are kept in the cache under it.
    """

    data: dict[str, Any]
    name: str
    folder: str
    plugins: list[str]
    tolerance: float | None
    cache: bool | str
    key: str = ""

    @classmethod
    def of(cls, study: Study, changes: Mapping[str, Any], tolerance: float | None, cache: bool | str) -> "Job":
        """The job for a study with `changes` by dotted key. Raises InputError if the changed study is not valid."""
        changed_study = study.changed({**changes, "sweep": None})
        # The key must be made from the tables as the other process gets them, which is through JSON.
        tables = json.loads(json.dumps(changed_study.data, default=json_default))
        origin = study.origin
        job = cls(
            data=tables,
            name=origin.name,
            folder=str(origin.folder),
            plugins=origin.registry.files,
            tolerance=tolerance,
            cache=cache,
        )
        key = job._key_of(job._study_with(origin.registry))
        return replace(job, key=key)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Job":
        """The job whose `as_json` gave this text."""
        return cls(**json.loads(text))

    def as_json(self) -> str:
        """The job as text that can be sent to another process."""
        return json.dumps(asdict(self))

    def open_study(self) -> Study:
        """Make the study in the process that runs it. Raises AnalysisError if it could give other results there."""
        study = self._study_with(Registry(self.plugins))
        if self._key_of(study) != self.key:
            raise AnalysisError(
                "the worker has other code, libraries or files than the sweep was started with; install the same "
                "releases there, and share the study's folder"
            )
        return study

    def _study_with(self, registry: Registry) -> Study:
        origin = Origin(name=self.name, source="", folder=Path(self.folder), registry=registry, warnings=())
        return Study.with_origin(self.data, origin)

    def _key_of(self, study: Study) -> str:
        """In the hash, a class counts by its code, and a path by its file's contents."""
        stages = [(type(entry.stage), entry.table) for entry in study.stages.values()]
        structure = _structure_if_third_party(study)
        plugin_code = [module for plugin in self.plugins for module in with_imported_files(Path(plugin))]
        files = [*named_files(study), *plugin_code]
        for file in files:
            note_read(file)
        names_and_contents = [(str(file), file) for file in files]
        outputs = [type(output) for output in outputs_of(study).loaded.values()]
        definition = (self.data, study.title, study.model, structure, study.solver, stages, outputs)
        return Store.key((definition, names_and_contents, installed_plugin_hashes(), self.tolerance))


def _structure_if_third_party(study: Study) -> Structure | None:
    """What a third party's model builds may depend on files that only that model knows of."""
    if type(study.model).__module__.startswith(f"{OUR_PACKAGE}."):
        return None
    with within("model"), using_plugins(study.origin.registry):
        return study.model.build()


@dataclass(frozen=True)
class Outcome:
    """What came of one run.

    Attributes:
        results: What results.json would hold, or None if the run failed.
        reason: Why it failed.
        reused: The results were taken from the cache.
        files: The checksum of each file that the run read, by its path.
    """

    results: dict[str, Any] | None = None
    reason: str = ""
    reused: bool = False
    files: dict[str, str] = field(default_factory=dict)

    @property
    def has_failed(self) -> bool:
        """Whether the run gave no results. A check that is not met is no failure of the run."""
        return self.results is None

    @property
    def passed(self) -> bool:
        """Whether the run made at least one check, and every check that it made is met."""
        checks = (self.results or {}).get("checks", ())
        return bool(checks) and all(check["passed"] for check in checks)

    @property
    def reads(self) -> Reads:
        """The same as `files`, with each path as a `Path`."""
        return {Path(name): checksum for name, checksum in self.files.items()}

    def with_reads(self, reads: Reads) -> "Outcome":
        """A copy that lists the files which the run read."""
        return replace(self, files={str(path): checksum for path, checksum in reads.items()})

    @classmethod
    def from_cache(cls, store: Store, key: str) -> "Outcome | None":
        """The outcome of an earlier job with the same key, or None if the cache has none."""
        with recording() as reads:
            entry = store.get("runs", key)
        if not entry:
            return None
        results = json.loads(entry["results"].tobytes())
        return cls(results, reused=True).with_reads(reads)

    def save_in_cache(self, store: Store, key: str) -> None:
        """Keep the results under their job's key. A failure is not kept, because the machine may be its cause."""
        if self.has_failed:
            return
        json_bytes = np.frombuffer(json.dumps(self.results).encode(), np.uint8)
        store.put("runs", key, {"results": json_bytes}, self.reads)
