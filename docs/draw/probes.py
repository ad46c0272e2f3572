"""What probes read: the paths of hot spots, their rules, free edges and points."""

from typing import Any

import numpy as np
import shapely
from paper import AMBER, BLUE, GREY, INK, RED, STEEL, Paper
from shapes import box_corners, build, bundled, draw_plates, points_of, rectangle
from view import PLAN, View, seen_from

from boxgirder.geometry import Structure
from boxgirder.geometry.plates.lines import JOINED, Run, distances_to
from boxgirder.geometry.plates.surfaces import free_edges_of
from boxgirder.geometry.regions import in_box
from boxgirder.postproc.probes.hot_spots import HotSpotProbe
from boxgirder.postproc.probes.rules import RULES, Rule
from boxgirder.postproc.probes.toes import Toe, ToeFinder
from boxgirder.postproc.probes.weld_line import Weld


def _toes(structure: Structure, **keys: Any) -> list[Toe]:
    probe = HotSpotProbe.model_validate({"name": "toe", **keys})
    assert probe.weld
    return ToeFinder(Weld.between(structure.surfaces, probe.weld), probe).find().toes


def drawing_hot_spot_toes() -> Paper:
    """The paths that a probe finds at the ends of a weld, across a weld, and along a free edge."""
    paper = Paper("hot-spot-toes", 300, tables=("probe",))
    plates = [rectangle("plate", (0, -32, 0), (104, 32, 0), 16), rectangle("gusset", (30, 0, 0), (74, 0, 28))]
    _, structure = build(kind="plates", plate=plates)
    weld = ["plate", "gusset"]
    cases = [
        ('Type a, at the ends of the weld\n`weld = ["plate", "gusset"]`', {"weld": weld}),
        (
            "Type a, across the weld\n`at = [52, 0, 0]`\n`side = [0, -1, 0]`",
            {"weld": weld, "at": [52, 0, 0], "side": [0, -1, 0]},
        ),
        (
            'Type b, along a free edge\n`weld = ["gusset", "plate"]`\n`rule = "iiw-b"`',
            {"weld": weld[::-1], "rule": "iiw-b"},
        ),
    ]
    for index, (caption, keys) in enumerate(cases):
        left = 8 + 265 * index
        view = View(paper, (left, 90, left + 255, 280), points_of(structure.plates), seen_from(-112, 36))
        draw_plates(view, structure.plates, lambda plate: AMBER if plate.name == "gusset" else STEEL)
        for toe in _toes(structure, **keys):
            end = toe.point + (toe.distances[-1] + 10) * toe.onward
            view.arrow(toe.point, view.page(end) - view.page(toe.point))
            for distance in toe.distances:
                view.dot(toe.point + distance * toe.onward, BLUE, size=3.5)
        paper.text((left + 128, 75), caption, towards=(0, -1))
        if index == 0:
            view.label((52, 0, 20), "*gusset*", (-25, 40))
            view.label((85, -26, 0), "*plate*", (5, -25))
            view.triad((300, 240), pixels=26)
    return paper


def drawing_hot_spot_rules() -> Paper:
    """Each rule's read-out points under a sketch of the stress, and the stress that the rule gives at the toe."""
    paper = Paper("hot-spot-rules", 470, tables=("probe",))
    for index, (name, rule) in enumerate(RULES.items()):
        left = 34 + 258 * (index % 3)
        bottom = 275 - 235 * (index // 3)
        paper.text((left + 95, bottom + 178), f'`rule = "{name}"`')
        _draw_rule(View(paper, (left, bottom, left + 200, bottom + 160), [(0, 0), (200, 160)]), rule)
    return paper


def _draw_rule(view: View, rule: Rule) -> None:
    pixels_per_unit = 13 if rule.on_edge else 115
    stations = pixels_per_unit * np.array(rule.points)

    def sketched_stress(station: np.ndarray) -> np.ndarray:
        return 55 + 55 * np.exp(-station / 120) + 45 * np.exp(-station / 10)

    view.polygon([(-20, -8), (200, -8), (200, 0), (-20, 0)], AMBER if rule.on_edge else STEEL)
    view.line([(0, 0), (0, 158)], width=1.2)
    along = np.linspace(0, 200, 60)
    view.line(np.column_stack([along, sketched_stress(along)]), GREY, 1.2)
    stresses = sketched_stress(stations)
    hot_spot = float(np.dot(rule.weights, stresses))
    fit = np.polynomial.Polynomial.fit([0, *stations], [hot_spot, *stresses], len(stations), domain=[0, 200])
    along = np.linspace(0, stations[-1], 20)
    view.line(np.column_stack([along, fit(along)]), RED, 1.2, dashed=True)
    view.dot((0, hot_spot), RED, 7)
    unit = "mm" if rule.on_edge else "t"
    for point, weight, station, stress in zip(rule.points, rule.weights, stations, stresses, strict=True):
        view.line([(station, 0), (station, stress)], BLUE, 0.6)
        view.dot((station, stress), BLUE)
        view.text((station, -8), f"{point:g} {unit}", (0, -2))
        view.text((station + 8, stress), f"{weight:+g}".replace("-", "−"), (0, 8))
    view.text((0, -8), "toe", (0, -2))
    if rule is RULES["iiw-a"]:
        view.label((0, hot_spot), "Hot-spot stress", (45, 32))


def drawing_edge_probe() -> Paper:
    """The stretch of edge that a probe reads at a hole and at a notch."""
    paper = Paper("edge-probe", 300, tables=("probe",))
    corners = [[0, 0], [700, 0], [700, 260], [560, 260], [560, 140], [380, 140], [380, 260], [0, 260]]
    plate = {"name": "plate", "corners": [[x, y, 0] for x, y in corners], "thickness": 10}
    plate |= {"radii": [0, 0, 0, 0, 60, 60, 0, 0], "holes": [{"centre": [170, 130, 0], "radius": 70}]}
    _, structure = build(kind="plates", plate=[plate])
    view = View(paper, (90, 30, 710, 260), points_of(structure.plates), PLAN)
    draw_plates(view, structure.plates, width=0.8)
    segments, _ = free_edges_of(structure.surfaces, [0])
    box = ((150, 40, 0), (270, 220, 0))
    for point, box_or_none in (((170, 130, 0), box), ((470, 150, 0), None)):
        nearest = segments[distances_to(segments, np.array(point, float)).argmin()]
        run = Run.through(segments, nearest.mean(axis=0))
        along_edge = run.at(np.linspace(0, run.lengths.sum(), 400))
        is_read = in_box(box_or_none, along_edge, JOINED)
        view.line(np.where(is_read[:, None], along_edge, np.nan), RED, 2.6)
        view.dot(point, INK)
        view.text(point, "`at`", (0, 6))
    view.line(box_corners(*box)[[0, 1, 3, 2, 0]], BLUE, 0.9, dashed=True)
    view.label((270, 60, 0), "`box`\nlimits what is read", (25, -10))
    view.label((560, 230, 0), "The edge is read from corner to corner", (-30, 45))
    return paper


def drawing_point_probe() -> Paper:
    """The direction and the faces of a point probe, and the two sides of a weld."""
    paper = Paper("point-probe", 250, tables=("probe",))
    _, structure = bundled("gusset-hot-spot")
    plate, gusset = structure.plates
    half = plate.thickness / 2
    view = View(paper, (170, 30, 650, 220), [(-60, -12), (30, 26)])
    view.fill(shapely.box(-60, -half, 30, half))
    view.fill(shapely.box(-gusset.thickness / 2, half, gusset.thickness / 2, 26), AMBER)
    view.centre_line((-64, 0), (34, 0))
    top_sign = np.sign(plate.axes[2, 2])
    for face, level in (("top", 1), ("mid", 0), ("bottom", -1)):
        view.mark((-52, level * top_sign * half), f'`face = "{face}"`', (-55, 12 * level))
    view.arrow((-52, half), (70, 0))
    view.text((-45, half), "`direction`", (0, 8))
    view.dot((0, 0))
    view.arrow((0, 0), (65, 0), "`side`", INK)
    view.label((0, 0), "On a weld, the stress has two sides", (0, -48))
    view.label((0, 20), "`plate`\npicks one of the plates", (50, 0))
    view.triad((730, 40), "yz")
    return paper
