"""The models `tower_leg` and `stiffened_panel`, and their transverse tees."""

import numpy as np
import shapely
from paper import AMBER, PALE, STEEL, Paper
from shapes import bundled, draw_plates, face_on, named, point_of, points_of, steel_of
from view import FRONT, SIDE, View, seen_from

_TEES = {"at": [1500], "web_depth": 380, "thickness": 14, "flange_width": 240, "flange_thickness": 22, "cutout": 90}
_WITH_TEES = {"tees": _TEES, "walls": {"thickness": 16, "depth": 520}}


def drawing_model_tower_leg() -> Paper:
    """The whole section with its outline, and one quadrant with its plates."""
    paper = Paper("model-tower-leg", 540)
    model, structure = bundled("tower-leg")
    section = structure.section
    assert section
    outline = model.outline
    y, z = outline.width / 2, outline.depth / 2
    inner_y, inner_z = outline.end_width / 2, outline.core_depth / 2
    steel = steel_of(section.walls)

    view = View(paper, (50, 60, 320, 480), [(-y, -z), (y, z)])
    for plate in structure.plates:
        if plate.name.startswith("diaphragm 1") or (plate.name.startswith("tee 1") and plate.name.endswith("web")):
            view.fill(face_on(plate, FRONT), AMBER if "diaphragm" in plate.name else PALE)
    view.fill(steel, "black")
    view.dimension((-y, -z), (y, -z), "`outline.width`", (0, -22))
    view.dimension((-y, -z), (-y, z), "`outline.depth`", (-18, 0))
    view.line([(-y, z), (-inner_y, z)], width=0.3)
    view.line([(-y, -inner_z), (-y, -z), (y, -z), (y, -inner_z)], width=0.3)
    view.dimension((-inner_y, z), (inner_y, z), "`outline.end_width`", (0, 20))
    view.dimension((y, -inner_z), (y, inner_z), "`outline.core_depth`", (18, 0))
    view.label((y - 400, -1200), "`tees.D`", (-25, 0))
    view.label((0, -inner_z - 250), "`tees.G`", (0, -25))
    view.label((1500, -2300), "`diaphragm`", (55, -35))
    view.triad(view.page((0, 0)), "yz")

    quadrant = shapely.box(-60, -60, y + 50, z + 50)
    view = View(paper, (420, 40, 700, 480), np.reshape(quadrant.bounds, (2, 2)))
    view.fill(steel.intersection(quadrant), "black")
    view.centre_line((0, -150), (0, z + 150))
    view.centre_line((-150, 0), (y + 150, 0))
    offsets = {"A +z": (0, 18), "G +z": (0, -22), "D +y": (18, 0), "B +y+z": (22, 10), "C +y+z": (22, 10)}
    offsets |= {"E +y+z": (-12, 0), "F +y+z": (-12, 0), "H +y+z": (0, -22)}
    for wall in section.skin:
        if wall.name in offsets:
            start, end = shapely.get_coordinates(wall.line.intersection(quadrant))
            view.label(0.65 * start + 0.35 * end, f"`plates.{wall.name[0]}`", offsets[wall.name])
    view.dimension((inner_y, z), (inner_y + outline.shoulder, z), "`outline.shoulder`", (0, 18), shift=(20, 0))
    flat_z = model.plates.D.at[-1]
    view.dimension((y - 270, 0), (y - 270, flat_z), "`plates.D.at`", (-14, 0))
    view.label((y - 150, flat_z), "`plates.D.flat`", (-35, 12))
    paper.text((580, 16), "The quadrant at +y and +z")
    return paper


def drawing_model_stiffened_panel() -> Paper:
    """The starting panel from below, with a tee between two walls."""
    paper = Paper("model-stiffened-panel", 440)
    model, structure = bundled("stiffened-panel", _WITH_TEES)
    view = View(paper, (130, 50, 670, 390), points_of(structure.plates), seen_from(-152, -42))
    draw_plates(view, structure.plates, lambda plate: AMBER if plate.name.startswith("tee") else STEEL)
    length, width, depth = model.length, model.width, model.walls.depth
    view.dimension((0, 0, 0), (0, width, 0), "`width`", view.along((-1, 0, 0), 24))
    view.dimension((0, 0, 0), (length, 0, 0), "`length`", view.along((0, -1, 0), 62))
    view.dimension((0, 0, 0), (model.tees.at[0], 0, 0), "`tees.at`", view.along((0, -1, 0), 24))
    view.dimension((0, width, 0), (0, width, -depth), "`walls.depth`", (-18, 0))
    view.label((0, 0.87 * width, 0), "`edges.start`\nx = 0", (-45, 45))
    view.label((length, 0.4 * width, 0), "`edges.end`", (30, -35))
    view.label((0.92 * length, 0, 0), "`edges.near`\ny = 0", (40, -30))
    view.label((0.8 * length, width, 0), "`edges.far`\ny = width", (-60, -40))
    view.label((2600, 0.75 * width, -100), "`stiffeners`", (15, -80))
    view.mark(point_of(structure.places["tee 1 flange"]), "*tee 1 flange*", (-15, 45))
    view.triad((60, 70))
    return paper


def drawing_transverse_tee() -> Paper:
    """A tee across a stiffened plate, with the keys of the model and of `[[transverse_stiffener]]`."""
    paper = Paper("transverse-tee", 500, tables=("model", "transverse_stiffener"))
    model, structure = bundled("stiffened-panel", _WITH_TEES | {"tees": _TEES | {"at": [750, 1500, 2250]}})
    assert structure.section
    tees = model.tees
    width = model.width
    level = -tees.flange_level(model.thickness)
    view = View(paper, (110, 300, 690, 450), [(0, -520), (width, 0)])
    view.fill(face_on(named(structure, "tee 1 web"), FRONT), AMBER)
    view.fill(steel_of(structure.section.walls), "black")
    view.line([(0, level), (width, level)], width=3)
    for y in (0, width):
        view.line([(y, 0), (y, -model.walls.depth)], width=2.5)
    view.dimension((0, 0), (width, 0), "`span`", (0, 22))
    half_slot = tees.cutout / 2
    view.dimension((600 - half_slot, -130), (600 + half_slot, -130), "`tees.cutout`", (0, -28))
    view.label((1800, -90), "`flats`", (30, -25))
    paper.text((400, 325), "Seen along x")

    view = View(paper, (60, 55, 740, 215), [(550, 0, level), (2450, 0, 0)], SIDE)

    def bar(x: float, z: float, size_x: float, size_z: float) -> None:
        corners = np.array([(-1, 0, -1), (1, 0, -1), (1, 0, 1), (-1, 0, 1)]) * [size_x / 2, 0, size_z / 2]
        view.polygon(corners + np.array([x, 0, z]))

    for x in tees.at:
        bar(x, level / 2, tees.thickness, level)
        bar(x, level, tees.flange_width, tees.flange_thickness)
    bar(1500, 0, 1900, model.thickness)
    flange_top = level + tees.flange_thickness / 2
    edge = 1500 + tees.flange_width / 2
    view.dimension((750, 0, 0), (1500, 0, 0), "`spacing`", (0, 45))
    view.dimension((1300, 0, 0), (1700, 0, 0), "`plate_width`", (0, 14))
    view.dimension((edge, 0, -model.thickness / 2), (edge, 0, flange_top), "`tee.web_depth`", (14, 0))
    view.dimension((3000 - edge, 0, level), (edge, 0, level), "`tee.flange_width`", (0, -22))
    view.label((1500, 0, -180), "`tee.thickness`", (-30, 0))
    view.label((3000 - edge, 0, level), "`tee.flange_thickness`", (-12, 18))
    view.label((2000, 0, 0), "`plate_thickness`", (15, 25))
    paper.text((700, 25), "Seen along y")
    return paper
