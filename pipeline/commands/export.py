"""A study's model, written for other programs."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from ...core import BoxgirderError, InputError
from ...core.errors import one_line, suggest
from ...core.progress import Progress, silent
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

FILES = {"opensees": "model.py", "abaqus": "model.inp", "step": "model.step"}


def export(
    study: StudySource,
    out: str | PathLike[str],
    *,
    formats: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Write the mesh with its supports and static loads, and the plates' geometry, to a folder. Returns the files.

    A study with a sub-model gives the model that drives it. A format that cannot hold the model is refused if it is
    among `formats`. Where none are named, it is left out, and a Python warning gives the reason.
    """
    written, reasons = export_with_reasons(study, out, formats, progress or silent)
    for reason in reasons:
        warnings.warn(reason, stacklevel=2)
    return written


def export_with_reasons(
    study: StudySource, out: str | PathLike[str], formats: Sequence[str] | None, progress: Progress
) -> tuple[list[Path], list[str]]:
    """The files that were written, and why each of the others was not."""
    for name in formats or ():
        if name not in FILES:
            raise InputError(f"unknown format '{name}'; {suggest(name, FILES)}")
    with working_on(study) as loaded, reading(loaded) as reads:
        loaded.refuse_without_model()
        loaded = loaded.changed({"submodel": None})
        prepared = prepare(loaded)
        wanted = [name for name in FILES if name in (formats or FILES)]
        refusals = {name: error for name, error in _unfit_formats(prepared).items() if name in wanted}
        if formats and refusals:
            raise next(iter(refusals.values()))
        chosen = [name for name in wanted if name not in refusals]
        destination = Destination(Path(out), earlier_export, protected_files(loaded, reads))
        destination.refuse_conflicts([FILES[name] for name in chosen])

        texts = {}
        writers = _text_writers(loaded, prepared, progress) if chosen != ["step"] else {}
        for name in [name for name in chosen if name in writers]:
            progress(f"Writing {FILES[name]}", None)
            try:
                texts[name] = writers[name]()
            except BoxgirderError as error:
                if formats or len(refusals) == len(wanted) - 1:
                    raise
                refusals[name] = error
                chosen.remove(name)

        survey = partial(earlier_export, left_out=[FILES[name] for name in refusals])
        with replace(destination, survey=survey).staged() as folder:
            for name, text in texts.items():
                (folder / FILES[name]).write_text(text, encoding="ascii")
            if "step" in chosen:
                progress(f"Writing {FILES['step']}", None)
                write_step(prepared.placed.whole.plates, folder / FILES["step"])
            for name in chosen:
                seal(folder / FILES[name])
    reasons = [_reason(Path(out, FILES[name]), error) for name, error in refusals.items()]
    return [Path(out, FILES[name]) for name in chosen], reasons


def _unfit_formats(prepared: Prepared) -> dict[str, BoxgirderError]:
    """Those that are known to be without meshing."""
    unfit: dict[str, BoxgirderError] = {}
    if not prepared.placed.whole.plates:
        what = "a model of members" if prepared.placed.whole.skeleton else "an imported mesh"
        unfit["step"] = InputError(f"{what} has no geometry to write as STEP", "model.kind")
    if prepared.placed.whole.skeleton:
        unfit["abaqus"] = InputError("a whole bridge's dead-load stiffness is written for OpenSees alone", "model.kind")
    return unfit


def _text_writers(study: Study, prepared: Prepared, progress: Progress) -> dict[str, Callable[[], str]]:
    progress("Meshing", None)
    model = discretised(prepared, make_meshes(study, prepared, Store(False)))
    node_count = len(model.whole.mesh.nodes)
    loads = {case: loading.forces.total(node_count) for case, loading in model.loadings.items()}
    buckling = plan.data if (plan := prepared.plans.get("buckling")) else None
    modes = {case: buckling.modes for case in buckling.cases if case in loads} if buckling else {}
    warm = [case for case, loading in model.loadings.items() if np.any(loading.strains) or np.any(loading.beam_strains)]
    return {
        "opensees": partial(opensees_script, model.whole, loads, study.title),
        "abaqus": partial(abaqus_deck, model.whole, loads, study.title, buckling=modes, warm=warm),
    }


def _reason(file: Path, error: BoxgirderError) -> str:
    reason = f"{file.name} was not written: {one_line(error)}"
    return f"{reason}. The {file.name} that is in {file.parent} is not from this export" if file.exists() else reason
