"""Refuses a model that this machine cannot solve, before any time is spent on it."""

from collections.abc import Sequence

import numpy as np

from ...core import InputError
from ...core.machine import PER_DOF, PER_RUN, total_memory
from ...geometry import Plate
from ...geometry.meshing.halving import arcs_of
from ...geometry.meshing.mesher import general_size
from ..study.study import Study
from .prepare import Prepared

# A model of more bays than twice this is first built with so many, since its diaphragms take time to lay out.
_FEW_BAYS = 8
# Nodes that each chord of a curved edge brings with it: 13 to 14 on four Messina studies.
_PER_CHORD = 13


def refuse_too_long(study: Study) -> None:
    if (bays := getattr(study.model, "bays", 0)) > 2 * _FEW_BAYS:
        try:
            plates = study.model.model_copy(update={"bays": _FEW_BAYS}).build().plates  # pyright: ignore
        except InputError:  # something of it lies beyond so few
            return
        if study.mesh.size:
            _refuse(study, _nodes(plates, study.mesh.size, study) * bays / (_FEW_BAYS + 2) * _halved(study))


def refuse_too_large(study: Study, prepared: Prepared, nodes: int | None = None) -> None:
    """By the count of `nodes`; or, before meshing, by an estimate that leaves out the probes."""
    if not prepared.placed.whole.surfaces:
        return
    whole = len(mesh.nodes) if (mesh := prepared.placed.whole.mesh) else 0
    whole = whole or _nodes(prepared.placed.whole.plates, general_size(prepared.placed.whole.plates, study.mesh), study)
    fine = _nodes(prepared.placed.fine, study.conditions.submodel.size, study) if study.conditions.submodel else 0
    _refuse(study, nodes or (whole + fine) * _halved(study))


def _halved(study: Study) -> int:
    return 1 if study.mesh.halving_reach else 4**study.mesh.halvings


def _refuse(study: Study, nodes: float) -> None:
    limit = study.limits.memory
    needed, room = PER_RUN + PER_DOF * 6 * nodes, 1e9 * limit if limit else total_memory()
    if needed > room:
        advice = (
            f"Make the elements at least {np.sqrt((needed - PER_RUN) / (room - PER_RUN)):.2g} times as large, "
            "raise mesh.arc_angle, model fewer bays, or use a [submodel]; to try all the same, raise limits.memory"
            if room > PER_RUN
            else f"No run takes less than {PER_RUN / 1e9:.2g} GB; raise limits.memory"
        )
        raise InputError(
            f"about {6 * nodes:.2g} degrees of freedom need about {needed / 1e9:.3g} GB, and "
            f"{'limits.memory is' if limit else 'this machine has'} {room / 1e9:.3g} GB. {advice}",
            "mesh.size",
        )


def _nodes(plates: Sequence[Plate], size: float, study: Study) -> float:
    chords = sum(np.ceil(np.degrees(arc.angle) / study.mesh.arc_angle) for arc in arcs_of(plates))
    return sum(plate.shape.area / size**2 + plate.shape.length / 2 / size for plate in plates) + _PER_CHORD * chords
