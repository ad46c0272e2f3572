"""Small whole bridges as studies."""

from girders import box_section

from boxgirder.pipeline import Study

E, STEEL = 210000.0, 7850 * 9.81e-9  # N/mm3
GIRDER = {"area": 5e5, "iy": 4e11, "iz": 6e12, "j": 6e11}


def girder(**more):
    return {"name": "deck", "properties": GIRDER, "fibres": {"bottom": [0, -1400]}, "deck": [-5000, 5000], **more}


def continuous(spans=(30000, 42000, 24000), **changes):
    return Study({"model": {"kind": "continuous_girder", "spans": list(spans), "girder": [girder()]}}).changed(changes)


def suspended(**changes):
    """400 m in one plane, with the cable's ends fixed."""
    model = {
        "kind": "suspension_bridge",
        "span": 400e3,
        "cable": {"sag": 400e3 / 11, "lowest": 8000, "area": 1e5},
        "hangers": {"spacing": 10e3, "area": 8000},
        "girder": [girder(extra_weight=60)],
    }
    return Study({"model": model}).changed(changes)


def on_towers(**changes):
    """The same in two planes, with cross girders, towers and back-stays."""
    leg = {"area": 5e5, "iy": 6e11, "iz": 6e11, "j": 6e11}
    return suspended(
        **{
            "model.cable.y": [-6000, 6000],
            "model.cable.area": 5e4,
            "model.hangers": {"spacing": 20e3, "area": 4000},
            "model.cross_girder": {"properties": {"area": 5e4, "iy": 5e10, "iz": 5e10, "j": 5e10}},
            "model.tower": {"base": -25e3, "properties": leg, "struts": [44e3], "strut_properties": leg},
            "model.back_stays": {"anchors": [[-300e3, -5e3], [290e3, 0]]},
        }
    ).changed(changes)


def stayed(**changes):
    fan = {"spacing": 15e3, "count": 4, "height": 30e3, "rise": 2500, "area": [4000, 7000]}
    tower = {
        "x": 80e3,
        "base": -15e3,
        "properties": {"area": 6e5, "iy": 3e12, "iz": 3e12, "j": 3e12},
        "fan": [{"name": "W", "first": -15e3, **fan}, {"name": "E", "first": 17e3, **fan}],
    }
    model = {"kind": "cable_stayed_bridge", "length": 160e3, "piers": [80e3], "tower": [tower]}
    return Study({"model": model | {"girder": [girder(extra_weight=40)]}}).changed(changes)


def boxes(**changes):
    """Two boxes hung from cross girders 12 m apart. `SHELLS` takes in two of those, at x = 24 and 36 m."""
    box = {"width": 1000, "depth": [[0, 1500], [6000, 1200]]} | {
        key: {"thickness": 20} for key in ("top", "web", "bottom")
    }
    twins = {
        "name": "north",
        "twin": "south",
        "y": 3000,
        "extra_weight": 20,
        "section": box_section(2400, 1000, 16, 14),
    }
    return suspended(
        **{
            "model.span": 144e3,
            "model.cable": {"y": [-6000, 6000], "sag": 14e3, "lowest": 4000, "area": 2e4},
            "model.hangers": {"spacing": 12e3, "area": 2000},
            "model.cross_girder": {"box": box | {"diaphragm": {"at": [1800, 4200, 6000], "thickness": 16}}},
            "model.diaphragm_spacing": 1000,
            "model.girder": [twins | {"diaphragm": {"thickness": 10}}],
            "mesh": {"size": 250},
        }
    ).changed(changes)


SHELLS = {"model.shells": {"start": 20500, "bays": 19}}
