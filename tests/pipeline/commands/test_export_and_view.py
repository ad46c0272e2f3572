import json
import os
import subprocess
import sys

import matplotlib.image
import meshio
import numpy as np
import pytest
from girders import box
from studies import cantilever, command, needs

from boxgirder.geometry.meshing.gmsh_session import gmsh_session
from boxgirder.pipeline import Study, export, run

NASTY = '"""\'); raise SystemExit(9) # *STEP é'
WEB_LOADS = [{"case": "webs", "line": [[0, y], [12000, y]], "per_length": [0, 0, -30 + y / 150]} for y in (-1500, 1500)]
STUDIES = {
    # Loaded along its webs: the deck plate's own sag between stiffeners needs a finer mesh in the other programs.
    "stiffened girder": lambda: Study.load(
        "box-girder",
        {"probe": [], "cut": [], "combination": [], "model.bays": 4, "mesh.size": 300, "load": WEB_LOADS},
    ),
    "couplings, a spring and heat": lambda: box(
        end=[
            {"name": "start", "fix": "all", "coupling": "distributing"},
            {"name": "end", "springs": {"uz": 2000}, "forces": {"V": {"Vz": 1e4, "Mx": 1e7}}},
        ],
        load=[{"case": "T", "plates": "top", "temperature": 10}],
    ),
    "an offset beam and odd names": lambda: cantilever(
        title=NASTY,
        beam=[
            {
                "name": "rib",
                "start": [0, 0, 0],
                "end": [1500, 0, 0],
                "section": {"width": 10, "depth": 50},
                "offset": [0, 0, -30],
            }
        ],
        **{"load.0.case": NASTY, "model.plate.0.name": NASTY},
    ),
}


@pytest.fixture(scope="module", params=STUDIES)
def exported(request, tmp_path_factory):
    """The folder, and our displacements (cases, nodes, 3)."""
    out, study = tmp_path_factory.mktemp("export"), STUDIES[request.param]()
    export(study, out)
    run(study, out / "ours", report=False)
    fields = meshio.read(out / "ours" / "model.vtu").point_data
    return out, np.array([values for name, values in fields.items() if name.startswith("displacement.")])


def assert_agrees(theirs, ours, share):
    """In the whole field of displacements, and in its largest value."""
    assert (np.linalg.norm(theirs - ours, axis=(1, 2)) < share * np.linalg.norm(ours, axis=(1, 2))).all()
    assert np.linalg.norm(theirs, axis=2).max(axis=1) == pytest.approx(
        np.linalg.norm(ours, axis=2).max(axis=1), rel=share
    )


@pytest.mark.usefixtures("opensees")
def test_the_opensees_script_runs_alone(exported):
    out, ours = exported
    script = "import runpy, sys; sys.modules['boxgirder'] = None; runpy.run_path('model.py', run_name='__main__')"
    subprocess.run([sys.executable, "-c", script], cwd=out, check=True, capture_output=True)
    assert_agrees(np.array(list(json.loads((out / "displacements.json").read_text()).values()))[..., :3], ours, 0.03)


@needs("ccx", "calculix-ccx")
def test_calculix_runs_the_deck(exported):
    out, ours = exported
    log = subprocess.run(["ccx", "model"], cwd=out, check=True, capture_output=True, text=True).stdout
    assert "*ERROR" not in log
    blocks = (out / "model.dat").read_text().split("displacements")[1:]
    assert_agrees(np.array([np.loadtxt(block.splitlines()[1:])[: ours.shape[1], 1:] for block in blocks]), ours, 0.03)


def test_the_step_file_holds_the_plates_in_millimetres(exported):
    out, _ = exported
    with gmsh_session() as gmsh:
        gmsh.model.occ.importShapes(str(out / "model.step"))
        area = sum(gmsh.model.occ.getMass(*face) for face in gmsh.model.occ.getEntities(2))
    assert area == pytest.approx(json.loads((out / "ours" / "results.json").read_text())["mesh"]["area"], rel=1e-4)


def test_mesh_export_and_view_from_the_command_line(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command(capsys, "mesh", "cross-girder", "--set", "end=[]")[0] == 0
    assert json.loads((tmp_path / "cross-girder-mesh" / "results.json").read_text())["solver"] == "none"
    assert command(capsys, "export", "plates", "--format", "step", "--out", "cross-girder-mesh")[0] == 0
    assert {"model.step", "model.vtu", "report.html"} <= set(os.listdir("cross-girder-mesh"))  # noqa: PTH208
    assert command(capsys, "export", "plates", "--format", "stp")[0] == 2

    assert command(capsys, "view", "cross-girder-mesh", "--list")[1].split() == ["plate", "thickness"]
    assert "did you mean 'thickness'" in command(capsys, "view", "cross-girder-mesh", "--field", "thick")[2]
    assert command(capsys, "view", "nowhere")[0] == 2
    status, _, error = command(capsys, "view", "cross-girder-mesh", "--screenshot", "view.png")
    if status and "OpenGL" in error and not os.environ.get("CI"):
        pytest.skip("needs OpenGL")
    pixels = matplotlib.image.imread("view.png")[..., :3]
    assert (np.ptp(pixels, axis=2) > 0.2).mean() > 0.03
