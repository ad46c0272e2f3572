"""What the buckling checks of all kinds of panel share: the weakest plate of a panel, and its governing place."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ....core.arrays import Floats, Ints
from ...codes.eurocode.reduced_stress import Criterion
from .panel_frame import PanelFrame
from .stressed_model import StressedModel

PanelKind: TypeAlias = Literal["sub-panel", "outstand", "irregular sub-panel", "stiffened panel"]


@dataclass(frozen=True, eq=False)
class CheckedPanel:
    """A panel that has been checked for buckling.

    Attributes:
        kind: How it was checked.
        elements: Those of its plate.
        utilisations: For each of those, the worst of all cases.
        length: In mm. That of a stiffened panel runs along its stiffeners.
        width: In mm.
        point: (3,), the governing place, in mm.
        case: The governing load case.
        governing: The criterion of EN 1993-1-5:2006 (10.5) at that place and in that case.
        alpha_cr_source: How αcr was found, in words.
    """

    kind: PanelKind
    elements: Ints
    utilisations: Floats
    length: float
    width: float
    point: Floats
    case: str
    governing: Criterion
    alpha_cr_source: str

    @property
    def utilisation(self) -> float:
        return float(self.governing.utilisation)


class Places(NamedTuple):
    """The places in a panel at which a criterion is worked out."""

    points: Floats  # (places, 3), in mm
    by_element: Ints  # (elements, any number), the places that each of the panel's elements lies in


class WeakestPlate(NamedTuple):
    """The least value that each property has anywhere in a panel."""

    thickness: float  # mm
    youngs_modulus: float  # MPa
    fy: float  # MPa


def weakest_plate(frame: PanelFrame, model: StressedModel) -> WeakestPlate:
    """The least thickness, modulus and yield strength of the plates that a panel is made of."""
    elements = frame.panel.elements
    parts = [model.mesh.parts[index] for index in np.unique(model.mesh.part[elements])]
    return WeakestPlate(
        thickness=min(part.thickness for part in parts),
        youngs_modulus=min(part.material.youngs_modulus for part in parts),
        fy=float(model.fy[elements].min()),
    )


def element_places(frame: PanelFrame) -> Places:
    """One place at the centre of each of a panel's elements."""
    elements = frame.panel.elements
    return Places(frame.mesh.centres[elements], np.arange(len(elements))[:, None])


def checked_panel(
    frame: PanelFrame,
    model: StressedModel,
    *,
    kind: PanelKind,
    criterion: Criterion,
    places: Places,
    alpha_cr_source: str,
) -> CheckedPanel:
    """Find the governing case and place of a panel. Only a place that has a chosen element counts.

    Args:
        frame: The panel.
        model: Says which elements are chosen, and names the cases.
        kind: How the panel was checked.
        criterion: Of shape (cases, places), or (cases, places, 2) where it is worked out at both long edges.
        places: Those of the criterion's second axis.
        alpha_cr_source: How αcr was found, in words.
    """
    elements = frame.panel.elements
    place_count = len(places.points)
    is_chosen_place = np.isin(np.arange(place_count), places.by_element[model.is_chosen[elements]])
    with_places_last = np.moveaxis(criterion.utilisation, 1, -1)
    utilisations = np.where(is_chosen_place, with_places_last, 0.0)

    case_index, *edge_index, place_index = np.unravel_index(utilisations.argmax(), utilisations.shape)
    by_place = utilisations.reshape(-1, place_count).max(axis=0)
    return CheckedPanel(
        kind=kind,
        elements=elements,
        utilisations=by_place[places.by_element].max(axis=1),
        length=frame.length,
        width=frame.width,
        point=places.points[place_index],
        case=model.cases[int(case_index)],
        governing=criterion.at((case_index, place_index, *edge_index)),
        alpha_cr_source=alpha_cr_source,
    )
