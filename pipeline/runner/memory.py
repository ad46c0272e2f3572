"""Refuses a model that this machine cannot solve, before any time is spent on it."""

from collections.abc import Sequence

import numpy as np

from ...core import InputError
from ...core.machine import BYTES_PER_DOF, BYTES_PER_RUN, total_memory
from ...geometry import Plate
from ...geometry.meshing.halving import arcs_of
from ...geometry.meshing.mesher import general_size
from ...geometry.meshing.sizing import MeshSettings
from ...solvers.problem.placed import Placed
from ..study.study import Study

# A model with more than twice so many bays is first built with only these, since its diaphragms take time to lay out.
_FEW_BAYS = 8
# The nodes that each chord of a curved edge brings with it. They were 13 to 14 on four Messina studies.
_NODES_PER_CHORD = 13
_BYTES_PER_GB = 1e9


def refuse_too_long(study: Study) -> None:
    """Refuse a model that has too many bays for the memory. It is judged by a short copy, and is not built whole."""
    bay_count = getattr(study.model, "bays", 0)  # Not every model has bays.
    if bay_count <= 2 * _FEW_BAYS:
        return
    short_model = study.model.model_copy(update={"bays": _FEW_BAYS})  # pyright: ignore
    try:
        short_plates = short_model.build().plates
    except InputError:  # Some part of the model lies beyond so few bays.
        return
    if study.mesh.size:
        short_node_count = _node_count_of_plates(short_plates, study.mesh.size, study.mesh)
        # Dividing by two bays more than were built keeps the estimate on the low side.
        node_count = short_node_count * bay_count / (_FEW_BAYS + 2)
        _refuse_beyond_memory(study, node_count * _growth_by_halving(study.mesh))


def refuse_too_large(study: Study, placed: Placed, node_count: int | None = None) -> None:
    """Refuse a model of shells whose equations would not fit in the memory.

    Args:
        study: It gives the element sizes, and any limit on memory.
        placed: Its structure.
        node_count: The nodes of its meshes. Before meshing they are estimated, without any local refinement.
    """
    if placed.whole.surfaces:
        _refuse_beyond_memory(study, node_count or _estimated_node_count(study, placed))


def _estimated_node_count(study: Study, placed: Placed) -> float:
    whole = placed.whole
    if whole.mesh:
        node_count = len(whole.mesh.nodes)
    else:
        node_count = _node_count_of_plates(whole.plates, general_size(whole.plates, study.mesh), study.mesh)
    if study.conditions.submodel:
        node_count += _node_count_of_plates(placed.fine_plates, study.conditions.submodel.size, study.mesh)
    return node_count * _growth_by_halving(study.mesh)


def _node_count_of_plates(plates: Sequence[Plate], element_size: float, settings: MeshSettings) -> float:
    """An estimate from the plates' areas, the lengths of their outlines, and their curved edges."""
    node_count = 0.0
    for plate in plates:
        node_count += plate.shape.area / element_size**2 + plate.shape.length / 2 / element_size
    chord_count = sum(np.ceil(np.degrees(arc.angle) / settings.arc_angle) for arc in arcs_of(plates))
    return node_count + _NODES_PER_CHORD * chord_count


def _growth_by_halving(settings: MeshSettings) -> int:
    """Each halving makes four elements of one. Halving that has a reach is local, and is not counted."""
    return 1 if settings.halving_reach else 4**settings.halvings


def _refuse_beyond_memory(study: Study, node_count: float) -> None:
    limit_gb = study.limits.memory
    available_bytes = _BYTES_PER_GB * limit_gb if limit_gb else total_memory()
    needed_bytes = BYTES_PER_RUN + BYTES_PER_DOF * 6 * node_count
    if needed_bytes <= available_bytes:
        return
    if available_bytes > BYTES_PER_RUN:
        size_factor = np.sqrt((needed_bytes - BYTES_PER_RUN) / (available_bytes - BYTES_PER_RUN))
        advice = (
            f"Make the elements at least {size_factor:.2g} times as large, raise mesh.arc_angle, model fewer bays, "
            "or use a [submodel]; to try anyway, raise limits.memory"
        )
    else:
        advice = f"No run takes less than {BYTES_PER_RUN / _BYTES_PER_GB:.2g} GB; raise limits.memory"
    source_of_limit = "limits.memory is" if limit_gb else "this machine has"
    raise InputError(
        f"about {6 * node_count:.2g} degrees of freedom need about {needed_bytes / _BYTES_PER_GB:.3g} GB, and "
        f"{source_of_limit} {available_bytes / _BYTES_PER_GB:.3g} GB. {advice}",
        "mesh.size",
    )
