"""Imports run one way, and the public names stay."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "core": set(),
    "geometry": {"core"},
    "solvers": {"core", "geometry"},
    "postproc": {"core", "geometry", "solvers", "pipeline"},
    "models": {"core", "geometry"},
    "pipeline": {"core", "geometry", "solvers", "postproc", "models"},
}
PUBLIC = {
    "core": "AnalysisError BoxgirderError Check Force InputError Length NotChecked Size Step Stress Table",
    "geometry": "Material Mesh Model Outline Place Plate Refinement Structure Support",
    "solvers": "Factorised Response Solver System",
    "postproc.fatigue": "Cycles SNCurve damage_check detail_curve dynamic_factor lambda_check rainflow "
    "simulate_lambda unlimited_life_check",
    "postproc.uls": "Flanges deflection_check reduced_stress_check shear_buckling_check strut_check",
    "pipeline": "Analysis Columns Findings Outputs Plan Plot ProbeResult Result ScfResult Setup Stage Study Sweep "
    "SweepOutputs bundled_studies converge doctor export init mesh open_results open_sweep run schema size sweep "
    "validate verify view",
}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    for file in files:
        package = file.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = (*package[: len(package) + 1 - node.level], *(node.module or "").split("."))
                assert target[0] in MAY_IMPORT[folder] | {folder}, f"{file} imports {target[0]}"
            elif isinstance(node, ast.Import | ast.ImportFrom):
                assert "boxgirder" not in ast.unparse(node), f"{file} must import relatively"


@pytest.mark.parametrize("package", PUBLIC)
def test_public_names(package):
    module = import_module(f"boxgirder.{package}")
    assert sorted(module.__all__) == sorted(PUBLIC[package].split())
    assert all(hasattr(module, name) for name in module.__all__)


def test_heavy_libraries_load_late():
    script = "import sys, boxgirder.pipeline.cli.main, boxgirder.postproc.fatigue; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "boxgirder.pipeline.cli.main" in loaded
    first = subprocess.run(
        [sys.executable, "-c", script.replace(", boxgirder.postproc.fatigue", "")],
        capture_output=True,
        text=True,
        check=True,
    )
    assert not {"numpy", "pydantic"} & set(first.stdout.split())
    assert not {"gmsh", "openseespy", "matplotlib", "pint", "meshio", "pypardiso", "pyvista"} & set(loaded)
