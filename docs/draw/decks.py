"""The model `orthotropic_deck`, and its places A to F."""

import numpy as np
import shapely
from paper import AMBER, PALE, RED, STEEL, Paper
from shapes import bundled, draw_plates, face_on, named, point_of, points_of, steel_of
from view import FRONT, SIDE, View, seen_from

from boxgirder.geometry import Structure

_FLATS = {"count": 5, "spacing": 400, "depth": 280, "thickness": 20}


def drawing_model_orthotropic_deck() -> Paper:
    """The starting deck from below, and its section at a diaphragm."""
    paper = Paper("model-orthotropic-deck", 600)
    model, structure = bundled("orthotropic-deck", {"diaphragm.cutout": "free"})
    view = View(paper, (80, 310, 720, 570), points_of(structure.plates), seen_from(-120, -20))
    draw_plates(view, structure.plates, lambda plate: AMBER if "diaphragm" in plate.name else STEEL)
    half_width = model.troughs.count * model.troughs.spacing / 2
    spacing = model.diaphragm_spacing
    depth = model.diaphragm.depth
    view.dimension((0, -half_width, 0), (model.bays * spacing, -half_width, 0), f"`bays = {model.bays}`", (0, 18))
    view.dimension((spacing, half_width, -depth), (2 * spacing, half_width, -depth), "`diaphragm_spacing`", (0, -22))
    view.label((0, 700, -700), "*diaphragm 1*\nat x = 0", (-10, -65))
    view.triad((700, 530))

    assert structure.section
    diaphragm = face_on(named(structure, "diaphragm 1"), FRONT)
    view = View(paper, (120, 45, 660, 215), np.reshape(diaphragm.bounds, (2, 2)))
    view.fill(diaphragm, AMBER)
    view.fill(steel_of(structure.section.walls), "black")
    first, second, *_, last = structure.section.stiffeners
    view.dimension(first.origin, second.origin, "`troughs.spacing`", (0, 22))
    view.dimension((half_width, 0), (half_width, -depth), "`diaphragm.depth`", (22, 0))
    view.dimension((-half_width, -depth), (half_width, -depth), "count × spacing", (0, -22))
    view.label((900, 0), "`deck_thickness`", (20, 25))
    view.label((0, -335), "`diaphragm.cutout`", (0, -30))
    view.label((-1000, -750), "`diaphragm.thickness`", (15, 0))
    view.label(first.walls[0].end, "*trough 1*", (-55, 0))
    view.label(last.walls[0].end, "*trough 5*", (0, -30))
    view.mark((0, 0), "y = 0, z = 0", (0, 22))
    view.triad((30, 50), "yz")
    return paper


def drawing_deck_places() -> Paper:
    """The places on a trough and on a flat, each in section and from the side."""
    paper = Paper("deck-places", 560, tables=("probe",))
    _, with_troughs = bundled("orthotropic-deck", {"diaphragm.cutout": "free", "diaphragm_spacing": 1500})
    _, with_flats = bundled(
        "orthotropic-deck", {"diaphragm.cutout": "free", "diaphragm_spacing": 1500, "troughs": None, "flats": _FLATS}
    )
    _draw_places(paper, with_troughs, bottom=320)
    _draw_places(paper, with_flats, bottom=45)
    return paper


def _draw_places(paper: Paper, structure: Structure, bottom: float) -> None:
    assert structure.section
    points = {name: point_of(place) for name, place in structure.places.items()}
    window = shapely.box(-200, -400, 230, 20)
    view = View(paper, (40, bottom, 260, bottom + 190), np.reshape(window.bounds, (2, 2)))
    view.fill(face_on(named(structure, "diaphragm 2"), FRONT).intersection(window), PALE)
    view.fill(steel_of(structure.section.walls).intersection(window))
    offsets = {"A": (-25, -22), "B": (-14, 20), "C": (14, 20), "D": (-32, -22), "E": (32, 24), "F": (32, -20)}
    for name, point in points.items():
        view.mark(point[1:], f"*{name}*", offsets[name])
    paper.text((150, bottom - 15), f"A {structure.section.stiffeners[0].group}, with +y to the right")

    x = structure.places["A"].origin[0]
    middle = points["A"][0]
    view = View(paper, (340, bottom, 780, bottom + 190), [(x - 100, 0, -400), (middle + 150, 0, 20)], SIDE)
    lowest = points["A"][2]
    ends = (x - 100, middle + 150)
    view.polygon([(ends[0], 0, 0), (ends[1], 0, 0), (ends[1], 0, lowest), (ends[0], 0, lowest)], PALE)
    view.line([(ends[0], 0, 0), (ends[1], 0, 0)], width=3)
    view.line([(x, 0, 0), (x, 0, -400)], width=3)
    offsets = {"A": (25, 22), "B": (18, 20), "C": (18, 20), "D": (22, -22), "E": (30, 20), "F": (-45, -20)}
    for name, point in points.items():
        view.mark(point, f"*{name}*", offsets[name])
    for name in ("A", "B", "C", "E"):
        view.arrow(points[name], view.along(structure.places[name].direction, 26), colour=RED)
    view.dimension((x, 0, lowest), points["A"] * [1, 0, 1], "`distance`", (0, -24))
    view.text((x, 0, -400), "The middle bay's first diaphragm", (1, -1))
    view.text((middle, 0, 0), "Mid-bay", (-14, 14))
