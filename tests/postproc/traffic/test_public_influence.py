"""An influence surface from outside: a plug-in stage that uses public names only."""

import ast
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest
from studies import rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run

PLUGIN = '''
import numpy as np
from scipy import sparse

from boxgirder.core import Length, Table
from boxgirder.postproc.stage import Findings, Plan
from boxgirder.postproc.traffic import influence_surface


class Places(Table):
    at: tuple[tuple[Length, Length, Length], ...]
    form: str = "sparse"


FORMS = {
    "sparse": sparse.coo_array,
    "dense": lambda rows: rows.astype(int),
    "flat": lambda rows: rows[0],
    "narrow": lambda rows: rows[:, ::2],
    "empty": lambda rows: rows[:0],
    "not finite": lambda rows: rows * np.nan,
}


class Deflections:
    """The influence surface of uz at the node nearest to each place, and that uz in each static case."""

    table = Places
    after = ()

    def plan(self, table, setup):
        return Plan(table)

    def run(self, table, analysis):
        nodes = analysis.mesh.nodes
        functionals = np.zeros((len(table.at), 6 * len(nodes)))
        for row, place in enumerate(table.at):
            node = np.linalg.norm(nodes - place, axis=1).argmin()
            functionals[row, 6 * node + 2] = 1
        surface = influence_surface(analysis, FORMS[table.form](functionals))
        static = {case: functionals @ moved.ravel() for case, moved in analysis.displacements.items()}
        return Findings({"deflections": {"points": surface.points, "ordinates": surface.ordinates, "static": static}})


class WithoutMesh(Deflections):
    """A stage that asks for no mesh, and then for a surface."""

    needs_model = False

    def plan(self, table, setup):
        return Plan(table, meshless=True)

    def run(self, table, analysis):
        influence_surface(analysis, np.ones((1, 6)))


PLUGINS = {"postprocessors": {"deflections": Deflections, "without_mesh": WithoutMesh}}
'''
SPAN, WIDTH, THICKNESS, LEVEL, YOUNGS_MODULUS = 4000, 200, 20, 300, 210_000
STATIONS = (2000, 1000)
LOADED_POINT = [3000, 0, LEVEL]


@pytest.fixture(scope="module")
def plugins(tmp_path_factory):
    path = tmp_path_factory.mktemp("plugin") / "deflections.py"
    path.write_text(PLUGIN, encoding="utf-8")
    return [path]


def strip(plugins, *more_plates, **tables):
    """A simply supported strip. With no Poisson effect, it bends as a beam does."""
    material = {"poisson_ratio": 0, "youngs_modulus": YOUNGS_MODULUS}
    deck = rectangle("deck", (0, 0, LEVEL), (SPAN, 0, 0), (0, WIDTH, 0), THICKNESS, material=material)
    supports = [
        {"box": [[0, 0, LEVEL], [0, WIDTH, LEVEL]], "fix": ["ux", "uy", "uz"]},
        {"box": [[SPAN, 0, LEVEL], [SPAN, WIDTH, LEVEL]], "fix": ["uz"]},
    ]
    model = {"kind": "plates", "plate": [deck, *more_plates]}
    return Study({"model": model, "mesh": {"size": 100}, "support": supports, **tables}, plugins=plugins)


def surface_of(study):
    entry = run(study)["deflections"]
    return np.array(entry["points"]), np.array(entry["ordinates"]), entry["static"]


def beam_sag(station, load_xs):
    """At a station of a simply supported beam, under 1 N at each x."""
    from_start = np.minimum(station, load_xs)
    from_end = SPAN - np.maximum(station, load_xs)
    bending_stiffness = YOUNGS_MODULUS * WIDTH * THICKNESS**3 / 12
    return from_start * from_end * (SPAN**2 - from_start**2 - from_end**2) / (6 * bending_stiffness * SPAN)


@pytest.mark.parametrize("form", ["sparse", "dense"])
def test_the_surface_of_a_deflection_is_that_of_beam_theory(plugins, form):
    places = [[x, WIDTH / 2, LEVEL] for x in STATIONS]
    points, ordinates, _ = surface_of(strip(plugins, deflections={"at": places, "form": form}))
    assert ordinates.shape == (len(STATIONS), len(points))
    np.testing.assert_allclose([points.min(axis=0), points.max(axis=0)], [[0, 0, LEVEL], [SPAN, WIDTH, LEVEL]])
    for station, row in zip(STATIONS, ordinates, strict=True):
        expected_uz = -beam_sag(station, points[:, 0])
        np.testing.assert_allclose(row, expected_uz, atol=2e-3 * abs(expected_uz).max())


def test_an_ordinate_is_the_deflection_under_a_static_point_load(plugins):
    """A web under one edge makes the strip twist, and is no part of the roadway."""
    web = rectangle("web", (0, WIDTH, LEVEL - 100), (SPAN, 0, 0), (0, 0, 100))
    load = {"case": "wheel", "box": [LOADED_POINT, LOADED_POINT], "force": [0, 0, -700]}
    places = [[2000, 0, LEVEL], [1000, WIDTH, LEVEL - 100]]
    points, ordinates, static = surface_of(strip(plugins, web, load=[load], deflections={"at": places}))
    np.testing.assert_allclose(points[:, 2], LEVEL)
    (loaded,) = np.flatnonzero(np.isclose(points, LOADED_POINT).all(axis=1))
    assert max(static["wheel"]) < 0
    assert 700 * ordinates[:, loaded] == pytest.approx(static["wheel"], rel=1e-7)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ("flat", "six for each node"),
        ("narrow", "six for each node"),
        ("empty", "one or more"),
        ("not finite", "finite"),
    ],
)
def test_functionals_that_do_not_fit_the_mesh_are_refused(plugins, form, message):
    with pytest.raises(InputError, match=message):
        run(strip(plugins, deflections={"at": [LOADED_POINT], "form": form}))


def test_a_stage_without_a_mesh_is_refused(plugins):
    study = strip(plugins, without_mesh={"at": []})
    with pytest.raises(InputError, match="needs a mesh"):
        run(study)


def test_the_plug_in_imports_only_public_names():
    imports = [node for node in ast.walk(ast.parse(PLUGIN)) if isinstance(node, ast.ImportFrom)]
    ours = [node for node in imports if node.module.startswith("boxgirder")]
    assert len(ours) == 3
    for node in ours:
        assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)


def test_importing_the_package_loads_no_geometry_and_no_solver():
    script = "import sys, boxgirder.postproc.traffic; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "boxgirder.postproc.traffic" in loaded
    assert not {"boxgirder.geometry", "boxgirder.solvers", "scipy", "shapely", "matplotlib"} & set(loaded)
