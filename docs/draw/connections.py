"""Pin plates, welds, splices and steps in thickness. The sizes are those of the study `messina-tower-leg`."""

from typing import Any

import numpy as np
import shapely
from paper import AMBER, BLUE, GREY, INK, PALE, RED, Paper
from shapes import build, draw_plates, points_of, rectangle
from view import OBLIQUE, View

from boxgirder.geometry.sections.solid_properties import SolidProperties
from boxgirder.pipeline import Study


def _first_table(key: str) -> Any:
    return Study.load("messina-tower-leg").tables[key][0]


def drawing_pin_plate() -> Paper:
    """A plate with its hole and its pin."""
    paper = Paper("pin-plate", 320, tables=("pin_plate",))
    table = _first_table("pin_plate")
    radius = table.hole / 2
    half_width = radius + table.side
    tip = radius + table.end
    view = View(paper, (150, 30, 560, 290), [(-700, -half_width), (tip, half_width)])
    view.fill(shapely.box(-700, -half_width, tip, half_width).difference(shapely.Point(0, 0).buffer(radius)))
    pin_x = radius - table.pin / 2
    view.fill(shapely.Point(pin_x, 0).buffer(table.pin / 2), AMBER)
    view.dimension((radius, 0), (tip, 0), "`end`", (0, 0))
    view.dimension((0, radius), (0, half_width), "`side`", (0, 0))
    view.dimension((0, -radius), (0, radius), "`hole`", (-85, 0))
    view.dimension((pin_x - table.pin / 2, 0), (radius, 0), "`pin`", (0, -80))
    view.arrow((pin_x - 100, 0), (60, 0))
    view.text((pin_x, 0), "`force`", (0, 6))
    view.label((tip - 100, -330), "`thickness`\nwith any cheek plates", (70, 0))
    return paper


def drawing_fillet_weld() -> Paper:
    """A plate with two fillet welds in section, and the forces on its weld."""
    paper = Paper("fillet-weld", 320, tables=("fillet_weld",))
    half_thickness, throat = 8, 9
    leg = throat * np.sqrt(2)
    view = View(paper, (50, 60, 290, 260), [(-40, -16), (40, 50)])
    view.fill(shapely.box(-40, -16, 40, 0))
    view.fill(shapely.box(-half_thickness, 0, half_thickness, 50), AMBER)
    for sign in (1, -1):
        view.polygon(np.array([(0, 0), (leg, 0), (0, leg)]) * [sign, 1] + [sign * half_thickness, 0], PALE)
    view.dimension((half_thickness, 0), (half_thickness + leg / 2, leg / 2), "`throat`", (0, 0), shift=(20, 18))
    view.dimension((-half_thickness, 50), (half_thickness, 50), "`thickness`", (0, 14))
    view.label((-half_thickness - 4, 4), "`sides = 2`", (-35, 35))
    view.label((-25, -10), "`weld.0`\nThe base plate", (0, -35))
    view.label((3, 38), "`weld.1`", (40, 0))

    plates = [rectangle("base", (0, -110, 0), (400, 110, 0)), rectangle("web", (0, 0, 0), (400, 0, 130))]
    _, structure = build(kind="plates", plate=plates)
    view = View(paper, (350, 30, 650, 270), points_of(structure.plates), OBLIQUE)
    draw_plates(view, structure.plates, lambda plate: AMBER if plate.name == "web" else PALE)
    view.line(structure.plates[0].welds(structure.plates[1])[0], width=2)
    top = (200, 0, 130)
    view.arrow(top, (0, 55), "`forces.pull`")
    view.arrow(top, view.along((1, 0, 0), 60))
    view.text((330, 0, 130), "`forces.along`", (10, 16))
    view.arrow(top, view.along((0, 1, 0), 60), "`forces.across`")
    view.arrow((400, 0, 0), view.along((1, 0, 0), 50), double=True)
    view.text((440, 0, 0), "`forces.moment`", (12, -18))
    view.dimension((80, 0, 0), (180, 0, 0), "`average_over`", view.along((0, -1, 0), 32), shift=(15, -16))
    return paper


def drawing_bolted_splice() -> Paper:
    """A splice in plan and from the side, with the bolts where the check puts them."""
    paper = Paper("bolted-splice", 470, tables=("bolted_splice",))
    table = _first_table("bolted_splice")
    bolts = table.bolts.model_copy(update={"per_row": 3})
    places = bolts.places(9, table.gap)
    last_x, outer_y = places.max(axis=0)
    cover_x, cover_y = last_x + bolts.e1, outer_y + bolts.e2
    plate_x, plate_y = cover_x + 70, cover_y + 25
    half_gap = table.gap / 2
    view = View(paper, (150, 200, 650, 420), [(-plate_x, -plate_y), (plate_x, plate_y)])
    view.fill(shapely.box(-plate_x, -plate_y, plate_x, plate_y) - shapely.box(-half_gap, -1e3, half_gap, 1e3))
    view.fill(shapely.box(-cover_x, -cover_y, cover_x, cover_y), AMBER)
    for sign in (1, -1):
        view.line([(sign * half_gap, -cover_y), (sign * half_gap, cover_y)], width=0.5, dashed=True)
        view.fill(shapely.MultiPoint(places * [sign, 1]).buffer(bolts.hole / 2), "white")
        view.arrow((sign * plate_x, 0), (sign * 35, 0), "`force`" if sign > 0 else "")
    view.dimension((last_x, outer_y), (cover_x, outer_y), "`bolts.e1`", (0, 62), shift=(24, 0))
    view.dimension((half_gap, -outer_y), (places[0, 0], -outer_y), "`bolts.e1`", (0, -62), shift=(0, -4))
    view.dimension((last_x - bolts.p1, outer_y), (last_x, outer_y), "`bolts.p1`", (0, 62), shift=(0, 4))
    view.dimension((last_x, outer_y), (last_x, cover_y), "`bolts.e2`", (112, 0))
    view.dimension((last_x, -outer_y), (last_x, 0), "`bolts.p2`", (112, 0))
    view.dimension((-half_gap, plate_y), (half_gap, plate_y), "`gap`", (0, 14))
    view.dimension((-plate_x, -plate_y), (-plate_x, plate_y), "`plate.width`", (-50, 0))
    view.dimension((-cover_x, -cover_y), (-cover_x, cover_y), "`covers.width`", (-12, 0))
    view.label((-last_x, outer_y + bolts.hole / 2), "`bolts.hole`", (0, 50))
    view.label((last_x - bolts.p1, -outer_y), "`bolts.per_row = 3`\n`bolts.count = 9`", (55, -60))
    view.arrow((-40, -plate_y - 55), (0, 34))
    view.text((-40, -plate_y - 35), "`shear`", (-6, 0))

    half = table.plate.thickness / 2
    outer = half + table.covers.thickness
    view = View(paper, (150, 15, 650, 141), [(-plate_x, -outer), (plate_x, outer)])
    for sign in (1, -1):
        view.fill(shapely.box(sign * half_gap, -half, sign * plate_x, half))
        view.fill(shapely.box(-cover_x, sign * half, cover_x, sign * outer), AMBER)
        for x in np.unique(places[:, 0]):
            view.centre_line((sign * x, -outer - 8), (sign * x, outer + 8))
    view.dimension((-plate_x, -half), (-plate_x, half), "`plate.thickness`", (-12, 0))
    view.dimension((cover_x, half), (cover_x, outer), "`covers.thickness`", (14, 0))
    return paper


def drawing_thickness_step() -> Paper:
    """A step along a strut, and the section of the larger strut. The lengths along the strut are not to scale."""
    paper = Paper("thickness-step", 300, tables=("thickness_step",))
    table = _first_table("thickness_step")
    # The sizes are changed so that the step can be seen.
    small = table.small.model_copy(update={"thickness": 40, "flat": (330, 40)})
    large = table.large.model_copy(update={"thickness": 100, "flat": (400, 75)})
    width = 700
    view = View(paper, (30, 80, 480, 250), [(-700, 0), (1500, 530)])
    for strut, start, end in ((small, -700, 0), (large, 0, 1500)):
        depth, thickness = strut.flat
        view.fill(shapely.box(start, 0, end, strut.thickness))
        view.fill(shapely.box(start, strut.thickness, end, strut.thickness + depth), PALE)
        centroid = SolidProperties.stacked((width, strut.thickness), (thickness, depth)).centroid[1]
        view.line([(start, centroid), (end, centroid)], RED, 0.9, dashed=True)
    for x in (0, 500, 1000):
        view.line([(x, large.thickness), (x, 620)], GREY, 2)
    view.text((-350, 280), "`small`")
    view.text((750, 330), "`large`")
    view.dimension((0, 620), (500, 620), "`spacing`", (0, 12))
    view.dimension((0, 0), (1500, 0), "`segment`", (0, -20))
    view.label((1000, 600), "Diaphragm", (20, 20))
    paper.text((250, 35), "The outer faces are flush. The dashed lines are the centroids.")

    depth, thickness = large.flat
    top = large.thickness + depth
    view = View(paper, (520, 110, 670, 220), [(-width / 2, 0), (width / 2, top)])
    view.fill(shapely.box(-width / 2, 0, width / 2, large.thickness))
    view.fill(shapely.box(-thickness / 2, large.thickness, thickness / 2, top), PALE)
    view.dimension((-width / 2, 0), (width / 2, 0), "`width`", (0, -20))
    view.dimension((width / 2, 0), (width / 2, large.thickness), "`thickness`", (14, 0))
    view.dimension((thickness / 2, large.thickness), (thickness / 2, top), "`flat.0`", (30, 0), shift=(3, 0))
    view.dimension((-thickness / 2, top), (thickness / 2, top), "`flat.1`", (0, 14))
    return paper


def drawing_low_details() -> Paper:
    """Sketches of three details of the catalogue that have low categories, with their cracks."""
    paper = Paper("low-details", 235, tables=("detail",))
    view = View.of_page(paper)
    for bounds in ((45, 115, 123, 145), (125, 60, 149, 200), (151, 115, 229, 145)):
        view.fill(shapely.box(*bounds))
    for x, sideways in ((125, -24), (149, 24)):
        for y, upwards in ((145, 24), (115, -24)):
            view.polygon([(x, y), (x + sideways, y), (x, y + upwards)], GREY)
    view.line([(101, 145), (101, 130)], RED, 2.2)
    view.line([(150, 145), (161, 157)], RED, 2.2)
    view.label((101, 145), "Toe\n*8.5/1*", (-20, 35))
    view.label((161, 157), "Root\n*8.5/3*", (20, 25))
    view.arrow((45, 130), (-26, 0), colour=INK)
    view.arrow((229, 130), (26, 0), colour=INK)
    paper.text((137, 30), "Fillet welds that carry load")

    view.fill(shapely.box(300, 104, 490, 130))
    view.fill(shapely.box(385, 132, 490, 154))
    view.polygon([(385, 130), (361, 130), (385, 154)], GREY)
    view.line([(361, 130), (361, 115)], RED, 2.2)
    view.arrow((300, 117), (-26, 0), colour=INK)
    view.arrow((490, 117), (26, 0), colour=INK)
    view.dimension((325, 104), (325, 130), "`thickness`", (0, 0), shift=(0, -18))
    view.dimension((440, 132), (440, 154), "`other_thickness`", (0, 0), shift=(0, 16))
    paper.text((395, 30), 'The end of a cover plate\n`type = "8.5/6"`')

    view.fill(shapely.box(560, 104, 655, 130))
    view.fill(shapely.box(655, 104, 750, 160))
    view.line([(654, 130), (654, 115)], RED, 2.2)
    view.centre_line((552, 117), (775, 117))
    view.centre_line((655, 132), (775, 132))
    view.dimension((585, 104), (585, 130), "`thickness`", (0, 0), shift=(0, -18))
    view.dimension((700, 104), (700, 160), "`other_thickness`", (0, 0), shift=(0, 32))
    view.dimension((768, 117), (768, 132), "`eccentricity`", (0, 0), shift=(-24, -64))
    view.line([(768, 103), (750, 62)], BLUE, 0.4)
    paper.text((660, 22), 'A step with no taper\n`type = "8.3/17"`')
    return paper
