"""Every model, stiffener, cut-out, place and rule has a drawing in the manual, and the keys on it are real."""

import os
import re
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

from boxgirder.geometry.sections.cutouts import Cutout
from boxgirder.pipeline import Study, run, schema
from boxgirder.pipeline.study.library import bundled_texts
from boxgirder.postproc.probes.rules import RULES
from boxgirder.postproc.traffic.library import Loads

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
DRAWINGS = DOCS / "drawings"
SCRIPTED = sorted(file.stem for file in DRAWINGS.glob("*.svg") if "docs/draw" in file.read_text(encoding="utf-8"))


def texts_on(name, style, folder=DRAWINGS):
    """The texts of one style on a drawing: "key", "name" or "words"."""
    groups = ElementTree.parse(folder / f"{name}.svg").iterfind(".//{*}g")
    return [group.findtext("{*}text") for group in groups if group.get("id", "").startswith(f"{style}-")]


@cache
def study_schema():
    """The schema of a study. The key "loads" stands for a file of vehicles."""
    whole = schema()
    loads = Loads.model_json_schema(ref_template="#/$defs/loads {model}")
    definitions = whole["$defs"] | {f"loads {name}": table for name, table in loads["$defs"].items()}
    return whole | {"$defs": definitions, "properties": whole["properties"] | {"loads": loads}}


def forms_of(node):
    """Each form that a value may take, with references followed. A list also stands for its entries."""
    if not isinstance(node, dict):
        return []
    if "$ref" in node:
        return forms_of(study_schema()["$defs"][node["$ref"].rpartition("/")[2]])
    inner = [*node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ()), node.get("items")]
    return [node, *(form for part in inner for form in forms_of(part))]


def tables_under(node, seen):
    """All tables that lie in a value, at any depth."""
    for form in forms_of(node):
        if id(form) not in seen:
            seen[id(form)] = form
            for inner in (*form.get("properties", {}).values(), form.get("additionalProperties")):
                tables_under(inner, seen)
    return list(seen.values())


def is_real_key(text, top_level_keys):
    """Whether a text such as `holes.radius` or `kind = "cope"` is a key, or a value, in one of the study's tables."""
    path, _, value = text.partition(" = ")
    root = {"properties": {key: study_schema()["properties"][key] for key in top_level_keys}}
    forms = tables_under(root, {})
    if any(path in form.get("enum", ()) for form in forms):
        return True
    for step, part in enumerate(path.split(".")):
        if part.isdigit():
            forms = [form for form in forms if form.get("type") == "array"]
            forms += [entry for form in forms for entry in forms_of(form.get("items"))]
            continue
        # Only a table that has been named may take keys of the user's own choice, such as the names of points.
        values = [form.get("properties", {}).get(part, step and form.get("additionalProperties")) for form in forms]
        forms = [form for inner in values for form in forms_of(inner)]
    if value.startswith('"'):
        word = value.strip('"')
        typed = [form for form in forms if form.get("type") == "string" or "const" in form or "enum" in form]
        choices = [form.get("enum", [form.get("const", word)]) for form in typed]
        # The schema names the words of a key that also takes numbers only in a title.
        return any(word in choice for choice in choices) or any(value in form.get("title", "") for form in forms)
    return bool(forms)


def test_the_check_of_keys_finds_slips():
    for text in ("troughs.top_width", "depth.1", 'kind = "cope"', "points.A"):
        assert is_real_key(text, ["model"]), text
    for text in ("troughs.top_widht", "flats.top_width", "bays.1", 'kind = "coped"', "throat"):
        assert not is_real_key(text, ["model"]), text


@pytest.mark.parametrize("name", SCRIPTED)
def test_the_keys_on_a_drawing_are_real(name):
    tables = [entry.text for entry in ElementTree.parse(DRAWINGS / f"{name}.svg").iterfind(".//{*}li")]
    assert tables
    assert [key for key in texts_on(name, "key") if not is_real_key(key, tables)] == []


def test_every_drawing_is_shown_on_a_page():
    pages = "".join(page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))
    shown = set(re.findall(r"!\[[^\]]+\]\([./]*drawings/([\w-]+)\.svg\)", pages))
    assert set(SCRIPTED) - shown == set()


def test_every_kind_of_model_has_a_drawing_with_keys():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for kind in project["entry-points"]["boxgirder.models"]:
        assert texts_on(f"model-{kind.replace('_', '-')}", "key"), kind


def test_every_kind_of_stiffener_and_cutout_and_every_rule_is_drawn():
    model_tables = tables_under(study_schema()["properties"]["model"], {})
    rows = [table["properties"] for table in model_tables if {"kind", "first"} <= set(table.get("properties", ()))]
    kinds_by_drawing = {
        "stiffeners": [row["kind"]["const"] for row in rows],
        "cutouts": Cutout.model_json_schema()["properties"]["kind"]["enum"],
    }
    for name, kinds in kinds_by_drawing.items():
        assert len(kinds) >= 3
        assert {f'kind = "{kind}"' for kind in kinds} <= set(texts_on(name, "key"))
    assert {f'rule = "{rule}"' for rule in RULES} <= set(texts_on("hot-spot-rules", "key"))


@pytest.mark.parametrize(
    ("study", "drawing"),
    [
        ("messina-cutout", "deck-places"),
        ("hanger-anchorage", "anchorage-places"),
        ("messina-tower-tee", "model-stiffened-panel"),
    ],
)
def test_every_place_is_drawn(study, drawing):
    places = Study.load(study).model.build().places
    assert places
    assert {name.replace("back", "front") for name in places} <= set(texts_on(drawing, "name"))


def test_the_gallery_has_every_bundled_study_with_a_picture_and_a_command():
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    names = sorted(bundled_texts())
    assert sorted(re.findall(r"\(drawings/gallery/([\w-]+)\.png\)", page)) == names
    assert sorted(re.findall(r"(?m)^boxgirder \w+ ([\w-]+)$", page)) == names


def test_the_stress_fields_of_a_web_have_the_axes_and_signs_that_are_drawn(tmp_path):
    """The drawings give a web the top face +y and its y axis downwards. So a downward tip load is a positive xy."""
    web = {"name": "web", "corners": [[0, 0, 0], [800, 0, 0], [800, 0, 200], [0, 0, 200]], "thickness": 10}
    tip = [[800, 0, 0], [800, 0, 200]]
    loads = [{"case": "down", "box": tip, "force": [0, 0, -2000]}, {"case": "side", "box": tip, "force": [0, -10, 0]}]
    support = {"box": [[0, 0, 0], [0, 0, 200]], "fix": "all"}
    tables = {"model": {"kind": "plates", "plate": [web]}, "mesh": {"size": 50}, "support": [support], "load": loads}
    run(Study(tables), tmp_path, report=False)
    fields = {name: np.concatenate(blocks) for name, blocks in meshio.read(tmp_path / "model.vtu").cell_data.items()}
    assert fields["stress.down.mid.xy"].mean() == pytest.approx(2000 / (200 * 10), rel=0.02)
    # The mean moment is 10 N × 400 mm, and it stretches the face at +y.
    assert fields["stress.side.top.xx"].mean() == pytest.approx(10 * 400 / (200 * 10**2 / 6), rel=0.02)


@pytest.mark.long
def test_the_scripts_run_and_give_the_texts_that_the_manual_shows(tmp_path):
    command = [sys.executable, str(DOCS / "draw"), "--out", str(tmp_path)]
    finished = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
    assert finished.returncode == 0, finished.stderr
    folder = tmp_path / "drawings"
    assert sorted(file.stem for file in folder.glob("*.svg")) == SCRIPTED
    for name in SCRIPTED:
        for style in ("key", "name", "words"):
            assert texts_on(name, style, folder) == texts_on(name, style), "run make drawings"
    assert (tmp_path / "gallery.md").read_bytes() == (DOCS / "gallery.md").read_bytes(), "run make drawings"
    assert len(list(folder.glob("gallery/*.png"))) == len(bundled_texts())
