"""Small girders as studies."""

from boxgirder.pipeline import Study


def box_section(width=1000, depth=500, flange=12, web=10):
    y = width / 2
    points = {"A": [-y, 0], "B": [y, 0], "C": [y, -depth], "D": [-y, -depth]}
    sides = [("top", "A", "B", flange), ("right", "B", "C", web), ("bottom", "D", "C", flange), ("left", "A", "D", web)]
    return {
        "points": points,
        "plate": [dict(zip(("name", "start", "end", "thickness"), side, strict=True)) for side in sides],
    }


def box(**changes):
    """1000 x 500, 8 m long, with a diaphragm every metre, fixed at its start."""
    model = {
        "kind": "box_girder",
        "bays": 8,
        "diaphragm_spacing": 1000,
        "section": box_section(),
        "diaphragm": {"thickness": 10},
    }
    return Study(
        {"model": model, "mesh": {"size": 125}, "end": [{"name": "start", "fix": "all"}, {"name": "end"}]}
    ).changed(changes)


SIMPLE = [{"name": "start", "fix": ["ux", "uy", "uz", "rx"]}, {"name": "end", "fix": ["uy", "uz", "rx"]}]
