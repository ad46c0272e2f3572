"""A study's model, written for other programs."""

from collections.abc import Sequence
from functools import partial
from os import PathLike
from pathlib import Path

from ..core import InputError
from ..core._errors import suggest
from ..core._progress import Progress, silent
from ..geometry._mesher import write_step
from ..solvers._abaqus import abaqus_deck
from ..solvers._opensees_script import opensees_script
from ._cache.store import Store
from ._discretise import discretise
from ._meshes import make_meshes
from ._output import staged
from ._prepare import prepare
from ._runner import StudySource, working_on

FILES = {"opensees": "model.py", "abaqus": "model.inp", "step": "model.step"}
WRITERS = {"opensees": opensees_script, "abaqus": abaqus_deck}


def export(
    study: StudySource,
    out: str | PathLike[str],
    *,
    formats: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Write the mesh with its supports and static loads, and the plates' geometry, to a folder. Returns the files.

    A study with a sub-model gives the model that drives it.
    """
    progress = progress or silent
    for name in formats or ():
        if name not in FILES:
            raise InputError(f"unknown format '{name}'; {suggest(name, FILES)}")
    with working_on(study, out) as loaded:
        loaded._refuse_without_model()
        loaded = loaded.changed({"submodel": None})
        prepared = prepare(loaded)
        chosen = [
            name
            for name in FILES
            if name in (formats or FILES) and (formats or name in WRITERS or prepared.whole.plates)
        ]
        if "step" in chosen and not prepared.whole.plates:
            what = "a model of members" if prepared.whole._skeleton else "an imported mesh"
            raise InputError(f"{what} has no geometry to write as STEP", "model.kind")
        if "abaqus" in chosen and prepared.whole._skeleton:
            if formats:
                raise InputError("a whole bridge's dead-load stiffness is written for OpenSees alone", "model.kind")
            chosen.remove("abaqus")
        with staged(Path(out)) as folder:
            if written := [name for name in chosen if name in WRITERS]:
                progress("Meshing", None)
                model = discretise(loaded, prepared, make_meshes(loaded, prepared, Store(False)))
                loads = {
                    case: loading.forces.total(len(model.whole.mesh.nodes)) for case, loading in model.loadings.items()
                }
                buckling = plan.data if (plan := prepared.plans.get("buckling")) else None
                modes = {case: buckling.modes for case in buckling.cases if case in loads} if buckling else {}
                writers = WRITERS | {"abaqus": partial(abaqus_deck, buckling=modes)}
                for name in written:
                    progress(f"Writing {FILES[name]}", None)
                    (folder / FILES[name]).write_text(
                        writers[name](model.whole, loads, loaded._title), encoding="ascii"
                    )
            if "step" in chosen:
                progress(f"Writing {FILES['step']}", None)
                write_step(prepared.whole.plates, folder / FILES["step"])
    return [Path(out, FILES[name]) for name in chosen]
