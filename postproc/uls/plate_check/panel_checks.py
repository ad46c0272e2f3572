"""Each panel of a shell model by the reduced stress method."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from ....core.arrays import Bools, Floats, Ints, unit
from ....geometry import Mesh
from ....solvers.sparse.backends import Backend
from ...codes.eurocode.buckling import IMPERFECTIONS, euler_stress, stiffener_imperfection
from ...codes.eurocode.reduced_stress import (
    GENERAL,
    NEVER,
    OUTSTAND,
    STOCKY,
    Criterion,
    equivalent_stress,
    rectangle_criterion,
)
from ...stress.fields import PointStresses, principal
from .panel_frame import PanelFrame
from .panel_model import PanelModel
from .panels import Field

# A bound on a rectangle's utilisation that is less than this is left as it is.
WORTH_SOLVING = 0.8
PanelKind = Literal["sub-panel", "outstand", "irregular sub-panel", "stiffened panel"]


@dataclass(frozen=True, eq=False)
class Stressed:
    """A solved model. Arrays are by element, after any axis of cases."""

    mesh: Mesh
    at_points: PointStresses
    means: Floats  # (cases, elements, 3), on the mid-surface
    evened: Floats  # the same, with singular peaks averaged
    fy: Floats
    gamma_m1: float
    backend: Backend


@dataclass(frozen=True, eq=False)
class Checked:
    kind: PanelKind
    elements: Ints
    utilisations: Floats  # by element
    size: tuple[float, float]
    at: Floats
    case: int
    worst: Criterion
    source: str  # of αcr

    @property
    def utilisation(self) -> float:
        return float(self.worst.utilisation)


def check_field(field: Field, stressed: Stressed, wanted: Bools) -> Checked:
    """At the `wanted` elements. It buckles under the stresses of all."""
    frame = PanelFrame(stressed.mesh, field, wanted)
    if frame.is_rectangle and not len(field.welds):
        held, free, (length, width) = frame.held_sides(), frame.free_length(), frame.size
        if held.all() and free < 0.1 * width:
            bound, is_close = _rectangle(frame, stressed)
            if is_close or bound.utilisation < WORTH_SOLVING:
                return bound
            return min(bound, _by_its_mode(frame, stressed), key=lambda own: own.utilisation)
        if held[1].sum() == 1 and free < length + ((~held[0]).sum() + 0.1) * width:
            along, is_pressed = _outstand(frame, stressed)
            return max(along, _by_its_mode(frame, stressed), key=lambda own: own.utilisation) if is_pressed else along
    return _by_its_mode(frame, stressed)


def _plate(frame: PanelFrame, stressed: Stressed) -> tuple[float, float, float]:
    """The least thickness, modulus and yield strength."""
    mesh, elements = stressed.mesh, frame.field.elements
    parts = [mesh.parts[index] for index in np.unique(mesh.part[elements])]
    modulus = min(part.material.youngs_modulus for part in parts)
    return min(part.thickness for part in parts), modulus, float(stressed.fy[elements].min())


def _checked(
    kind: PanelKind, frame: PanelFrame, found: Criterion, places: Floats, owners: Ints, source: str
) -> Checked:
    """`found` is (cases, places, ...), and `owners` (elements, k) are the places that each element lies in."""
    values = np.moveaxis(found.utilisation, 1, -1) * np.isin(np.arange(len(places)), owners[frame.wanted])
    case, *more, place = np.unravel_index(values.argmax(), values.shape)
    by_element = values.reshape(-1, len(places)).max(axis=0)[owners].max(axis=1)
    worst, (length, width) = found.at((case, place, *more)), frame.size
    return Checked(kind, frame.field.elements, by_element, (length, width), places[place], int(case), worst, source)


def _rectangle(frame: PanelFrame, stressed: Stressed) -> tuple[Checked, bool]:
    """Each square of its length is checked as if its worst stresses held all along, and at its least thickness.

    That is a bound; the flag says whether it is close, because those stresses are near the square's mean.
    """
    elements, (length, width) = frame.field.elements, frame.size
    points, areas = stressed.at_points.points[elements].reshape(-1, 3), stressed.at_points.areas[elements].ravel()
    stresses = frame.turned(stressed.at_points.membrane[:, elements]).reshape(3, -1, len(areas))
    local = frame.local(points)
    longest = np.ptp(frame.local(stressed.mesh.nodes[stressed.mesh.corners[elements]])[..., 0], axis=1).max()
    count = max(int(length / max(width, longest) + 1e-6), 1)
    used, window = np.unique(np.minimum(local[:, 0] * count // length, count - 1), return_inverse=True)
    weights = areas * (window == np.arange(len(used))[:, None])
    weights /= weights.sum(axis=1, keepdims=True)

    def at_ends(values: Floats, along: Floats, ends: Floats) -> Floats:
        """(2, cases, windows), on the straight line that fits best."""
        arms = along - (middle := weights @ along)[:, None]
        slopes = values @ (weights * arms).T / np.maximum(np.sum(weights * arms**2, axis=1), 1e-9)
        return values @ weights.T + slopes * (ends - middle)[:, None]

    edges = at_ends(stresses[0], local[:, 1], np.array([[0], [width]]))
    thickness, modulus, fy = _plate(frame, stressed)
    facts, owners = ((length, width, thickness), modulus, fy, stressed.gamma_m1), window.reshape(len(elements), -1)
    smooth = rectangle_criterion(edges, stresses[1] @ weights.T, stresses[2] @ weights.T, *facts)

    own = frame.turned(stressed.evened[:, elements, None])[..., 0]
    own[2], peaks = abs(own[2]), np.full((len(used), 3, own.shape[1]), -np.inf)
    np.maximum.at(peaks, owners, np.moveaxis(own, 2, 0)[:, None])
    along, across, shear = np.moveaxis(peaks, 0, 2)
    found = rectangle_criterion(edges + np.maximum(along - edges.max(axis=0), 0), across, shear, *facts)
    source = "(10.6), simply supported on all sides, with the worst stresses of one square"
    is_close = found.utilisation.max() <= 1.1 * smooth.utilisation.max()
    return _checked("sub-panel", frame, found, weights @ points, owners, source), bool(is_close)


def _outstand(frame: PanelFrame, stressed: Stressed) -> tuple[Checked, bool]:
    """Its greatest compression, in any direction, is taken to act evenly along it.

    The flag says whether it is pressed towards its weld by 2 % of what would buckle it as a cantilever.
    """
    elements, (thickness, modulus, fy) = frame.field.elements, _plate(frame, stressed)
    stresses = stressed.evened[:, elements]
    compression = np.maximum(-principal(stresses)[..., 1], 1 / NEVER)
    found = Criterion.of(
        along=compression,
        across=0.0,
        shear=0.0,
        fy=fy,
        alpha_ult=fy / compression,
        alpha_cr=0.43 * euler_stress(thickness, frame.size[1], modulus) / compression,
        ratio=1.0,
        curve=OUTSTAND,
        plate_over_column_x=np.inf,
        plate_over_column_z=np.inf,
        imperfection=IMPERFECTIONS["a"],
        gamma_m1=stressed.gamma_m1,
    )
    places = stressed.mesh.centres[elements]
    across = frame.turned(stresses[:, :, None])[1].max() / (euler_stress(thickness, frame.size[1], modulus) / 4)
    source = "kσ = 0.43, on the least principal stress"
    return _checked("outstand", frame, found, places, np.arange(len(places))[:, None], source), bool(across > 0.02)


def _by_its_mode(frame: PanelFrame, stressed: Stressed) -> Checked:
    """With the curve of Annex B: (4.2) is too high for a factor that has the stiffeners' torsional stiffness in it.

    ξ sets the factor under all stresses against that of a column under one, which is on the safe side.
    """
    field, fy = frame.field, stressed.fy[frame.field.elements]
    model, is_stiffened = PanelModel.of(stressed.mesh, field, stressed.backend), bool(len(field.welds))
    along, across, shear = frame.turned(stressed.evened[:, field.elements, None])[..., 0]
    alpha_ult = (fy / np.maximum(equivalent_stress(along, across, shear), 1e-3)).min(axis=1)
    alpha_cr, ratios = model.factors(stressed.means), np.zeros((2, len(along)))
    for axis in range(1 if is_stiffened else 2) if (alpha_ult > STOCKY**2 * alpha_cr).any() else ():
        column = model.factors(stressed.means, frame.axes[axis]) / _worst_strip(frame, stressed, axis)
        ratios[axis] = alpha_cr / np.maximum(column, 1e-30)
    found = Criterion.of(
        along=along,
        across=across,
        shear=shear,
        fy=fy,
        alpha_ult=alpha_ult[:, None],
        alpha_cr=alpha_cr[:, None],
        ratio=1.0,
        curve=GENERAL,
        plate_over_column_x=ratios[0][:, None],
        plate_over_column_z=ratios[1][:, None],
        imperfection=_imperfection(frame, stressed) if is_stiffened else IMPERFECTIONS["a"],
        gamma_m1=stressed.gamma_m1,
    )
    source = "its own shells, simply supported" + ", in the modes that move its stiffeners" * is_stiffened
    kind = "stiffened panel" if is_stiffened else "irregular sub-panel"
    return _checked(kind, frame, found, stressed.mesh.centres[field.elements], np.arange(len(fy))[:, None], source)


def _worst_strip(frame: PanelFrame, stressed: Stressed, axis: int) -> Floats:
    """By case: the compression along an axis in the strip that has most, over that in the whole width.

    The column of 4.5.3 is the one that is pressed most. A strip is no narrower than a third of its length.
    """
    elements, count = frame.field.elements, max(int(3 * frame.size[1 - axis] / frame.size[axis]), 1)
    across, areas = frame.local(stressed.mesh.centres[elements])[:, 1 - axis], stressed.mesh.areas[elements]
    strips = np.minimum(across * count // frame.size[1 - axis], count - 1) == np.arange(count)[:, None]
    pressed = np.maximum(frame.turned(stressed.means[:, elements, None])[axis, ..., 0], 1e-9) * areas
    return (pressed @ strips.T / np.maximum(strips @ areas, 1e-9)).max(axis=1) * areas.sum() / pressed.sum(axis=1)


def _imperfection(frame: PanelFrame, stressed: Stressed) -> float:
    """αe, with the stiffeners spread over the plate. They are open if any has a free edge along it."""
    mesh, field, points = stressed.mesh, frame.field, stressed.at_points
    nearest = field.elements[KDTree(mesh.centres[field.elements]).query(mesh.centres[field.stiffeners])[1]]
    heights = abs(
        np.sum((points.points[field.stiffeners] - mesh.centres[nearest, None]) * mesh.normals[nearest, None], axis=2)
    )
    volumes = points.areas[field.stiffeners] * mesh.thickness[field.stiffeners, None]
    whole = volumes.sum() + mesh.areas[field.elements] @ mesh.thickness[field.elements]
    moment = np.sum(volumes * heights)
    radius = np.sqrt(np.sum(volumes * heights**2) / whole - (moment / whole) ** 2)
    edges = np.unique(mesh.edges.elements[:, field.stiffeners].nonzero()[0])
    free = unit(np.diff(mesh.nodes[mesh.edges.nodes[edges[mesh.edges.count[edges] == 1]]], axis=1)[:, 0])
    eccentricity = max(moment / volumes.sum() - moment / whole, moment / whole)
    return float(stiffener_imperfection(not (abs(free @ frame.axes[0]) > 0.9).any(), eccentricity, radius))
