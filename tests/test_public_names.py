"""All that a release has promised is still there, and each name that has been added since is in the manual."""

import json
import re
from importlib import import_module
from pathlib import Path

import promised
import pytest

ROOT = Path(__file__).parents[1]
RELEASED = json.loads(Path(__file__).with_name("promised-72b16c1.json").read_text(encoding="utf-8"))
ADDED = {
    "core": "CodeSource Name NamedOnce Names NotChecked SizeOrZero suggest within",
    "geometry": "CrossSection Diaphragm Girder",
    "geometry.importers": "CellBlock Importer MeshFile",
    "models": "AnchorPlate AngleRow BackStays BeamSection Bearing BoxGirder BridgeDeck CableStayedBridge "
    "CheekPlates ContinuousGirder CrossBox CrossGirder CrossGirderAt CrossGirderDiaphragm CrossLine "
    "CrossSection Cutout DeckDiaphragm DeckFlats DeckTroughs Diaphragm DiaphragmType DiaphragmZone Fan "
    "FlatPlate FlatRow GirderAt GirderLine GirderStretch HangerAnchorage Hangers Hole ImportedMesh Joint "
    "LegOutline LegPlate LegTees MainCable Material MeshGroup OrthotropicDeck PanelEdges PanelTees "
    "PanelWalls PlateArc PlateHole Plates Pylon Ring Schedule SectionPlate ShellStretch SideBrackets "
    "Springs Stays Stiffened StiffenedPanel Stiffeners SuspensionBridge TeeRow Tower TowerLeg "
    "TransverseTee TroughRow Zone",
    "pipeline": "MissingResultError ResultMesh",
    "solvers": "CellProperties Element Loading",
    "postproc.codes": "Clauses DesignCode FatigueCurve Joint",
    "postproc.probes": "Gauge Measurement MemberTarget Probe Reading Target",
    "postproc.stage": "AddedCases Analysis Chapter CheckedPlace FieldStyle Findings Grid Output Picture Plan Setup "
    "Stage Summary Text Working",
    "postproc.statics": "SolvedCuts",
    "postproc.stress": "CaseStresses FaceStresses stress_at",
    "postproc.traffic": "Crossing InfluenceSurface Lorry ProbeInfluence influence_surface",
    "postproc.uls": "Basis YieldStrength basis_of design_cases",
}
# Only the runner makes this. It has always needed arguments that no release has offered.
MADE_BY_THE_RUNNER = {"pipeline.Analysis"}


def test_every_released_name_takes_its_arguments_as_before():
    today = promised.names()
    assert len(RELEASED["names"]) > 200
    assert set(RELEASED["names"]) <= set(today)
    for name, before in RELEASED["names"].items():
        if name in MADE_BY_THE_RUNNER:
            continue
        positional = [argument for argument in before if not argument.startswith("*")]
        assert today[name][: len(positional)] == positional, name
        assert set(before) <= set(today[name]), name
        assert all(argument.endswith("=") for argument in set(today[name]) - set(before)), name


def test_every_released_flag_and_study_key_is_still_there():
    assert set(RELEASED["flags"]) - set(promised.flags()) == set()
    assert set(RELEASED["study keys"]) - set(promised.study_keys()) == set()


@pytest.mark.parametrize("package", sorted({*promised.PACKAGES, *ADDED}))
def test_a_package_promises_no_more_than_the_manual_offers(package):
    module = import_module(f"boxgirder.{package}")
    released = {name.rpartition(".")[2] for name in RELEASED["names"] if name.rpartition(".")[0] == package}
    added = set(ADDED.get(package, "").split())
    assert set(module.__all__) == released | added
    assert all(hasattr(module, name) for name in module.__all__)
    # The API reference is made from `__all__`, so it has every name. Another page must say how the name is used.
    pages = [page for page in (ROOT / "docs").rglob("*.md") if not page.name.startswith("api")]
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert [name for name in added if not re.search(rf"`(\w+\.)*{name}\b", manual)] == []
