"""`export`: a study's model, written for other programs."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core import BoxgirderError, InputError
from ...core.errors import one_line, suggest
from ...core.progress import Progress, silent
from ...geometry import Structure
from ...geometry.meshing.mesher import write_step
from ...solvers.export.abaqus import abaqus_deck
from ...solvers.export.opensees_script import opensees_script
from ..cache.store import Store
from ..runner.meshes import discretised, make_meshes
from ..runner.prepare import Prepared, prepare
from ..runner.runner import StudySource, working_on
from ..study.input_files import protected_files, reading
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_export
from ..writing.seals import seal

_FILE_BY_FORMAT = {"opensees": "model.py", "abaqus": "model.inp", "step": "model.step"}


class Exported(NamedTuple):
    """The files that were written, and a sentence for each file and each load that was not."""

    files: list[Path]
    reasons: list[str]


def export(
    study: StudySource,
    out: str | PathLike[str],
    *,
    formats: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Write the mesh with its supports and static loads, and the plates' geometry, for other programs.

    A study with a sub-model gives the model that drives it. Cases that stages add are left out, with a warning.

    Args:
        study: A study, a study file, or the name of a bundled study.
        out: The folder to write to.
        formats: Some of "opensees", "abaqus" and "step". One that cannot hold the model is refused. Where none are
            named, each that can hold the model is written, and a Python warning gives the reason for each other one.
        progress: It is called with the step in hand, and its finished share or None.

    Returns:
        The files that were written.

    Example:
        ```python
        files = export("plates", "strip-export", formats=["abaqus"])
        ```
    """
    exported = export_with_reasons(study, out, formats, progress or silent)
    for reason in exported.reasons:
        warnings.warn(reason, stacklevel=2)
    return exported.files


def export_with_reasons(
    study: StudySource, out: str | PathLike[str], formats: Sequence[str] | None, progress: Progress
) -> Exported:
    """Do the work of `export`. The reasons for leaving out a format are returned, and give no Python warning."""
    choice = _FormatChoice(formats or ())
    with working_on(study) as loaded, reading(loaded) as reads:
        loaded.refuse_without_model()
        whole_study = loaded.changed({"submodel": None})
        prepared = prepare(whole_study)
        _leave_out_unfit_formats(choice, prepared.placed.whole)
        destination = Destination(Path(out), earlier_export, protected_files(whole_study, reads))
        destination.refuse_conflicts(choice.file_names)

        text_by_format = _texts_of_mesh(whole_study, prepared, choice, progress)

        left_out_files = [_FILE_BY_FORMAT[name] for name in choice.error_by_format]
        destination = replace(destination, survey=partial(earlier_export, left_out=left_out_files))
        with destination.staged() as folder:
            for name, text in text_by_format.items():
                (folder / _FILE_BY_FORMAT[name]).write_text(text, encoding="ascii")
            if "step" in choice.formats:
                progress(f"Writing {_FILE_BY_FORMAT['step']}", None)
                write_step(prepared.placed.whole.plates, folder / _FILE_BY_FORMAT["step"])
            for file_name in choice.file_names:
                seal(folder / file_name)

    files = [Path(out, file_name) for file_name in choice.file_names]
    reasons = [_reason(Path(out, _FILE_BY_FORMAT[name]), error) for name, error in choice.error_by_format.items()]
    if text_by_format:
        reasons += _added_cases_left_out(prepared)
    return Exported(files, reasons)


def _added_cases_left_out(prepared: Prepared) -> list[str]:
    """A stage makes its cases on the solved model, and an export solves nothing."""
    return [f"the load cases that [{key}] adds were not written" for key, plan in prepared.plans.items() if plan.cases]


class _FormatChoice:
    """The formats that are to be written, and the error of each that was left out.

    Args:
        named_formats: Those that the user has asked for. If there are none, all formats are tried.
    """

    def __init__(self, named_formats: Sequence[str]) -> None:
        for name in named_formats:
            if name not in _FILE_BY_FORMAT:
                raise InputError(f"unknown format '{name}'; {suggest(name, _FILE_BY_FORMAT)}")
        self._is_users_choice = bool(named_formats)
        self.formats = [name for name in _FILE_BY_FORMAT if name in named_formats or not named_formats]
        self.error_by_format: dict[str, BoxgirderError] = {}

    @property
    def file_names(self) -> list[str]:
        return [_FILE_BY_FORMAT[name] for name in self.formats]

    def leave_out(self, name: str, error: BoxgirderError) -> None:
        """Give up a format. Its error is raised if the user asked for it, or if no other format remains."""
        if name not in self.formats:
            return
        if self._is_users_choice or len(self.formats) == 1:
            raise error
        self.formats.remove(name)
        self.error_by_format[name] = error


def _leave_out_unfit_formats(choice: _FormatChoice, structure: Structure) -> None:
    """Those of which it is known before meshing that they cannot hold the model."""
    if not structure.plates:
        kind_of_model = "a model of members" if structure.skeleton else "an imported mesh"
        choice.leave_out("step", InputError(f"{kind_of_model} has no geometry to write as STEP", "model.kind"))
    if structure.skeleton:
        message = "a whole bridge's dead-load stiffness is written for OpenSees alone"
        choice.leave_out("abaqus", InputError(message, "model.kind"))


def _texts_of_mesh(study: Study, prepared: Prepared, choice: _FormatChoice, progress: Progress) -> dict[str, str]:
    """The file's text for each chosen format that holds a mesh. One that cannot hold this model is left out."""
    mesh_formats = [name for name in choice.formats if name != "step"]
    if not mesh_formats:
        return {}
    progress("Meshing", None)
    writer_by_format = _mesh_writers(study, prepared)
    text_by_format = {}
    for name in mesh_formats:
        progress(f"Writing {_FILE_BY_FORMAT[name]}", None)
        try:
            text_by_format[name] = writer_by_format[name]()
        except BoxgirderError as error:
            choice.leave_out(name, error)
    return text_by_format


def _mesh_writers(study: Study, prepared: Prepared) -> Mapping[str, Callable[[], str]]:
    """Mesh the study. For each format, return a function that makes the text of its file."""
    model = discretised(prepared, make_meshes(study, prepared, Store(False)))
    node_count = len(model.whole.mesh.nodes)
    forces_by_case = {case: loading.forces.total(node_count) for case, loading in model.loadings.items()}
    thermal_cases = [
        case for case, loading in model.loadings.items() if np.any(loading.strains) or np.any(loading.beam_strains)
    ]
    mode_count_by_case = {}
    buckling = prepared.plans["buckling"].data if "buckling" in prepared.plans else None
    if buckling:
        mode_count_by_case = {case: buckling.modes for case in buckling.cases if case in forces_by_case}
    return {
        "opensees": partial(opensees_script, model.whole, forces_by_case, study.title),
        "abaqus": partial(
            abaqus_deck, model.whole, forces_by_case, study.title, buckling=mode_count_by_case, warm=thermal_cases
        ),
    }


def _reason(file: Path, error: BoxgirderError) -> str:
    """Why a file was not written. If an older file of that name is still there, the reader is told so."""
    reason = f"{file.name} was not written: {one_line(error)}"
    if file.exists():
        return f"{reason}. The {file.name} that is in {file.parent} is not from this export"
    return reason
