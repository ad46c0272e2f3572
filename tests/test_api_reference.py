"""The API reference lists exactly the public names, and hides no member that a release has promised."""

import ast
import json
import re
import tomllib
from importlib import import_module
from pathlib import Path

import promised
import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("core", "geometry", "solvers", "postproc", "models", "pipeline")
PROMISED_MEMBERS = tomllib.loads((ROOT / ".ci/api_members.toml").read_text(encoding="utf-8"))
RELEASED = json.loads(Path(__file__).with_name("promised-72b16c1.json").read_text(encoding="utf-8"))["names"]


@pytest.fixture(scope="module")
def packages():
    """Each package that has public names, by its name within boxgirder."""
    by_name = {}
    for file in (file for folder in FOLDERS for file in (ROOT / folder).rglob("__init__.py")):
        names = {node.id for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Name)}
        if "__all__" in names:
            name = ".".join(file.parent.relative_to(ROOT).parts)
            by_name[name] = import_module(f"boxgirder.{name}")
    return {name: package for name, package in by_name.items() if package.__all__}


def test_the_pages_list_exactly_the_public_names(packages):
    listed = {
        page.stem.removeprefix("api-").replace("-", "."): re.findall(r"(?m)^\| `(\w+)` \|", page.read_text("utf-8"))
        for page in (ROOT / "docs/reference").glob("api-*.md")
    }
    assert "run" in listed["pipeline"]
    assert listed == {name: package.__all__ for name, package in packages.items()}, "run make docs"


@pytest.mark.parametrize("class_name", PROMISED_MEMBERS)
def test_the_members_that_are_shown_exist_and_include_those_of_the_release(class_name, packages):
    (public_class,) = {getattr(package, class_name) for package in packages.values() if class_name in package.__all__}
    shown = set(PROMISED_MEMBERS[class_name]) - {"__init__"}
    released = {name.rpartition(".")[2] for name in RELEASED if name.split(".")[-2] == class_name}
    assert released <= shown <= set(promised.members(public_class))
