"""The plain Messina deck as a separate OpenSeesPy model. It shares no code with boxgirder.

The deck is that of the study `messina-deck`, with sharp corners, one trough thickness and no cut-outs. The stress is
the longitudinal one on the underside of the middle trough, 740 mm into the middle bay. Units are N, mm and MPa.

The stress is a weighted sum of the displacements of one element's nodes. By Betti's theorem, those weights, applied as
loads, deflect the deck plate into the influence surface of the stress. So one solution serves every lorry position.

OpenSees can end the process that it runs in, so run this file as a program. It writes the stress ranges as JSON:

    python deck_in_opensees.py ranges.json
"""

import ctypes
import json
import sys
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

YOUNGS_MODULUS = 210_000.0
POISSON_RATIO = 0.3

# x runs along the deck from the first diaphragm, y across it from mid-width, and z up from the deck plate's mid-plane.
BAYS = 7
BAY_LENGTH = 3750.0
DECK_THICKNESS = 17.0
SURFACING = 12.0  # A wheel's patch grows by this on every side.
TROUGHS = 7
TROUGH_SPACING = 510.0
TROUGH_TOP_WIDTH = 239.0
TROUGH_BOTTOM_WIDTH = 139.0
TROUGH_DEPTH = 309.0  # From the deck plate's underside to the trough's underside.
TROUGH_THICKNESS = 9.0
DIAPHRAGM_THICKNESS = 15.0
DIAPHRAGM_DEPTH = 1000.0

DECK_LENGTH = BAYS * BAY_LENGTH
HALF_WIDTH = TROUGHS * TROUGH_SPACING / 2
FLANGE_Z = -(DECK_THICKNESS / 2 + TROUGH_DEPTH - TROUGH_THICKNESS / 2)
READING_X = BAYS // 2 * BAY_LENGTH + 740.0

# Numbers of elements. With 38 along a bay and an odd number across a trough, the stress is read at an element's centre.
ALONG_BAY = 38
ACROSS_TROUGH = 3
ACROSS_HALF_GAP = 2
DOWN_WEB = 3
BELOW_TROUGH = 5

WHEEL_LINES = (0, 100, 200, 300, 400, 500, 600)  # The y of the one line of wheels that is on the deck.
STEP = 10.0  # Between the positions of a lorry.
POINTS_ON_PATCH = 20  # Each way, for the mean of the influence surface under a tyre.


class Wheel(NamedTuple):
    """One tyre or two, each a patch of this length and width, at `centres` from the wheel line."""

    length: float
    width: float
    centres: tuple[float, ...]


class Lorry(NamedTuple):
    """The axles from front to back: their loads in kN, the spacings between them, and their wheels."""

    axle_loads: list[float]
    spacings: list[float]
    wheels: list[Wheel]


A = Wheel(320, 220, (0,))
B = Wheel(320, 220, (-160, 160))
C = Wheel(320, 270, (0,))
SQUARE = Wheel(400, 400, (0,))

# EN 1991-2:2003, 4.6.3 and 4.6.4, as postproc/codes/eurocode/road.toml gives them.
LOAD_MODELS = {
    "FLM2": [
        Lorry([90, 190], [4500], [A, B]),
        Lorry([80, 140, 140], [4200, 1300], [A, B, B]),
        Lorry([90, 180, 120, 120, 120], [3200, 5200, 1300, 1300], [A, B, C, C, C]),
        Lorry([90, 190, 140, 140], [3400, 6000, 1800], [A, B, B, B]),
        Lorry([90, 180, 120, 110, 110], [4800, 3600, 4400, 1300], [A, B, C, C, C]),
    ],
    "FLM3": [Lorry([120, 120, 120, 120], [1200, 6000, 1200], [SQUARE, SQUARE, SQUARE, SQUARE])],
}


def load_opensees():
    """Imports OpenSeesPy. The Linux wheel finds its own BLAS only if that is loaded first."""
    wheel = find_spec("openseespylinux")
    if wheel:
        folder = Path(wheel.origin).parent / "lib"
        for pattern in ("libquadmath.so*", "libgfortran.so*", "libblas.so*"):
            for library in sorted(folder.glob(pattern)):
                ctypes.CDLL(str(library))
    return import_module("openseespy.opensees")


class Shells:
    """A shell model in OpenSees. Plates are joined wherever they have a node at the same point."""

    def __init__(self, ops):
        self.ops = ops
        self.nodes = {}
        self._element_count = 0
        self._section_count = 0
        ops.model("basic", "-ndm", 3, "-ndf", 6)

    def node(self, x, y, z):
        """Returns the number of the node at a point, and makes that node if there is none."""
        point = (round(float(x), 3), round(float(y), 3), round(float(z), 3))
        if point not in self.nodes:
            self.nodes[point] = len(self.nodes) + 1
            self.ops.node(self.nodes[point], *point)
        return self.nodes[point]

    def add_plate(self, points, thickness):
        """Adds a plate whose nodes are a grid of points, of shape (rows, columns, 3)."""
        self._section_count += 1
        section = self._section_count
        self.ops.section("ElasticMembranePlateSection", section, YOUNGS_MODULUS, POISSON_RATIO, thickness, 0.0)
        rows = []
        for row_points in points.tolist():
            rows.append([self.node(*point) for point in row_points])
        for row, next_row in pairwise(rows):
            for column in range(len(row) - 1):
                self._element_count += 1
                corners = (row[column], next_row[column], next_row[column + 1], row[column + 1])
                self.ops.element("ASDShellQ4", self._element_count, *corners, section)


def stations():
    """The x of every cross-section that has nodes."""
    return np.linspace(0, DECK_LENGTH, BAYS * ALONG_BAY + 1)


def trough_centres():
    """The y of the middle of every trough."""
    return (np.arange(TROUGHS) - (TROUGHS - 1) / 2) * TROUGH_SPACING


def line_across(trough_width, z):
    """The y and z, of shape (nodes, 2), along a level line across the deck where the troughs have this width."""
    node_y = [-HALF_WIDTH]
    for centre in trough_centres():
        left_web = centre - trough_width / 2
        right_web = centre + trough_width / 2
        node_y.extend(np.linspace(centre - TROUGH_SPACING / 2, left_web, ACROSS_HALF_GAP + 1)[1:])
        node_y.extend(np.linspace(left_web, right_web, ACROSS_TROUGH + 1)[1:])
        node_y.extend(np.linspace(right_web, centre + TROUGH_SPACING / 2, ACROSS_HALF_GAP + 1)[1:])
    return np.array([(y, z) for y in node_y])


def along_deck(line):
    """The grid of points that a line of the cross-section gives when it is repeated at every station."""
    return np.array([[(x, y, z) for y, z in line] for x in stations()])


def at_station(x, grid):
    """Puts a grid of the cross-section, of shape (rows, columns, 2), at one x."""
    return np.insert(grid, 0, x, axis=2)


def add_plates(shells):
    """Adds the deck plate, the troughs and the diaphragms, all cut from one grid of the cross-section."""
    deck_line = line_across(TROUGH_TOP_WIDTH, 0.0)
    flange_line = line_across(TROUGH_BOTTOM_WIDTH, FLANGE_Z)
    bottom_line = line_across(TROUGH_BOTTOM_WIDTH, -DIAPHRAGM_DEPTH)
    upper_grid = np.linspace(deck_line, flange_line, DOWN_WEB + 1)
    lower_grid = np.linspace(flange_line, bottom_line, BELOW_TROUGH + 1)

    shells.add_plate(along_deck(deck_line), DECK_THICKNESS)
    diaphragm_parts = [lower_grid]
    gap_start = 0
    for trough in range(TROUGHS):
        left_web = trough * (ACROSS_TROUGH + 2 * ACROSS_HALF_GAP) + ACROSS_HALF_GAP
        right_web = left_web + ACROSS_TROUGH
        shells.add_plate(along_deck(upper_grid[:, left_web]), TROUGH_THICKNESS)
        shells.add_plate(along_deck(upper_grid[:, right_web]), TROUGH_THICKNESS)
        shells.add_plate(along_deck(flange_line[left_web : right_web + 1]), TROUGH_THICKNESS)
        # A diaphragm has plate between the troughs, and none inside them.
        diaphragm_parts.append(upper_grid[:, gap_start : left_web + 1])
        gap_start = right_web
    diaphragm_parts.append(upper_grid[:, gap_start:])

    for x in stations()[::ALONG_BAY]:
        for part in diaphragm_parts:
            shells.add_plate(at_station(x, part), DIAPHRAGM_THICKNESS)


def add_supports(shells):
    """Holds the diaphragms' sides and bottom in y and z, and the deck plate's first edge in x."""
    for (x, y, z), node in shells.nodes.items():
        on_diaphragm = x % BAY_LENGTH == 0
        on_side_or_bottom = abs(y) == HALF_WIDTH or z == -DIAPHRAGM_DEPTH
        held_across = int(on_diaphragm and on_side_or_bottom)
        held_along = int(x == 0 and z == 0)
        if held_along or held_across:
            shells.ops.fix(node, held_along, held_across, held_across, 0, 0, 0)


def add_reading_as_loads(shells):
    """Loads the flange's element at READING_X with the weights that turn its displacements into the stress.

    At the element's centre, εx is the difference of the mean u of its two ends over its length, and εy likewise.
    The stress is E (εx + ν εy) / (1 − ν²). A face at z from the mid-plane moves by u + z θy and by v − z θx.
    """
    length = BAY_LENGTH / ALONG_BAY
    width = TROUGH_BOTTOM_WIDTH / ACROSS_TROUGH
    centre_x = (READING_X // length + 0.5) * length
    assert abs(centre_x - READING_X) < 1 and ACROSS_TROUGH % 2 == 1, "no element has its centre at the point"
    plate_modulus = YOUNGS_MODULUS / (1 - POISSON_RATIO**2)
    face_z = -TROUGH_THICKNESS / 2

    shells.ops.timeSeries("Constant", 1)
    shells.ops.pattern("Plain", 1, 1)
    for x_sign in (-1, 1):
        for y_sign in (-1, 1):
            node = shells.node(centre_x + x_sign * length / 2, y_sign * width / 2, FLANGE_Z)
            u_weight = plate_modulus * x_sign / (2 * length)
            v_weight = plate_modulus * POISSON_RATIO * y_sign / (2 * width)
            shells.ops.load(node, u_weight, v_weight, 0.0, -face_z * v_weight, face_z * u_weight, 0.0)


def solve(ops):
    """Runs one linear static analysis."""
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("UmfPack" if sys.platform == "win32" else "Mumps")  # The Windows wheel has no MUMPS.
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        raise RuntimeError("OpenSees could not solve the deck")


def influence_surface():
    """The stress in MPa for 1 N downwards on the deck plate, as a function of (x, y). It is zero off the deck."""
    ops = load_opensees()
    shells = Shells(ops)
    add_plates(shells)
    add_supports(shells)
    add_reading_as_loads(shells)
    solve(ops)

    deck_y = line_across(TROUGH_TOP_WIDTH, 0.0)[:, 0]
    deflections = []
    for x in stations():
        deflections.append([-ops.nodeDisp(shells.node(x, y, 0.0), 3) for y in deck_y])
    return RegularGridInterpolator((stations(), deck_y), np.array(deflections), bounds_error=False, fill_value=0.0)


def wheel_influence(surface, wheel, wheel_line, positions):
    """The stress in MPa for 1 N on a wheel, with the wheel's centre at each x of `positions`."""
    fractions = (np.arange(POINTS_ON_PATCH) + 0.5) / POINTS_ON_PATCH - 0.5
    along_tyre = fractions * (wheel.length + 2 * SURFACING)
    across_tyre = fractions * (wheel.width + 2 * SURFACING)
    y = np.concatenate([wheel_line + centre + across_tyre for centre in wheel.centres])
    # The mean across the tyres is linear between stations, so it is needed only there.
    mean_across = surface((stations()[:, None], y)).mean(axis=1)
    x = positions[:, None] + along_tyre
    return np.interp(x, stations(), mean_across, left=0.0, right=0.0).mean(axis=1)


def stress_range(surface, lorry, wheel_line):
    """The greatest less the least stress while one side of a lorry crosses the deck towards +x."""
    distances_behind = np.cumsum([0, *lorry.spacings])
    run_up = 500.0  # More than half a patch, so that the lorry starts and ends clear of the deck.
    front_positions = np.arange(-run_up, DECK_LENGTH + distances_behind[-1] + run_up, STEP)
    history = np.zeros_like(front_positions)
    for axle_load, behind, wheel in zip(lorry.axle_loads, distances_behind, lorry.wheels, strict=True):
        wheel_load = 1000 * axle_load / 2
        history += wheel_load * wheel_influence(surface, wheel, wheel_line, front_positions - behind)
    return float(history.max() - history.min())


def worst_ranges(surface):
    """For each load model, the largest stress range of any one lorry on any one wheel line, in MPa."""
    ranges = {}
    for name, lorries in LOAD_MODELS.items():
        ranges[name] = max(stress_range(surface, lorry, line) for lorry in lorries for line in WHEEL_LINES)
    return ranges


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(json.dumps(worst_ranges(influence_surface())), encoding="utf-8")
