"""One run, as plain data that can go to another process or machine."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core import AnalysisError
from ...core.arrays import plain
from ...core.errors import within
from ...core.reads import Reads, note_read, recording
from ..cache.fingerprint import with_helpers
from ..cache.store import Store
from ..runner.stages import outputs_of
from ..study.input_files import named_files
from ..study.registry import Registry
from ..study.study import Origin, Study


@dataclass(frozen=True)
class Job:
    data: dict[str, Any]  # the study's tables, with this run's changes
    name: str
    folder: str
    plugins: list[str]
    tolerance: float | None  # to converge to, if any
    cache: bool | str
    key: str = ""  # of all that its results depend on

    @classmethod
    def of(cls, study: Study, changes: Mapping[str, Any], tolerance: float | None, cache: bool | str) -> "Job":
        """Raises InputError if the changed study is not valid."""
        origin, data = study.origin, study.changed({**changes, "sweep": None}).data
        job = cls(
            json.loads(json.dumps(data, default=plain)),
            origin.name,
            str(origin.folder),
            origin.registry.files,
            tolerance,
            cache,
        )
        return replace(job, key=job._key(job._study(origin.registry)))

    def open(self) -> Study:
        """The study, where the job is run."""
        study = self._study(Registry(self.plugins))
        if self._key(study) != self.key:
            raise AnalysisError(
                "the worker has other code, libraries or files than the sweep was started with; install the same "
                "releases there, and share the study's folder"
            )
        return study

    def text(self) -> str:
        return json.dumps(asdict(self))

    def _study(self, registry: Registry) -> Study:
        return Study.at(self.data, Origin(self.name, "", Path(self.folder), registry, ()))

    def _key(self, study: Study) -> str:
        stages = [(type(stage), table) for stage, table in study.stages.values()]
        # What another's model builds may depend on files that only it knows of.
        ours = type(study.model).__module__.startswith(f"{__name__.partition('.')[0]}.")
        with within("model"):
            built = None if ours else study.model.build()
        code = [module for plugin in self.plugins for module in with_helpers(Path(plugin))]
        files = [(str(file), file) for file in (*named_files(study), *code)]
        for _, file in files:
            note_read(file)
        outputs = [type(output) for output in outputs_of(study).loaded.values()]
        tables = (self.data, study.title, study.model, built, study.solver, stages, outputs)
        return Store.key((tables, files, self.tolerance))


@dataclass(frozen=True)
class Outcome:
    results: dict[str, Any] | None = None  # what results.json would hold
    reason: str = ""  # why there are none
    reused: bool = False
    files: dict[str, str] = field(default_factory=dict)  # the checksum of each file that the run read, by its path

    @property
    def reads(self) -> Reads:
        return {Path(name): digest for name, digest in self.files.items()}

    def having_read(self, reads: Reads) -> "Outcome":
        return replace(self, files={str(path): digest for path, digest in reads.items()})

    @classmethod
    def recalled(cls, store: Store, key: str) -> "Outcome | None":
        with recording() as reads:
            entry = store.get("runs", key)
        return cls(json.loads(entry["results"].tobytes()), reused=True).having_read(reads) if entry else None

    def keep(self, store: Store, key: str) -> None:
        """A failure is not kept: its cause may be the machine's."""
        if self.results is not None:
            text = np.frombuffer(json.dumps(self.results).encode(), np.uint8)
            store.put("runs", key, {"results": text}, self.reads)
