"""The kinds of stiffener, their rows, and the cut-outs that let them through a diaphragm."""

from typing import Any

import numpy as np
import shapely
from paper import AMBER, Paper
from shapes import steel_of
from view import View

from boxgirder.geometry import CrossSection
from boxgirder.geometry.materials import STEEL
from boxgirder.geometry.plates.outline import Arc
from boxgirder.geometry.sections.cutouts import Cutout
from boxgirder.geometry.sections.section import PlacedStiffener, Section

_PLATE_THICKNESS = 18
_FLANGED = {"depth": 240, "thickness": 16, "flange_width": 160, "flange_thickness": 20}
_SIZES_BY_KIND = {
    "trough": {"top_width": 300, "bottom_width": 170, "depth": 260, "thickness": 12, "corner_radius": 40},
    "flat": {"depth": 240, "thickness": 20},
    "tee": _FLANGED,
    "angle": _FLANGED,
}


def _on_plate(kind: str, half_width: float = 210, **changes: Any) -> Section:
    """One stiffener under the middle of a level plate."""
    row = {"kind": kind, "count": 1, **_SIZES_BY_KIND[kind], **changes}
    ends = {"start": [-half_width, 0], "end": [half_width, 0]}
    plate = {"name": "plate", "thickness": _PLATE_THICKNESS, "stiffeners": row, **ends}
    return CrossSection.model_validate({"plate": [plate]}).build(STEEL)


def drawing_stiffeners() -> Paper:
    """Each kind of stiffener with its sizes."""
    paper = Paper("stiffeners", 560)
    for index, kind in enumerate(_SIZES_BY_KIND):
        left = 60 + 380 * (index % 2)
        bottom = 335 - 280 * (index // 2)
        section = _on_plate(kind)
        (stiffener,) = section.stiffeners
        view = View(paper, (left, bottom, left + 230, bottom + 160), [(-210, -270), (210, 10)])
        view.fill(steel_of(section.walls))
        for wall in section.walls:
            view.centre_line(wall.start, wall.end)
        paper.text((left + 115, bottom + 210), f'`kind = "{kind}"`')
        underside = -_PLATE_THICKNESS / 2
        lowest = underside - stiffener.shape.depth
        view.dimension((-210, underside), (-210, lowest), "`depth`", (-18, 0))
        view.line([(-210, lowest), (0, lowest)], width=0.3)
        if kind == "trough":
            _trough_sizes(view, stiffener)
        else:
            _open_sizes(view, stiffener, kind, lowest)
    return paper


def _trough_sizes(view: View, stiffener: PlacedStiffener) -> None:
    corners = [stiffener.at(corner) for corner in stiffener.shape.corners(_PLATE_THICKNESS)]
    view.line(corners, width=0.4, dashed=True)
    view.dimension(corners[0], corners[3], "`top_width`", (0, 20))
    view.dimension(corners[1], corners[2], "`bottom_width`", (0, -24))
    view.label((corners[2] + corners[3]) / 2, "`thickness`", (30, 0))
    view.label(stiffener.walls[-3].start, "`corner_radius`", (35, 12))


def _open_sizes(view: View, stiffener: PlacedStiffener, kind: str, lowest: float) -> None:
    half_thickness = stiffener.shape.thickness / 2
    view.dimension((-half_thickness, -110), (half_thickness, -110), "`thickness`", (0, 0), shift=(20, 0))
    if kind == "flat":
        return
    left, _, right, _ = steel_of(stiffener.walls).bounds
    view.dimension((left, lowest), (right, lowest), "`flange_width`", (0, -18))
    flange_top = lowest + stiffener.shape.flange().thickness
    view.dimension((right, lowest), (right, flange_top), "`flange_thickness`", (12, 0), shift=(8, 4))
    if kind == "angle":
        view.text((-210, 10), "`start`", (0, 3))
        view.text((210, 10), "`end`", (0, 3))
        view.arrow((20, -50), (30, 0), '`towards = "end"`')


def drawing_stiffener_rows() -> Paper:
    """The two ways to place a row, and the sides of a plate."""
    paper = Paper("stiffener-rows", 390)
    flat = {"kind": "flat", "depth": 130, "thickness": 14}
    row_by_plate = {
        ("top", "A", "B"): flat | {"count": 4, "first": 450, "spacing": 450},
        ("bottom", "D", "C"): flat | {"at": [600, -450]},
        ("left", "A", "D"): flat | {"count": 1, "side": "inside"},
        ("right", "B", "C"): flat | {"count": 1, "side": "outside"},
    }
    plates = [
        {"name": name, "start": start, "end": end, "thickness": 14, "stiffeners": row}
        for (name, start, end), row in row_by_plate.items()
    ]
    points = {"A": [0, 0], "B": [2400, 0], "C": [2400, -1100], "D": [0, -1100]}
    section = CrossSection.model_validate({"points": points, "plate": plates}).build(STEEL)
    view = View(paper, (90, 70, 610, 330), list(points.values()))
    view.fill(steel_of(section.walls), "black")
    origins = [stiffener.origin for stiffener in section.stiffeners]
    view.dimension(points["A"], origins[0], "`first`", (0, 22))
    view.dimension(origins[0], origins[1], "`spacing`", (0, 22))
    view.label(origins[3], "`count = 4`", (0, 22))
    view.dimension(points["D"], origins[4], "`at = 600`", (0, -22))
    view.dimension(origins[5], points["C"], "`at = -450`", (0, -22))
    for name, key, offset in (("A", "start", -12), ("D", "start", -12), ("B", "end", 12), ("C", "end", 12)):
        view.mark(points[name], f"`{key}`", (offset, 0))
    view.label((100, -550), '`side = "inside"`', (25, 0))
    view.label((2500, -550), '`side = "outside"`', (20, 0))
    view.label(origins[2] - [0, 120], 'The same as\n`side = "bottom"`', (20, -20))
    view.label(origins[5] + [0, 120], 'The same as\n`side = "top"`', (-20, 20))
    view.triad((720, 50), "yz")
    return paper


def _draw_cutout(view: View, section: Section, cutout: Cutout) -> list[Any]:
    """Draw the diaphragm round a stiffener, and return the sides of the last opening."""
    openings = section.stiffeners[0].openings(cutout)
    diaphragm = shapely.box(section.skin[0].start[0], -370, section.skin[0].end[0], 0)
    for opening in openings:
        diaphragm = diaphragm.difference(shapely.Polygon(opening.trace()[:, :2]).buffer(0.01))
    view.fill(diaphragm, AMBER)
    view.fill(steel_of(section.walls))
    return openings[-1].sides() if openings else []


def drawing_cutouts() -> Paper:
    """Each kind of cut-out at each kind of stiffener."""
    paper = Paper("cutouts", 500)
    for row, cutout_kind in enumerate(("none", "cope", "free")):
        bottom = 330 - 155 * row
        paper.text((72, bottom + 70), f'`kind = "{cutout_kind}"`')
        for column, kind in enumerate(_SIZES_BY_KIND):
            left = 145 + 162 * column
            view = View(paper, (left, bottom, left + 152, bottom + 140), [(-210, -370), (210, 10)])
            sizes = {"flange_width": 110} if kind in ("tee", "angle") else {}
            _draw_cutout(view, _on_plate(kind, **sizes), Cutout.model_validate(cutout_kind))
            if row == 0:
                paper.text((left + 76, 484), kind)
    return paper


def drawing_cutout_sizes() -> Paper:
    """The sizes of a cope hole and of a free cut-out."""
    paper = Paper("cutout-sizes", 330)
    section = _on_plate("trough", corner_radius=0, thickness=10)
    flange = section.stiffeners[0].walls[1]
    flange_z = flange.start[1]
    window = [(-210, -370), (210, 10)]

    view = View(paper, (20, 20, 310, 290), window)
    sides = _draw_cutout(view, section, Cutout(kind="cope", radius=55))
    arc = Arc.through(*sides[0])
    view.dimension(arc.centre[:2], arc.centre[:2] - [0, arc.radius], "`radius`", (0, 0), shift=(0, -24))
    paper.text((165, 310), '`kind = "cope"`')

    view = View(paper, (390, 20, 680, 290), window)
    cutout = Cutout(kind="free", radius=30, height=100, clearance=40, bottom_radius=45)
    sides = _draw_cutout(view, section, cutout)
    middles = [np.array(side.middle[:2]) for side in sides if side.middle]
    weld_end = np.array(sides[0].start[:2])
    lowest = min(side.start[1] for side in sides)
    view.centre_line((-210, flange_z), (120, flange_z))
    view.line([weld_end, (-210, weld_end[1])], width=0.3)
    view.dimension((-210, flange_z), (-210, weld_end[1]), "`height`", (-14, 0))
    view.dimension((0, flange_z - flange.thickness / 2), (0, lowest), "`clearance`", (0, 0), shift=(0, -20))
    view.label(middles[-1], "`radius`", (70, 20))
    view.label(middles[-2], "`bottom_radius`", (78, -12))
    paper.text((535, 310), '`kind = "free"`')
    return paper
