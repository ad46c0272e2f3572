"""A section check's effective sections, for results.json and for the report."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...stage.blocks import Block, Grid, Picture, Text
from .checked_section import CheckedSection
from .effective import Effective
from .pictures import draw_effective
from .strips import Strips


def effective_results(girder: CheckedSection) -> dict[str, Any]:
    found = {"gross": _properties(girder.sections.gross)}
    for name, state in girder.states.items():
        found[name] = _properties(state.strips) | {"thickness": _equivalent_thicknesses(girder, state)}
    return found


def _properties(strips: Strips) -> dict[str, Any]:
    (iz, iyz), (_, iy) = strips.inertia
    return {"area": strips.area, "centroid": strips.centroid.round(6) + 0.0, "iy": iy, "iz": iz, "iyz": iyz}


def _equivalent_thicknesses(girder: CheckedSection, state: Effective) -> dict[str, float]:
    """Of each plate of the skin: that which has its effective area."""
    layout = girder.layout
    names, areas = np.array(layout.names), state.strips.areas.reshape(len(layout.names), -1).sum(axis=1)
    return {
        name: areas[names == name].sum() / layout.lengths[names == name].sum()
        for name in dict.fromkeys(names[layout.skin].tolist())
    }


def effective_blocks(girder: CheckedSection, x: float) -> Iterator[Block]:
    results, states, basis = effective_results(girder), girder.states, girder.basis
    yield Text(
        f"The section at x = {x:g} mm, with γM0 = {basis.gamma_m0:g} and γM1 = {basis.gamma_m1:g}. Widths run between "
        "mid-planes. +My stretches the top, and +Mz the side of least y."
    )
    yield Picture(
        "The effective sections. Red parts are lost to local buckling; the rest is paler as less of it counts.",
        partial(draw_effective, girder=girder),
    )
    rows = [
        (name, own["area"], *own["centroid"], own["iy"], own["iz"], own["iyz"] * (abs(own["iyz"]) > 1e-9 * own["iy"]))
        for name, own in results.items()
    ]
    yield Grid(("Section", "Area, mm²", "Centroid y, mm", "z", "Iy, mm⁴", "Iz", "Iyz"), rows)
    thicknesses = [results[name]["thickness"] for name in states]
    rows = [(plate, *(own[plate] for own in thicknesses)) for plate in thicknesses[0]]
    yield Grid(("Equivalent thickness, mm", *states), rows)
    yield Grid(("Under", "Flat element", "b, mm", "t, mm", "ρ"), list(dict.fromkeys(_elements(girder))))
    headings = ("Under", "Stiffened panel", "Stiffeners", "ψ", "σcr,p, MPa", "by", "ρ", "σcr,c, MPa", "χc", "ρc")
    yield Grid(headings, list(_panels(girder)))
    lags = [(name, own.name, own.b0, own.kappa, own.beta, own.factor) for name in states for own in states[name].lags]
    yield Grid(("Under", "Flange with shear lag", "b0, mm", "κ", "β", "β^κ"), [row for row in lags if row[4] < 1])


def _elements(girder: CheckedSection) -> Iterator[tuple[Any, ...]]:
    """The most reduced of each plate and each row of stiffeners."""
    layout, sections = girder.layout, girder.sections
    placed = layout.section.stiffeners
    names = [
        layout.name_of(chain.pieces) if skin else placed[layout.stiffener[chain.pieces[0]]].group
        for chain, skin in zip(layout.elements, sections.in_skin, strict=True)
    ]
    for name, state in girder.states.items():
        worst = {names[index]: index for index in np.argsort(-state.local, kind="stable") if state.local[index] < 1}
        for own, index in sorted(worst.items()):
            yield name, own, sections.widths[index], sections.thickness[index], state.local[index]


def _panels(girder: CheckedSection) -> Iterator[tuple[Any, ...]]:
    """For each row of stiffeners, the one with the least χc."""
    for name, state in girder.states.items():
        for own in state.panels:
            if own.column_stresses is None or own.column_reductions is None:
                continue
            groups = [girder.layout.section.stiffeners[index].group for index in own.stiffeners]
            plate = (own.plate_stress, own.method, own.plate_reduction) if own.method else ("", "columns alone", "")
            for group, index in {groups[index]: index for index in np.argsort(-own.column_reductions)}.items():
                column = own.column_stresses[index], own.column_reductions[index], own.reductions[index]
                yield name, own.panel.name, group, own.ratio, *plate, *column
