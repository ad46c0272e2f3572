"""Imports run one way and in no circle, private names stay at home, and the engine knows no subject."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "core": set(),
    "geometry": {"core"},
    "solvers": {"core", "geometry"},
    "postproc": {"core", "geometry", "solvers"},
    "models": {"core", "geometry"},
    "pipeline": {"core", "geometry", "solvers", "postproc"},
}
SOURCES = {
    file.relative_to(ROOT).with_suffix("").parts: ast.parse(file.read_text(encoding="utf-8"))
    for folder in MAY_IMPORT
    for file in (ROOT / folder).rglob("*.py")
}
# Underscored names that belong to Python or to a library.
OTHERS_NAMES = {"_asdict", "_replace", "_fields", "_exit", "_getframe", "_call_pardiso"}
# `converge` is a command about probes. It drives the subject that judges their convergence.
# A result gives stress fields and influence surfaces as typed objects. One module fetches them from their subjects.
SUBJECTS_OF_COMMANDS = {
    ("pipeline", "batch", "converge"): {"convergence"},
    ("pipeline", "results", "arrays"): {"stress", "traffic"},
}


def imports_of(module, sources):
    """Each module of ours that it imports, wherever in the file, with the name that it takes from there."""
    package = module[:-1]
    for node in ast.walk(sources[module]):
        if isinstance(node, ast.ImportFrom) and node.level:
            target = (*package[: len(package) + 1 - node.level], *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                if (*target, alias.name) in sources:
                    yield (*target, alias.name), ""
                else:
                    yield (target if target in sources else (*target, "__init__")), alias.name


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def private_imports(sources):
    return [
        (module, target, name)
        for module in sources
        for target, name in imports_of(module, sources)
        if target[:-1] != module[:-1] and any(map(is_private, (*target, name)))
    ]


def private_attributes(sources):
    """Those that are used in a folder in which no class has them."""
    defined = defaultdict(set)
    used = []
    for module, tree in sources.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                for member in node.body:
                    names = [member, *ast.iter_child_nodes(member)]
                    defined[module[:-1]] |= {getattr(name, "name", None) or getattr(name, "id", None) for name in names}
            elif (
                isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and ast.unparse(node.value) == "self"
            ):
                defined[module[:-1]].add(node.attr)
            elif isinstance(node, ast.Attribute):
                used.append((module, node.attr))
            elif isinstance(node, ast.keyword) and node.arg:
                used.append((module, node.arg))
    return [
        (module, name) for module, name in used if is_private(name) and name not in defined[module[:-1]] | OTHERS_NAMES
    ]


def subjects_in_the_engine(sources):
    allowed = {"stage", "drawing"}
    return [
        (module, target)
        for module in sources
        for target, _ in imports_of(module, sources)
        if module[0] == "pipeline"
        and target[0] == "postproc"
        and target[1] not in allowed | SUBJECTS_OF_COMMANDS.get(module, set())
    ]


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    modules = [module for module in SOURCES if module[0] == folder]
    assert modules
    for module in modules:
        assert {target[0] for target, _ in imports_of(module, SOURCES)} <= MAY_IMPORT[folder] | {folder}, module
        absolute = [node for node in ast.walk(SOURCES[module]) if isinstance(node, ast.Import | ast.ImportFrom)]
        assert not [node for node in absolute if "boxgirder" in ast.unparse(node)], f"{module} must import relatively"


def test_no_private_name_leaves_its_folder():
    assert private_imports(SOURCES) == []
    assert private_attributes(SOURCES) == []


def test_the_engine_imports_no_subject():
    assert subjects_in_the_engine(SOURCES) == []


@pytest.mark.parametrize(
    ("module", "code", "rule"),
    [
        ("postproc/scf/new", "from ...core.table import _printable", private_imports),
        ("postproc/scf/new", "def late():\n    from ..probes._hidden import name", private_imports),
        ("postproc/scf/new", "def read(study):\n    return study._read", private_attributes),
        ("pipeline/runner/new", "from ...postproc.fatigue.stage import Details", subjects_in_the_engine),
        ("pipeline/cli/new", "def late():\n    from ...postproc import probes", subjects_in_the_engine),
        ("pipeline/report/new", "from ...postproc.uls import strut_check", subjects_in_the_engine),
    ],
)
def test_each_rule_catches_a_breach(module, code, rule):
    path = tuple(module.split("/"))
    assert [breach[0] for breach in rule(SOURCES | {path: ast.parse(code)})] == [path]


def test_no_modules_import_each_other_in_a_circle():
    imported = {module: {target for target, _ in imports_of(module, SOURCES)} for module in SOURCES}
    assert set(TopologicalSorter(imported).static_order()) == set(SOURCES)


@pytest.mark.parametrize("folder", ["postproc", "pipeline"])
def test_no_subjects_import_each_other_in_a_circle(folder):
    imported = defaultdict(set)
    for module in SOURCES:
        if module[0] == folder and len(module) > 2:
            targets = {target[1] for target, _ in imports_of(module, SOURCES) if target[0] == folder}
            imported[module[1]] |= targets - {module[1]}
    assert len(list(TopologicalSorter(imported).static_order())) > 5


def test_the_design_codes_know_no_mesh():
    for module in SOURCES:
        if module[:2] == ("postproc", "codes"):
            for target, name in imports_of(module, SOURCES):
                assert target[0] == "core" or target[:2] == ("postproc", "codes") or name == "Material", module


def loaded_by(statement):
    script = f"import sys; {statement}; print(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def test_heavy_libraries_load_late():
    command_line = loaded_by("import boxgirder.pipeline.cli.main")
    assert "boxgirder.pipeline.cli.main" in command_line
    assert not {"numpy", "pydantic"} & command_line
    heavy = {"gmsh", "openseespy", "matplotlib", "pint", "meshio", "pypardiso", "pyvista"}
    assert not heavy & loaded_by("import boxgirder.postproc.fatigue")
