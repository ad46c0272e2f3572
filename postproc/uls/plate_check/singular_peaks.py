"""What the yield check says about a peak at a singular point: its cause, and what to do about it."""

import numpy as np

from ....core.arrays import Bools, Floats, point_as_text
from ....core.words import some_names
from ....solvers.analyses.singular import BEAM_CAUSE
from .corner_stresses import NOT_SINGULAR
from .stressed_model import StressedModel


def averaged_peak_note(model: StressedModel, cause: str, point: Floats, *, width: float, raw_peak: float) -> str:
    """The note of a plate whose governing stress is a mean around a singular point.

    Args:
        model: The solved model.
        cause: What makes the point singular.
        point: (3,), the governing place, in mm.
        width: The width of the mean, in mm.
        raw_peak: The plate's largest stress before averaging, in MPa.
    """
    place = cause
    advice = ""
    if cause == BEAM_CAUSE:
        place = f"the joint of beam {_beams_joined_near(model, point)} with the plate"
        advice = (
            ". The beam passes its force through one node, which a real joint does not: "
            "model the beam's end with plates, or join it through a [[link]]"
        )
    return (
        f"the governing stress is at {place}, near {point_as_text(point.round())}. The stress is singular there, "
        f"so the check takes its mean over {width:g} mm. Before averaging, the plate's peak on this mesh is "
        f"{raw_peak:.4g} MPa{advice}"
    )


def _beams_joined_near(model: StressedModel, point: Floats) -> str:
    """The names of the beams that have the node of a plate which is nearest to the point."""
    members = model.sheets.system.members
    distances = np.linalg.norm(model.mesh.nodes[members.nodes] - point, axis=2)
    distances[~model.mesh.is_used[members.nodes]] = np.inf
    is_nearest = (distances == distances.min()).any(axis=1)
    return some_names(members.beams[index].name for index in members.beam[is_nearest])


def coarse_mean_warning(model: StressedModel, is_doubtful: Bools, raw_stresses: Floats, width: float) -> str:
    """The warning for singular points on elements that are too large for a mean.

    Args:
        model: The solved model.
        is_doubtful: By element, whether it is such an element. At least one is.
        raw_stresses: By element, the largest stress before averaging, in MPa.
        width: The width of the mean, in mm.
    """
    mesh = model.mesh
    worst = np.argmax(np.where(is_doubtful, raw_stresses / model.fy, 0.0))
    cause_indices = np.unique(model.extrapolation.cause_indices[worst])
    causes = " and ".join(model.extrapolation.causes[index] for index in cause_indices if index != NOT_SINGULAR)
    return (
        f"the elements at singular points in {mesh.names(is_doubtful)} are too large for a mean over {width:g} mm, "
        f"so the yield check may be unsafe there. The highest peak is {raw_stresses[worst]:.4g} MPa, in the element "
        f"at {point_as_text(mesh.centres[worst].round())}, which touches {causes}. Put a [[probe]] there to refine "
        "the mesh"
    )
