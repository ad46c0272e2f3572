"""Boxes, links, beams and sub-models."""

from paper import BLUE, INK, RED, Paper
from shapes import build, draw_box, draw_plates, points_of, rectangle
from view import OBLIQUE, View


def drawing_link_and_beam() -> Paper:
    """A link at the end of a tee, and a beam that starts on the link."""
    paper = Paper("link-and-beam", 330, tables=("link", "beam"))
    plates = [rectangle("flange", (0, -300, 0), (1000, 300, 0)), rectangle("web", (0, 0, -400), (1000, 0, 0))]
    _, structure = build(kind="plates", plate=plates)
    node, far_end = (-350, 0, -100), (-1400, 0, -100)
    view = View(paper, (90, 40, 740, 290), [*points_of(structure.plates), far_end], OBLIQUE)
    draw_plates(view, structure.plates)
    draw_box(view, (-30, -340, -440), (30, 340, 40), BLUE)
    tied_points = [(0, y, 0) for y in (-300, -150, 150, 300)] + [(0, 0, z) for z in (0, -200, -400)]
    for point in tied_points:
        view.line([node, point], RED, 0.7)
    view.line([node, far_end], width=3)
    view.mark(node, "`link.at`\n`beam.start`", (-35, 55))
    view.mark(far_end, "`beam.end`", (0, -25))
    view.label((30, -340, -440), "`link.box`", (35, -5))
    view.label((-120, 0, -297), "`link.coupling`", (-30, -40))
    view.arrow((-1150, 0, -100), (0, 45), "`beam.up`", INK)
    view.triad((720, 50))
    return paper


def drawing_submodel() -> Paper:
    """The box of a sub-model on a plate, with a sketch of the two meshes."""
    paper = Paper("submodel", 300, tables=("submodel", "mesh"))
    plates = [rectangle("plate", (0, -400, 0), (1600, 400, 0))]
    _, structure = build(kind="plates", plate=plates)
    view = View(paper, (100, 20, 700, 280), points_of(structure.plates), OBLIQUE)
    low, high = (400, -200, -40), (1200, 200, 60)
    draw_plates(view, structure.plates)
    for (left, near), (right, far), size in (((0, -400), (1600, 400), 200), (low[:2], high[:2], 50)):
        for x in range(left, right + 1, size):
            view.line([(x, near, 0), (x, far, 0)], width=0.3)
        for y in range(near, far + 1, size):
            view.line([(left, y, 0), (right, y, 0)], width=0.3)
    draw_box(view, low, high, BLUE)
    border = [(400, -200, 0), (1200, -200, 0), (1200, 200, 0), (400, 200, 0), (400, -200, 0)]
    view.line(border, RED, 1.8)
    view.label((400, 200, 60), "`submodel.box`", (-45, 45))
    view.label((575, -125, 0), "`submodel.size`", (110, -65))
    view.label((100, 100, 0), "`mesh.size`", (-50, -40))
    view.label((1100, -200, 0), "The border follows\nthe coarse model", (70, -35))
    return paper
