"""A section check's chapter of the report."""

from functools import partial
from typing import Any

import numpy as np

from ...stage.blocks import Block, Chapter, Grid, Picture, Text, Working
from ...stage.numbers import point_cells
from .checked_section import CheckedSection
from .effective_check import EffectiveOutcome
from .layout import Layout
from .limit_check import LimitOutcome
from .pictures import draw_effective_sections, draw_marked_section, draw_points, draw_utilisations_along
from .results import equivalent_thicknesses, rounded_centroid
from .stiffened_panels import PanelBuckling
from .verifier import CHECKS

# How many of the worst corners and stiffeners the method of limit stresses lists.
_LISTED_POINTS = 12


def effective_chapter(name: str, outcome: EffectiveOutcome) -> Chapter:
    """The utilisations, the effective sections where the direct stress governs, and the working of each check."""
    section = outcome.section
    rows = []
    utilisations_by_title = {}
    for key, along in outcome.by_key.items():
        title = CHECKS[key].title
        rows.append((title, along.check.utilisation, along.station, along.case, along.place))
        utilisations_by_title[title] = along.utilisations
    blocks: list[Block] = [
        Grid(("Check", "Utilisation", "x, mm", "Case", "Where"), rows),
        Picture(
            "The largest utilisation of each check at each station.",
            partial(draw_utilisations_along, stations=outcome.stations, utilisations_by_name=utilisations_by_title),
        ),
        Text(
            f"What follows is for the section at x = {outcome.by_key['stress'].station:g} mm, where the direct stress "
            f"governs, with γM0 = {section.basis.gamma_m0:g} and γM1 = {section.basis.gamma_m1:g}. Widths are measured "
            "between the mid-planes of the plates. A positive My gives tension at the top, and a positive Mz gives "
            "tension on the side of least y."
        ),
        Picture(
            "The effective sections. The red parts are lost to local buckling. The cross is the centroid of the gross "
            "section, and the red dot is that of the effective section.",
            partial(draw_effective_sections, section=section),
        ),
        _properties_grid(section),
        _thickness_grid(section),
        _flat_element_grid(section),
        _panel_grid(section),
        _shear_lag_grid(section),
    ]
    blocks += [Working(check) for check in outcome.checks]
    return Chapter(f"Section check: {name}", blocks)


def place_picture(layout: Layout, station: float, place: str) -> Picture:
    """The section for the first page of a report. The plate or the stiffener that `place` names is marked."""
    named = max((name for name in layout.names if place.startswith(name)), key=len, default=place)
    is_marked = np.array([name == named or name.startswith(f"{place} ") for name in layout.names])
    caption = f"The cross-section. The governing check is at x = {station:g} mm"
    caption += f", in the part that is red: {named}." if is_marked.any() else "."
    return Picture(caption, partial(draw_marked_section, layout=layout, is_marked=is_marked))


def _properties_grid(section: CheckedSection) -> Grid:
    strips_by_name = {"gross": section.gross_strips}
    for action, effective in section.effective.items():
        strips_by_name[action] = effective.strips
    rows = []
    for name, strips in strips_by_name.items():
        (iz, iyz), (_, iy) = strips.inertia
        is_only_rounding = abs(iyz) <= 1e-9 * iy
        rows.append((name, strips.area, *rounded_centroid(strips), iy, iz, 0.0 if is_only_rounding else iyz))
    return Grid(("Section", "Area, mm²", "Centroid y, mm", "Centroid z, mm", "Iy, mm⁴", "Iz, mm⁴", "Iyz, mm⁴"), rows)


def _thickness_grid(section: CheckedSection) -> Grid:
    columns = [equivalent_thicknesses(section.layout, effective.strips) for effective in section.effective.values()]
    rows = []
    for plate in columns[0]:
        thicknesses = [thickness_by_plate[plate] for thickness_by_plate in columns]
        rows.append((plate, *thicknesses))
    return Grid(("Equivalent thickness, mm", *section.effective), rows)


def _flat_element_grid(section: CheckedSection) -> Grid:
    """The most reduced flat element of each plate, and of each row of stiffeners."""
    layout = section.layout
    elements = section.elements
    names = []
    for chain, in_skin in zip(elements.chains, elements.in_skin, strict=True):
        if in_skin:
            names.append(layout.name_of(chain))
        else:
            stiffener_index = layout.stiffener_of_piece[chain.pieces[0]]
            names.append(layout.section.stiffeners[stiffener_index].group)

    rows = []
    for action, effective in section.effective.items():
        rho = effective.local_reductions
        # In falling order of ρ, so that the last to be written for a name is its most reduced.
        worst_by_name = {names[index]: index for index in np.argsort(-rho, kind="stable") if rho[index] < 1}
        for name, index in sorted(worst_by_name.items()):
            rows.append((action, name, elements.widths[index], elements.thickness[index], rho[index]))
    return Grid(("Under", "Flat element", "b, mm", "t, mm", "ρ"), rows)


def _panel_grid(section: CheckedSection) -> Grid:
    rows = []
    for action, effective in section.effective.items():
        for buckling in effective.panels:
            rows += [(action, *row) for row in _panel_rows(section, buckling)]
    return Grid(
        ("Under", "Stiffened panel", "Stiffeners", "ψ", "σcr,p, MPa", "Found by", "ρ", "σcr,c, MPa", "χc", "ρc"), rows
    )


def _panel_rows(section: CheckedSection, buckling: PanelBuckling) -> list[tuple[Any, ...]]:
    """For each row of stiffeners on a panel, the stiffener with the least χc."""
    plate = buckling.plate
    column = buckling.column
    plate_cells = (plate.critical_stress, plate.clause, plate.reduction) if plate else ("", "columns alone", "")
    groups = [section.layout.section.stiffeners[index].group for index in buckling.stiffeners]
    # In falling order of χc, so that the last to be written for a row is its least.
    worst_by_group = {groups[index]: index for index in np.argsort(-column.reductions)}
    rows = []
    for group, index in worst_by_group.items():
        column_cells = (column.critical_stresses[index], column.reductions[index], buckling.reductions[index])
        rows.append((buckling.panel.name, group, buckling.stress_ratio, *plate_cells, *column_cells))
    return rows


def _shear_lag_grid(section: CheckedSection) -> Grid:
    rows = []
    for action, effective in section.effective.items():
        rows += [(action, lag.name, lag.b0, lag.kappa, lag.beta, lag.factor) for lag in effective.lags if lag.beta < 1]
    return Grid(("Under", "Flange with shear lag", "b0, mm", "κ", "β", "β^κ"), rows)


def limit_chapter(name: str, outcome: LimitOutcome) -> Chapter:
    """The gross section, the utilisations, the worst points, and the working of the one that governs."""
    gross = outcome.limits.gross
    (iz, _), (_, iy) = gross.second_moments
    blocks: list[Block] = [
        Text(
            f"On the gross section: A = {gross.area / 1e6:.4g} m², Iy = {iy / 1e12:.4g} m⁴, Iz = {iz / 1e12:.4g} m⁴. "
            "Stresses are in MPa."
        ),
        Picture(
            f"The utilisation of each corner and stiffener at x = {outcome.governing.station:g} mm.",
            partial(draw_points, section=outcome.limits.section, points=outcome.points_at_governing_station),
        ),
    ]
    if len(outcome.stations) > 1:
        utilisations_by_name = {"limit stress": outcome.utilisations}
        draw = partial(draw_utilisations_along, stations=outcome.stations, utilisations_by_name=utilisations_by_name)
        blocks.append(Picture("The largest utilisation at each station.", draw))
    blocks += [_worst_points_grid(outcome), Working(outcome.check)]
    return Chapter(f"Section check: {name}", blocks)


def points_picture(outcome: LimitOutcome) -> Picture:
    """The section with the utilisation of each point, low enough for the first page of a report."""
    governing = outcome.governing
    caption = f"The section at x = {governing.station:g} mm. The ring marks the governing point."
    points = outcome.points_at_governing_station
    return Picture(caption, partial(draw_points, section=outcome.limits.section, points=points, is_small=True))


def _worst_points_grid(outcome: LimitOutcome) -> Grid:
    rows = []
    for point in outcome.ranked[:_LISTED_POINTS]:
        place = (point.limit.name, point.station, *point_cells(point.limit.point), point.case)
        stresses = (point.from_forces, point.from_temperature, point.from_imperfection, point.stress)
        rows.append((*place, *stresses, point.limit_stress, point.utilisation))
    place_headings = ("Point", "x, mm", "y, mm", "z, mm", "Case")
    stress_headings = ("Forces", "Temperature", "Imperfection", "Total")
    return Grid((*place_headings, *stress_headings, "Limit", "Utilisation"), rows)
