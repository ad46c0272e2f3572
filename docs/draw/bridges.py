"""The whole bridges of beams and cables."""

import numpy as np
from paper import AMBER, RED, Paper
from shapes import bundled, draw_members, draw_plates, steel_of
from view import FRONT, SIDE, View, seen_from

from boxgirder.geometry.skeleton import Skeleton


def _elevation(paper: Paper, box: tuple[float, ...], skeleton: Skeleton | None) -> View:
    assert skeleton
    view = View(paper, box, skeleton.points, SIDE)
    draw_members(view, skeleton)
    for point in skeleton.points[skeleton.fixed[:, 2]]:
        view.support(point)
    return view


def _points_of_member(skeleton: Skeleton, name: str) -> np.ndarray:
    index = [line.name for line in skeleton.lines].index(name)
    return skeleton.points[skeleton.elements.nodes[skeleton.elements.line == index]].reshape(-1, 3)


def drawing_model_continuous_girder() -> Paper:
    """Three spans with a stretch and a joint, and the keys that place a girder's section."""
    paper = Paper("model-continuous-girder", 450)
    stretch = {"between": [28e3, 52e3], "extra_weight": 30}
    joint = {"at": 108e3, "free": ["My"]}
    model, structure = bundled("continuous-girder", {"girder.0.stretch": [stretch], "girder.0.joint": [joint]})
    skeleton = structure.skeleton
    assert skeleton
    view = _elevation(paper, (50, 360, 750, 390), skeleton)
    z = skeleton.points[0, 2]
    piers = np.cumsum([0, *model.spans])
    for index in range(len(model.spans)):
        view.dimension((piers[index], 0, z), (piers[index + 1], 0, z), f"`spans.{index}`", (0, -32))
    start, end = [(x, 0, z) for x in stretch["between"]]
    view.line([start, end], RED, 4)
    view.dimension(start, end, "`girder.stretch.between`", (0, 20))
    view.mark((joint["at"], 0, z), "`girder.joint.at`", (15, 25))
    view.label((piers[2], 0, z - 1500), "`bearing.x`", (-25, 40))
    view.text((0, 0, z), "x = 0", (0, 10))

    girder = model.girder[0]
    section = girder.section.build(model.material)
    view = View(paper, (250, 60, 720, 230), [(-4200, -2400), (4200, 0)])
    view.fill(steel_of(section.walls), "black")
    view.dimension((-4200, 0), (4200, 0), "`girder.deck`", (0, 34))
    view.mark((0, 0), "The section's origin lies at\n`girder.y`\n`girder.z`", (0, -32))
    view.mark(girder.fibres["bottom"], "`girder.fibres`", (0, -25))
    view.label((-3100, -1200), "`girder.section`", (-40, -10))
    view.triad((60, 70), "yz")
    return paper


def drawing_model_suspension_bridge() -> Paper:
    """The elevation of a bridge with side spans, and a tower seen along the bridge."""
    paper = Paper("model-suspension-bridge", 480)
    changes = {"side_spans": [120e3, 120e3], "cable.sag": 90e3, "cable.lowest": 25e3, "hangers.spacing": 40e3}
    changes |= {"tower.base": -45e3, "tower.struts": [-15e3, 60e3, 110e3], "cable.y": [-12e3, 12e3]}
    model, structure = bundled("suspension-bridge", changes)
    skeleton = structure.skeleton
    assert skeleton
    view = _elevation(paper, (40, 290, 760, 450), skeleton)
    half_span = model.span / 2
    base, lowest = model.tower.base, model.cable.lowest
    top = lowest + model.cable.sag
    view.dimension((-half_span, 0, base), (half_span, 0, base), "`span`", (0, -28))
    view.dimension((half_span, 0, base), (half_span + model.side_spans[1], 0, base), "`side_spans.1`", (0, -28))
    view.line([(half_span + model.side_spans[1], 0, z) for z in (0, base)], width=0.3)
    view.line([(-half_span, 0, top), (half_span, 0, top)], width=0.4, dashed=True)
    view.dimension((0, 0, lowest), (0, 0, top), "`cable.sag`", (0, 0), shift=(4, 0))
    view.mark((0, 0, lowest), "`cable.lowest`", (-35, 18))
    view.dimension((120e3, 0, 0), (160e3, 0, 0), "`hangers.spacing`", (0, -12))
    view.label((-half_span, 0, base), "`tower.base`", (25, 8))
    anchor_x, anchor_z = model.back_stays.anchors[0]
    view.mark((anchor_x, 0, anchor_z), "`back_stays.anchors`", (35, -85))
    view.label((-half_span, 0, top), "*tower 1*", (0, 14))
    view.label((half_span, 0, top), "*tower 2*", (0, 14))
    view.label(_points_of_member(skeleton, "back-stay 1 left").mean(axis=0), "*back-stay 1*", (-3, 45))
    view.text((0, 0, 0), "x = 0", (0, -6))

    view = View(paper, (300, 45, 500, 215), [(0, -12e3, base), (0, 12e3, top)], FRONT)
    for line in skeleton.lines:
        if line.name.startswith("tower 1"):
            view.line(_points_of_member(skeleton, line.name), width=2)
    view.dimension((0, -12e3, base), (0, 12e3, base), "`cable.y`", (0, -14))
    view.label((0, 6e3, 60e3), "`tower.struts`", (45, 0))
    view.label((0, -12e3, 30e3), "*tower 1 left*", (-35, 0))
    view.label((0, 12e3, 30e3), "*tower 1 right*", (39, 0))
    view.triad((600, 50))
    return paper


def drawing_model_cable_stayed_bridge() -> Paper:
    """The elevation of one tower with two fans."""
    paper = Paper("model-cable-stayed-bridge", 390)
    changes = {f"tower.0.fan.{index}.rise": 8e3 for index in (0, 1)} | {"piers": [30e3], "tower.0.base": -22e3}
    model, structure = bundled("cable-stayed-bridge", changes)
    skeleton = structure.skeleton
    assert skeleton
    view = _elevation(paper, (50, 95, 750, 375), skeleton)
    tower = model.tower[0]
    fan = tower.fan[1]
    x = tower.x
    deck_xs = fan.deck_stations(x)
    view.dimension((x, 0, 0), (deck_xs[0], 0, 0), "`fan.first`", (0, -18), shift=(30, 0))
    view.dimension((deck_xs[2], 0, 0), (deck_xs[3], 0, 0), "`fan.spacing`", (0, -18))
    view.dimension((x, 0, 0), (x, 0, fan.height), "`fan.height`", (-10, 0), shift=(-6, -2))
    view.dimension((x, 0, fan.tower_levels[-2]), (x, 0, fan.tower_levels[-1]), "`fan.rise`", (45, 0))
    view.dimension((0, 0, tower.base), (x, 0, tower.base), "`tower.x`", (0, -30))
    view.dimension((0, 0, tower.base), (model.length, 0, tower.base), "`length`", (0, -65))
    for end in (0, model.length):
        view.line([(end, 0, -6e3), (end, 0, tower.base)], width=0.3)
    view.label((x, 0, tower.base), "`tower.base`", (25, -12))
    view.label((model.piers[0], 0, -4e3), "`piers`", (20, -15))
    view.label(_points_of_member(skeleton, "east 5").mean(axis=0), "*east 5*\n`fan.count = 5`", (25, 25))
    view.label(_points_of_member(skeleton, "west 5").mean(axis=0), '*west 5*\n`fan.name = "west "`', (-25, 25))
    view.triad((25, 335))
    return paper


def drawing_bridge_shells() -> Paper:
    """A stretch of shells in a girder of beams."""
    paper = Paper("bridge-shells", 330)
    shells = {"start": 10e3, "bays": 3, "overhang": 2000}
    changes = {"spans": [36e3], "shells": shells, "girder.0.diaphragm": {"thickness": 12}}
    model, structure = bundled("continuous-girder", changes)
    skeleton = structure.skeleton
    assert skeleton
    view = View(paper, (50, 40, 750, 300), skeleton.points, seen_from(-110, 22))
    draw_plates(view, structure.plates, lambda _: AMBER, width=0.4)
    first, last = sorted(coupling.point for coupling in structure.shell_couplings)
    z = first[2]
    view.line([(0, 0, z), first], width=2.6)
    view.line([last, (36e3, 0, z)], width=1.2, dashed=True)
    view.line([(31e3, 0, z), (36e3, 0, z)], width=2.6)
    for point in skeleton.points[skeleton.fixed[:, 2]]:
        view.support(point)
    start = shells["start"]
    end = start + shells["bays"] * model.diaphragm_spacing
    offset = view.along((0, -1, 0), 45)
    view.dimension((0, -2000, -2400), (start, -2000, -2400), "`shells.start`", offset)
    view.line([(0, 0, z), (0, -2000, -2400)], width=0.3)
    view.dimension((start, -2000, -2400), (end, -2000, -2400), "`shells.bays = 3`", offset)
    view.dimension((end, -2000, -2400), (last[0], -2000, -2400), "`shells.overhang`", offset, shift=(5, -14))
    view.mark(first, "The cut end is tied\nrigidly to the beam", (-45, 60))
    view.label((34e3, 0, z), "Beam elements", (0, 30))
    return paper
