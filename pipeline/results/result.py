"""The result of a run."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import AnalysisError, Check
from ...core.arrays import plain
from ...core.progress import Progress, silent
from ...core.reads import Reads
from ...postproc.stage.blocks import Chapter, Picture
from ...postproc.stage.interface import Findings
from ...solvers import System
from ..report.inputs import provenance
from ..report.scene import scene_of
from ..study.input_files import input_files, known_files, protected_files
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_results, index_of
from .output import write_csv, write_vtu
from .reading import RESULTS_FORMAT, Columns, Outputs, Plot, by_file_name, plots_of


def refuse_conflicts_of_a_run(study: Study, out: str | PathLike[str] | None, report: bool) -> None:
    """Before the work is done, as far as the names of the outputs are known then."""
    if out is not None:
        destination = Destination(Path(out), earlier_results, protected_files(study, known_files(study)))
        destination.refuse_conflicts(["results.json", "report.html"] if report else ["results.json"])


class Result(Outputs):
    """The outputs of a run, which it can also write to a folder."""

    def __init__(self, study: Study, system: System, findings: Sequence[Findings], reads: Reads | None = None) -> None:
        self._reads = input_files(known_files(study) if reads is None else reads)
        self._study, self.system, self.findings = study, system, tuple(findings)
        self._checks = tuple(check for found in findings for check in found.checks)
        notes = [f"{check.name}: {note}" for check in self._checks for note in check.notes]
        self._warnings = list(dict.fromkeys([*(warning for found in findings for warning in found.warnings), *notes]))
        self._data: dict[str, Any] = {"format": RESULTS_FORMAT, "version": version("boxgirder"), "title": study.title}
        for found in findings:
            _merge(self._data, found.results)
        left_out = dict.fromkeys(item for stage_findings in findings for item in stage_findings.not_checked)
        self._data["checks"] = [_record(check) for check in self._checks]
        self._data["not_checked"] = [asdict(item) for item in left_out]
        self._data |= {"study": study.data} | provenance(study, self._reads)
        self._json()

    @property
    def data(self) -> dict[str, Any]:
        """A copy of what results.json holds."""
        return json.loads(self._json())

    @property
    def title(self) -> str:
        return self._study.title

    @property
    def checks(self) -> tuple[Check, ...]:
        return self._checks

    @property
    def tables(self) -> dict[str, Columns]:
        return {name: Columns(columns) for name, columns in self._tables.items()}

    @property
    def plots(self) -> tuple[Plot, ...]:
        return plots_of(self.chapters)

    @property
    def _tables(self) -> dict[str, Any]:
        return by_file_name([item for found in self.findings for item in found.tables.items()])

    @property
    def chapters(self) -> list[Chapter]:
        return sorted((own for found in self.findings for own in found.chapters), key=lambda own: not own.first)

    def write(self, out: str | PathLike[str], *, report: bool = True, progress: Progress | None = None) -> None:
        """Write every output to a folder. Earlier outputs there are replaced only once all the new ones are whole.

        Raises InputError, and writes nothing, if an output would overwrite an input or a file that no run wrote.
        """
        progress = progress or silent
        progress("Writing results", None)
        destination = Destination(Path(out), earlier_results, protected_files(self._study, self._reads))
        destination.refuse_conflicts(self._file_names(report))
        with destination.staged() as folder:
            for name, columns in self._tables.items():
                write_csv(folder / f"{name}.csv", columns)
            by_point = [item for found in self.findings for item in found.point_fields.items()]
            by_cell = [item for found in self.findings for item in found.cell_fields.items()]
            if len(self.system.mesh.nodes):
                write_vtu(folder / "model.vtu", self.system, by_point, by_cell)
            for name, write in (item for found in self.findings for item in found.files.items()):
                write(folder / name)
            if report:
                from ..report.page import Page, write_page

                styles = {name: style for finding in self.findings for name, style in finding.field_styles.items()}
                scene = scene_of(self.system, by_point, by_cell, styles)
                page = Page(
                    self.data,
                    self._checks,
                    self._warnings,
                    self._study,
                    self.chapters,
                    scene=scene,
                    not_checked=self.not_checked,
                )
                self._warnings += write_page(folder / "report.html", page, progress)
            index = index_of(folder)
            (folder / "results.json").write_text(self._json(**index), encoding="utf-8")
        self._data["checksums"] = index["checksums"]

    def _file_names(self, report: bool) -> list[str]:
        names = ["results.json", *(f"{name}.csv" for name in self._tables)]
        names += [name for stage_findings in self.findings for name in stage_findings.files]
        if len(self.system.mesh.nodes):
            names.append("model.vtu")
        if report:
            blocks = [block for chapter in self.chapters for block in chapter.blocks]
            names.append("report.html")
            names += [f"{block.file}.png" for block in blocks if isinstance(block, Picture) and block.file]
        return list(dict.fromkeys(names))

    def with_more(self, more: Findings) -> "Result":
        return Result(self._study, self.system, [*self.findings, more], self._reads)

    def _json(self, **more: Any) -> str:
        data = self._data | {"warnings": self._warnings} | more
        try:
            return json.dumps(data, indent=1, allow_nan=False, default=plain) + "\n"
        except ValueError as error:
            raise AnalysisError("a result is not a finite number") from error


def _merge(into: dict[str, Any], new: Mapping[str, Any]) -> None:
    for key, value in new.items():
        if isinstance(value, Mapping):
            _merge(into.setdefault(key, {}), value)
        else:
            into[key] = value


def _record(check: Check) -> dict[str, Any]:
    steps = [{"label": s.label, "value": s.value, "unit": s.unit, "formula": s.formula} for s in check.steps]
    head = {"name": check.name, "clause": check.clause, "utilisation": check.utilisation, "passed": check.passed}
    return head | {"steps": steps, "notes": check.notes}
