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


def class_4_box(**changes):
    """That of docs/theory/section-example.md, with no model."""
    troughs = {
        "kind": "trough",
        "at": [1000, 2000],
        "top_width": 300,
        "bottom_width": 150,
        "depth": 250,
        "thickness": 6,
    }
    flat = {"kind": "flat", "at": 1400, "depth": 120, "thickness": 12}
    plates = [
        ("top", [-1500, 0], [1500, 0], 14, troughs),
        ("bottom", [-1500, -2000], [1500, -2000], 10, {"kind": "flat", "count": 4, "depth": 160, "thickness": 16}),
        ("left", [-1500, 0], [-1500, -2000], 8, flat),
        ("right", [1500, 0], [1500, -2000], 8, flat),
    ]
    forces = {"N": -2e6, "Vz": 1.9e6, "Mx": 1.5e9, "My": 1e10}
    check = {
        "name": "box",
        "section": {
            "plate": [
                dict(zip(("name", "start", "end", "thickness", "stiffeners"), plate, strict=True)) for plate in plates
            ]
        },
        "material": {"grade": "S355"},
        "diaphragm_spacing": 4000,
        "length": "20 m",
        "traffic": "rail",
        "wheel_moments": {"top trough": "20 kNm"},
        "forces": {"rows": [forces]},
        "frequent": {"rows": [{key: value / 2 for key, value in forces.items()}]},
    }
    return Study({"section_check": [check]}).changed(
        {f"section_check.box.{key}": value for key, value in changes.items()}
    )
