"""The names that a release has promised are still there."""

from importlib import import_module

import pytest

RELEASED = {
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


@pytest.mark.parametrize("package", RELEASED)
def test_public_names(package):
    module = import_module(f"boxgirder.{package}")
    assert set(RELEASED[package].split()) <= set(module.__all__)
    assert all(hasattr(module, name) for name in module.__all__)
