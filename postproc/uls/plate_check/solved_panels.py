"""The buckling of a stiffened or an irregular panel, with αcr from a shell model of the panel alone."""

import numpy as np
from scipy.spatial import KDTree

from ....core.arrays import Floats, unit_vectors
from ....solvers.sparse.backends import Backend
from ...codes.eurocode.buckling import IMPERFECTIONS, stiffener_imperfection
from ...codes.eurocode.reduced_stress import GENERAL, STOCKY, Criterion, equivalent_stress
from .checked_panel import CheckedPanel, checked_panel, element_places
from .panel_frame import ACROSS, ALONG, PanelFrame
from .panel_model import PanelModel
from .stressed_model import StressedModel

# MPa. An unstressed element is taken to have this stress, so that its factor to yield is finite.
_LEAST_STRESS = 1e-3
# A free edge runs along the stiffeners if the cosine between them is more than this (26°).
_ALONG_COSINE = 0.9


def check_by_shell_model(frame: PanelFrame, model: StressedModel, backend: Backend) -> CheckedPanel:
    """Check a panel of any shape by EN 1993-1-5:2006 (10.5), at each of its elements.

    ρ is that of (B.1), because (4.2) is too high for a factor that has the stiffeners' torsional stiffness in it.
    """
    panel = frame.panel
    fy = model.fy[panel.elements]
    along, across, shear = frame.stresses_by_element(model.averaged_membrane)
    equivalent = np.maximum(equivalent_stress(along, across, shear), _LEAST_STRESS)
    alpha_ult = (fy / equivalent).min(axis=1)
    panel_model = PanelModel.of(model.mesh, panel, backend)
    alpha_cr = panel_model.plate_factors(model.mean_membrane)

    # σcr,p / σcr,c of 4.5.4, by case. Where it is left at 0, the panel counts as a column.
    # It sets the factor under all stresses against that of a column under one, which is on the safe side.
    plate_over_column_x = np.zeros(len(model.cases))
    plate_over_column_z = np.zeros(len(model.cases))
    can_buckle = (alpha_ult > STOCKY**2 * alpha_cr).any()
    if can_buckle:
        plate_over_column_x = alpha_cr / _column_factors(frame, model, panel_model, ALONG)
    if can_buckle and not panel.is_stiffened:
        plate_over_column_z = alpha_cr / _column_factors(frame, model, panel_model, ACROSS)

    if panel.is_stiffened:
        kind = "stiffened panel"
        alpha_cr_source = "from a simply supported shell model of the panel, in the modes that move its stiffeners"
        imperfection = _stiffened_imperfection(frame, model)
    else:
        kind = "irregular sub-panel"
        alpha_cr_source = "from a simply supported shell model of the panel"
        imperfection = IMPERFECTIONS["a"]

    criterion = Criterion.of(
        along=along,
        across=across,
        shear=shear,
        fy=fy,
        alpha_ult=alpha_ult[:, None],
        alpha_cr=alpha_cr[:, None],
        ratio=1.0,
        curve=GENERAL,
        plate_over_column_x=plate_over_column_x[:, None],
        plate_over_column_z=plate_over_column_z[:, None],
        imperfection=imperfection,
        gamma_m1=model.basis.gamma_m1,
    )
    return checked_panel(
        frame, model, kind=kind, criterion=criterion, places=element_places(frame), alpha_cr_source=alpha_cr_source
    )


def _column_factors(frame: PanelFrame, model: StressedModel, panel_model: PanelModel, axis: int) -> Floats:
    """The buckling factor (cases,) of the column of EN 1993-1-5:2006, 4.5.3 along an axis. It is never quite 0.

    That column is the strip of the panel that is pressed most.
    """
    of_whole_width = panel_model.column_factors(model.mean_membrane, frame.axes[axis])
    return np.maximum(of_whole_width / _worst_strip_ratios(frame, model, axis), 1e-30)


def _worst_strip_ratios(frame: PanelFrame, model: StressedModel, axis: int) -> Floats:
    """By case, the mean compression along an axis in the strip that has most, over the mean in the whole width.

    A strip is no narrower than a third of its length.
    """
    elements = frame.panel.elements
    other_axis = 1 - axis
    whole_width = frame.size[other_axis]
    strip_count = max(int(3 * whole_width / frame.size[axis]), 1)
    offsets = frame.local(model.mesh.centres[elements])[:, other_axis]
    strip_by_element = np.minimum(offsets * strip_count // whole_width, strip_count - 1)
    is_in_strip = strip_by_element == np.arange(strip_count)[:, None]

    # Tension counts as no stress. The 1e-9 keeps an unstressed panel or an empty strip from dividing by 0.
    stresses = frame.stresses_by_element(model.mean_membrane)
    compression = np.maximum(stresses.along if axis == ALONG else stresses.across, 1e-9)
    areas = model.mesh.areas[elements]
    weighted = compression * areas
    strip_means = weighted @ is_in_strip.T / np.maximum(is_in_strip @ areas, 1e-9)
    return strip_means.max(axis=1) * areas.sum() / weighted.sum(axis=1)


def _stiffened_imperfection(frame: PanelFrame, model: StressedModel) -> float:
    """The imperfection factor αe of EN 1993-1-5:2006 (4.12), with the stiffeners spread over the whole plate."""
    mesh = model.mesh
    plate = frame.panel.elements
    stiffeners = frame.panel.stiffener_elements

    # Each integration point of a stiffener stands for a volume of steel, at some height above the plate.
    _, nearest = KDTree(mesh.centres[plate]).query(mesh.centres[stiffeners])
    below = plate[nearest]
    from_plate = model.at_points.points[stiffeners] - mesh.centres[below, None]
    heights = abs(np.sum(from_plate * mesh.normals[below, None], axis=2))
    volumes = model.at_points.areas[stiffeners] * mesh.thickness[stiffeners, None]

    column_volume = volumes.sum() + mesh.areas[plate] @ mesh.thickness[plate]
    first_moment = np.sum(volumes * heights)
    second_moment = np.sum(volumes * heights**2)
    column_centroid = first_moment / column_volume
    stiffener_centroid = first_moment / volumes.sum()
    radius_of_gyration = np.sqrt(second_moment / column_volume - column_centroid**2)
    eccentricity = max(stiffener_centroid - column_centroid, column_centroid)
    is_closed = not _has_open_stiffener(frame)
    return float(stiffener_imperfection(is_closed, eccentricity, radius_of_gyration))


def _has_open_stiffener(frame: PanelFrame) -> bool:
    """Whether any of a panel's stiffeners has a free edge along it."""
    mesh = frame.mesh
    edges, _ = mesh.edges.elements[:, frame.panel.stiffener_elements].nonzero()
    edges = np.unique(edges)
    free_edges = edges[mesh.edges.count[edges] == 1]
    directions = unit_vectors(np.diff(mesh.nodes[mesh.edges.nodes[free_edges]], axis=1)[:, 0])
    return bool((abs(directions @ frame.axes[ALONG]) > _ALONG_COSINE).any())
