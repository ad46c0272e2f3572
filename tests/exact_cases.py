"""Seeded problems with an exact stress, for holding error estimates to."""

import numpy as np
from studies import plates, probe, rectangle


def kirsch(seed):
    """A quarter of a plate with a hole, under two far stresses. It is 400 radii wide, which costs about 0.01 %."""
    random = np.random.default_rng(seed)
    radius, across = random.uniform(8, 60), random.uniform(-1, 0.4)
    far = 200 * radius
    plate = {
        "name": "plate",
        "corners": [[radius, 0, 0], [far, 0, 0], [far, far, 0], [0, far, 0], [0, radius, 0]],
        "arcs": [{"side": 5, "through": [radius / 2**0.5, radius / 2**0.5, 0]}],
        "thickness": 10,
    }
    angle, distance = [(90, 1), (90, 1), (random.uniform(65, 90), 1), (random.uniform(60, 90), random.uniform(1.1, 2))][
        seed % 4
    ]
    c, s, q = np.cos(np.radians(angle)), np.sin(np.radians(angle)), distance**-2
    exact = 100 * ((1 + across) / 2 * (1 + q) - (1 - across) / 2 * (1 + 3 * q * q) * (c * c - s * s))
    at, size = [distance * radius * c, distance * radius * s, 0], radius / random.uniform(3, 10)
    read = probe("p", at, direction=(-s, c, 0), size=size)
    if seed % 4 == 0:
        read = {"name": "p", "kind": "edge", "at": [radius / 2**0.5, radius / 2**0.5, 0], "size": size}
    study = plates(
        plate,
        size=far / random.uniform(3, 6),
        support=[
            {"box": [[0, 0, 0], [0, far, 0]], "fix": ["ux", "uz", "rz"]},
            {"box": [[0, 0, 0], [far, 0, 0]], "fix": ["uy", "uz", "rz"]},
        ],
        load=[
            {"case": "a", "box": [[far, 0, 0], [far, far, 0]], "force": [1000 * far, 0, 0]},
            {"case": "a", "box": [[0, far, 0], [far, far, 0]], "force": [0, across * 1000 * far, 0]},
        ],
        probe=[read],
    )
    return study.changed({"mesh.growth": random.uniform(0.3, 0.6)}), exact


def navier(seed):
    """A rectangle under pressure. Its edges do not twist, so shear strain leaves the moments as Navier's."""
    random = np.random.default_rng(seed)
    a, b, thickness = 1000, random.uniform(600, 2000), random.uniform(8, 40)
    x, y = (a / 2, b / 2) if seed % 3 == 0 else random.uniform(0.2, 0.8, 2) * [a, b]
    m, n = np.meshgrid(*[np.arange(1, 800, 2)] * 2)
    p, q = (m * np.pi / a) ** 2, (n * np.pi / b) ** 2
    terms = 16 * 0.1 / (np.pi**2 * m * n * (p + q) ** 2) * np.sin(m * np.pi * x / a) * np.sin(n * np.pi * y / b)
    along_x = seed % 2
    exact = 6 / thickness**2 * np.sum(terms * (p + 0.3 * q if along_x else q + 0.3 * p))
    edges = [
        ([0, 0, 0], [0, b, 0], "rx"),
        ([a, 0, 0], [a, b, 0], "rx"),
        ([0, 0, 0], [a, 0, 0], "ry"),
        ([0, b, 0], [a, b, 0], "ry"),
    ]
    study = plates(
        rectangle("plate", (0, 0, 0), (a, 0, 0), (0, b, 0), thickness),
        size=random.uniform(90, 250),
        support=[{"box": [start, end], "fix": ["ux", "uy", "uz", twist]} for start, end, twist in edges],
        load=[{"case": "a", "plates": ["plate"], "pressure": 0.1}],
        probe=[probe("p", (x, y, 0), "bottom", (along_x, 1 - along_x, 0), size=random.uniform(20, 100))],
    )
    return study, exact
