"""The result of a run: the findings of all its stages, put together and written to a folder."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import AnalysisError, Check
from ...core.arrays import Floats, json_default
from ...core.progress import Progress, silent
from ...core.reads import Reads
from ...core.text import safe_names
from ...postproc.stage.blocks import Chapter
from ...postproc.stage.interface import Findings
from ...solvers import System
from ..report.provenance import provenance_of
from ..study.input_files import input_files, known_files, protected_files
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_results, index_of
from .arrays import ARRAYS_FILE, MODEL_FILE, FreshArrays, NoArrays, RunArrays
from .columns import Columns
from .output import write_csv, write_vtu
from .plots import Plot, pictures_in, plots_of
from .reading import RESULTS_FORMAT, Outputs


class Result(Outputs):
    """The outputs of a fresh run. It has all that `Outputs` has, and it can also write itself to a folder.

    `run`, `converge` and `mesh` return it. Do not make one yourself.

    Args:
        study: The study that was run.
        system: The mesh on its supports, with its beams and links.
        findings: What each stage gave, in the order of running.
        reads: The files that the run read. The default is the files that are known from the study.
        arrays: The solved model. It is None if the run made no mesh.

    Raises:
        AnalysisError: If a number in the results is not finite.

    Example:
        ```python
        result = run("box-girder")
        print(result.passed, result.displacements["weight"][:, 2].min())
        result.write("girder-results")
        ```
    """

    def __init__(
        self,
        study: Study,
        system: System,
        findings: Sequence[Findings],
        reads: Reads | None = None,
        arrays: FreshArrays | None = None,
    ) -> None:
        if reads is None:
            reads = known_files(study)
        self.system = system
        self.findings = tuple(findings)
        self._study = study
        self._fresh_arrays = arrays
        self._reads = input_files(reads)
        self._provenance = provenance_of(study, self._reads)
        self._checks = tuple(check for stage in findings for check in stage.checks)
        self._warnings = _all_warnings(findings, self._checks)
        self._results = self._merged_results()
        # This refuses a number that is not finite, before anything is shown or written.
        self._as_json()

    @property
    def data(self) -> dict[str, Any]:
        """A copy of what results.json holds."""
        return json.loads(self._as_json())

    @property
    def title(self) -> str:
        """The study's title."""
        return self._study.title

    @property
    def checks(self) -> tuple[Check, ...]:
        """Every check that was made, with its working."""
        return self._checks

    @property
    def tables(self) -> dict[str, Columns]:
        """The columns of each CSV file, by the file's name without its ending."""
        return {name: Columns(columns) for name, columns in self._columns_by_file().items()}

    @property
    def plots(self) -> tuple[Plot, ...]:
        """The report's pictures."""
        return plots_of(self.chapters)

    @property
    def chapters(self) -> list[Chapter]:
        """The report's chapters: those that are marked as `first`, and then the others in the order of the stages."""
        chapters = [chapter for stage in self.findings for chapter in stage.chapters]
        return sorted(chapters, key=lambda chapter: not chapter.first)

    def with_more(self, more: Findings) -> "Result":
        """A copy with further findings, as if one more stage had run."""
        return Result(self._study, self.system, [*self.findings, more], self._reads, self._fresh_arrays)

    def write(self, out: str | PathLike[str], *, report: bool = True, progress: Progress | None = None) -> None:
        """Write every output to a folder. Earlier outputs there are replaced only once all the new ones are whole.

        Raises InputError, and writes nothing, if an output would overwrite an input or a file that no run wrote.

        Args:
            out: The folder. It is made if it does not exist.
            report: False leaves out the report and its pictures.
            progress: It is called with the step in hand, and its finished share or None.
        """
        progress = progress or silent
        progress("Writing results", None)
        destination = Destination(Path(out), earlier_results, protected_files(self._study, self._reads))
        destination.refuse_conflicts(self._file_names(report))
        with destination.staged() as folder:
            self._write_files_of_stages(folder)
            if report:
                self._write_report(folder / "report.html", progress)
            # results.json comes last, because it lists the other files and the warnings from drawing.
            file_index = index_of(folder)
            (folder / "results.json").write_text(self._as_json(file_index), encoding="utf-8")
        self._results["checksums"] = file_index["checksums"]

    def _write_files_of_stages(self, folder: Path) -> None:
        """The CSV files, model.vtu, arrays.npz, and the files that stages write themselves."""
        for name, columns in self._columns_by_file().items():
            write_csv(folder / f"{name}.csv", columns)
        if self._has_nodes:
            write_vtu(folder / MODEL_FILE, self.system, self._point_fields(), self._cell_fields())
        if self._fresh_arrays:
            self._fresh_arrays.write(folder / ARRAYS_FILE)
        for stage in self.findings:
            for name, write_file in stage.files.items():
                write_file(folder / name)

    def _write_report(self, path: Path, progress: Progress) -> None:
        from ..report.of_run import page_of_run
        from ..report.page import write_page

        page = page_of_run(
            study=self._study,
            system=self.system,
            findings=self.findings,
            chapters=self.chapters,
            results=self.data,
        )
        self._warnings += write_page(path, page, progress)

    def _file_names(self, report: bool) -> list[str]:
        """Of all files that `write` makes."""
        names = ["results.json"]
        names += [f"{name}.csv" for name in self._columns_by_file()]
        names += [name for stage in self.findings for name in stage.files]
        if self._has_nodes:
            names.append(MODEL_FILE)
        if self._fresh_arrays:
            names.append(ARRAYS_FILE)
        if report:
            names.append("report.html")
            names += [f"{picture.file}.png" for picture in pictures_in(self.chapters) if picture.file]
        return list(dict.fromkeys(names))

    @property
    def _arrays(self) -> RunArrays:
        return self._fresh_arrays or NoArrays()

    @property
    def _has_nodes(self) -> bool:
        return len(self.system.mesh.nodes) > 0

    def _columns_by_file(self) -> dict[str, Mapping[str, Any]]:
        """Each table of each stage, under a name that is fit for a file and differs from all the others."""
        names = [name for stage in self.findings for name in stage.tables]
        tables = [columns for stage in self.findings for columns in stage.tables.values()]
        return dict(zip(safe_names(names), tables, strict=True))

    def _point_fields(self) -> list[tuple[str, Floats]]:
        return [(name, values) for stage in self.findings for name, values in stage.point_fields.items()]

    def _cell_fields(self) -> list[tuple[str, Floats]]:
        return [(name, values) for stage in self.findings for name, values in stage.cell_fields.items()]

    def _merged_results(self) -> dict[str, Any]:
        """The contents of results.json, without the warnings and the list of files."""
        results: dict[str, Any] = {"format": RESULTS_FORMAT, "version": version("boxgirder"), "title": self.title}
        for stage in self.findings:
            _merge_into(results, stage.results)
        not_checked = dict.fromkeys(omission for stage in self.findings for omission in stage.not_checked)
        results["checks"] = [_check_entry(check) for check in self._checks]
        results["not_checked"] = [asdict(omission) for omission in not_checked]
        results["study"] = self._study.data
        results.update(self._provenance.as_results())
        return results

    def _as_json(self, file_index: Mapping[str, Any] | None = None) -> str:
        """The text of results.json. `file_index` has the keys that list the other files of the folder."""
        contents = {**self._results, "warnings": self._warnings}
        if file_index is not None:
            contents.update(file_index)
        try:
            return json.dumps(contents, indent=1, allow_nan=False, default=json_default) + "\n"
        except ValueError as error:
            raise AnalysisError(
                "a result is not a finite number, so the run has no results; look for extreme values in the study"
            ) from error


def refuse_conflicts_of_a_run(study: Study, out: str | PathLike[str] | None, report: bool) -> None:
    """Raise InputError if a run's outputs would overwrite an input, or a file in `out` that no run wrote.

    It is called before the work is done, so it looks only at the names that are known by then.
    """
    if out is None:
        return
    file_names = ["results.json"]
    if report:
        file_names.append("report.html")
    destination = Destination(Path(out), earlier_results, protected_files(study, known_files(study)))
    destination.refuse_conflicts(file_names)


def _all_warnings(findings: Sequence[Findings], checks: Sequence[Check]) -> list[str]:
    """The stages' warnings and then the checks' notes, each once."""
    warnings = [warning for stage in findings for warning in stage.warnings]
    notes = [f"{check.name}: {note}" for check in checks for note in check.notes]
    return list(dict.fromkeys([*warnings, *notes]))


def _merge_into(results: dict[str, Any], additions: Mapping[str, Any]) -> None:
    """Tables are merged key by key, at any depth. Any other value replaces an earlier one."""
    for key, value in additions.items():
        if isinstance(value, Mapping):
            _merge_into(results.setdefault(key, {}), value)
        else:
            results[key] = value


def _check_entry(check: Check) -> dict[str, Any]:
    """One of the `checks` of results.json."""
    steps = [
        {"label": step.label, "value": step.value, "unit": step.unit, "formula": step.formula} for step in check.steps
    ]
    return {
        "name": check.name,
        "clause": check.clause,
        "utilisation": check.utilisation,
        "passed": check.passed,
        "steps": steps,
        "notes": check.notes,
        "sources": [asdict(source) for source in check.sources],
    }
