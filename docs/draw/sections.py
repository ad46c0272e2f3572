"""A girder's section, its zones and its diaphragms."""

from typing import Any

import numpy as np
from paper import AMBER, INK, RED, STEEL, Paper
from shapes import Built, build, draw_plates, face_on, points_of, steel_of
from view import FRONT, PLAN, View

_POINTS = {"A": [-2000, 0], "B": [2000, 0], "C": [1400, -1600], "D": [-1400, -1600]}
_DARK_AMBER = "#d9992b"


def _box_girder(section_keys: dict[str, Any], deck_rows: list[dict[str, Any]], **keys: Any) -> Built:
    plates = [
        {"name": "deck", "start": "A", "end": "B", "thickness": 14, "stiffeners": deck_rows},
        {"name": "right web", "start": "B", "end": "C", "thickness": 14},
        {"name": "bottom", "start": "D", "end": "C", "thickness": 14},
        {"name": "left web", "start": "A", "end": "D", "thickness": 14},
    ]
    section = {"points": _POINTS, "plate": plates, **section_keys}
    return build(kind="box_girder", bays=3, diaphragm_spacing=3000, section=section, **keys)


def drawing_section() -> Paper:
    """A box with named points, a rounded corner and a crossfall."""
    paper = Paper("section", 380)
    crown = -2000
    _, structure = _box_girder({"radii": {"D": 450}, "crossfall": 0.06, "crown": crown}, [])
    section = structure.section
    assert section
    view = View(paper, (140, 70, 660, 310), list(_POINTS.values()))
    view.fill(steel_of(section.walls), "black")
    points = section.points
    view.line([_POINTS["A"], _POINTS["B"], points["B"]], width=0.5, dashed=True)
    view.line([points["A"], points["D"], points["C"]], width=0.5, dashed=True)
    view.mark(points["A"], "`points.A`", (-20, 0))
    view.mark(_POINTS["B"], "`points.B`\nas it is given", (15, 15))
    view.mark(points["C"], "`points.C`", (25, 0))
    view.mark(points["D"], "`points.D`", (-25, 0))
    view.label((1000, -0.06 * (1000 - crown)), "`crossfall`\nlowers the deck", (-10, -35))
    view.arrow_to(points["A"], (0, -30), "`crown`", INK)
    on_corner = min((wall.start for wall in section.skin), key=lambda point: np.linalg.norm(point - points["D"]))
    view.label(on_corner, "`radii.D`", (30, 30))
    view.label((0, -1600), '`plate.start = "D"`\n`plate.end = "C"`', (0, -25))
    view.label((points["B"] + points["C"]) / 2, "`plate.thickness`", (30, -10))
    view.triad((40, 40), "yz")
    return paper


def drawing_zones() -> Paper:
    """A deck plate in plan, with an insert plate, and with a thicker strip along one edge."""
    paper = Paper("zones", 400)
    insert = {"plates": "deck", "thickness": 25, "origin": "middle_bay", "start": 900, "end": 2400}
    insert["across"] = [1500, 2700]
    edge = {"plates": "deck", "extra": 6, "near": "B", "reach": 600}
    model, structure = _box_girder({}, [], zones=[insert, edge], diaphragm={"thickness": 12})
    deck = [plate for plate in structure.plates if plate.name == "deck"]
    view = View(paper, (90, 75, 700, 350), points_of(deck), PLAN)
    colour_by_thickness = {14: STEEL, 20: AMBER, 25: _DARK_AMBER}
    draw_plates(view, deck, lambda plate: colour_by_thickness[round(plate.thickness)], width=0)
    for number, x in enumerate(model.stations, 1):
        view.line([(x, -2000, 0), (x, 2000, 0)], width=0.8, dashed=True)
        view.text((x, 2000, 0), f"*diaphragm {number}*", (0, 6))
    low, high = next(plate.bounds for plate in deck if plate.thickness == 25)
    origin = model.stations[1]
    view.dimension((origin, low[1], 0), low, "`start`", (0, -20))
    view.dimension((origin, high[1], 0), high, "`end`", (0, 16))
    view.dimension((high[0], -2000, 0), (high[0], low[1], 0), "`across.0`", (16, 0))
    view.dimension((high[0], -2000, 0), high, "`across.1`", (62, 0))
    view.text((low + high) / 2, "`thickness`")
    view.label((origin, -2000, 0), '`origin = "middle_bay"`', (0, -25))
    view.label((7500, -2000, 0), "The edge at the plate's\n`start`", (0, -20))
    strip_low, strip_high = next(plate.bounds for plate in deck if plate.thickness == 20)
    view.dimension((9000, strip_low[1], 0), (9000, strip_high[1], 0), "`reach`", (16, 0))
    view.text((1500, 1700, 0), "`extra`")
    view.mark((0, 2000, 0), '`near = "B"`', (35, -55))
    view.triad((25, 25))
    return paper


def drawing_diaphragm() -> Paper:
    """A diaphragm with a tooth plate, a window of another thickness, two holes and flats."""
    paper = Paper("diaphragm", 470)
    troughs = {"kind": "trough", "count": 5, "top_width": 300, "bottom_width": 150, "depth": 220, "thickness": 8}
    manhole = {"centre": [0, -950], "width": 900, "height": 700, "radius": 180}
    manhole["ring"] = {"width": 120, "thickness": 20}
    window = {"thickness": 20, "y": [900, 1300], "z": [-1600, -1200]}
    diaphragm = {
        "thickness": 12,
        "cutout": "cope",
        "zones": [{"thickness": 16, "along": "deck", "depth": 400}, window],
        "holes": [manhole, {"centre": [-1200, -850], "radius": 170}],
        "stiffeners": [{"y": [-750, 750], "depth": 100, "thickness": 20, "gap": 90}],
    }
    _, structure = _box_girder({}, [troughs], diaphragm=diaphragm)
    assert structure.section
    view = View(paper, (60, 110, 680, 400), list(_POINTS.values()))
    uprights = []
    for plate in structure.plates:
        if plate.name == "diaphragm 1":
            view.fill(face_on(plate, FRONT), AMBER if plate.thickness == 12 else _DARK_AMBER)
        elif plate.name.startswith("diaphragm 1 "):
            view.line(plate.points[:, 1:], RED, 2)
            if "upright" in plate.name:
                uprights.append(plate.bounds[:, 1:])
    view.fill(steel_of(structure.section.walls), "black")
    view.dimension((-450, -1300), (450, -1300), "`holes.width`", (0, -14))
    view.dimension((450, -1300), (450, -600), "`holes.height`", (14, 0))
    view.dot(manhole["centre"])
    view.text(manhole["centre"], "`holes.centre`", (0, 4))
    view.label((-200, -600), "`holes.ring`", (0, 10))
    view.label((-400, -1250), "`holes.radius`", (0, -95))
    view.dimension((-1200, -850), (-1370, -850), "`holes.radius`", (0, 0), shift=(-50, -45))
    view.line([(-1290, -850), (-1600, -1130)], width=0.4)
    view.dimension((2000, 0), (2000, -400), "`zones.depth`", (14, 0))
    view.label((-1000, -200), '`zones.along = "deck"`', (0, 55))
    view.label((667, -250), "`cutout`", (40, 62))
    view.dimension((900, -1600), (1300, -1600), "`zones.y`", (0, -18))
    view.dimension((1300, -1600), (1300, -1200), "`zones.z`", (55, 0))
    foot = uprights[0][0]
    view.dimension(foot, (foot[0], -1600), "`stiffeners.gap`", (-14, 0), shift=(-22, -22))
    view.dimension((0, -1600), (750, -1600), "`stiffeners.y`", (0, -55))
    view.centre_line((0, -1500), (0, -2000))
    view.line([uprights[1][0], (750, -1600)], width=0.3)
    view.triad((40, 30), "yz")
    return paper
