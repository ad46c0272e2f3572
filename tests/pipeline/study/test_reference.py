"""The reference page names each table as a study file does, and the schema describes every key."""

import re

import pytest

from boxgirder.pipeline import schema
from boxgirder.pipeline.study.reference import reference


@pytest.fixture(scope="module")
def study_schema():
    return schema()


@pytest.fixture(scope="module")
def page(study_schema):
    return reference(study_schema)


def headings_of(page):
    return re.findall(r"(?m)^##+ (.*)$", page)


def test_every_table_has_one_section_that_is_named_by_its_path(study_schema, page):
    top_level, *headings = headings_of(page)
    assert top_level == "Top-level keys"
    assert len(headings) == len(study_schema["$defs"])
    assert [heading for heading in headings if not heading.startswith("`[")] == []
    in_order = [
        "`[model]` of kind `box_girder`",
        "`[model.section]`",
        "`[[model.section.plate]]`",
        "`[model.groups.NAME]`",
        "`[model.diaphragm]` in `orthotropic_deck`",
        "`[mesh]`",
        "`[[support]]`",
        "`[[live_load]]` of kind `SW/0`",
    ]
    assert [heading for heading in headings if heading in in_order] == in_order


def test_every_anchor_is_distinct_and_the_same_on_github_and_in_mkdocs(page):
    plain_headings = [re.sub(r"[^\w -]", "", heading.lower()) for heading in headings_of(page)]
    on_github = [heading.replace(" ", "-") for heading in plain_headings]
    in_mkdocs = [re.sub(r"[- ]+", "-", heading.strip()) for heading in plain_headings]
    assert on_github == in_mkdocs
    assert len(set(on_github)) == len(on_github)
    assert set(re.findall(r"\]\(#([^)]*)\)", page)) <= set(on_github)


@pytest.mark.parametrize(
    "row",
    [
        "| `poisson_ratio` | number (≥ 0, < 0.5) | `0.3` |",
        "| `self_weight` | number; or true or false | optional |",
        "| `xx` | [MPa, MPa]; or one value for both |",
        "| `support` | list of [tables](#support) | optional |",
        "| `section` | [table](#beamsection) | required |",
    ],
)
def test_a_row_says_in_words_what_the_value_may_be(page, row):
    assert row in page


def is_sentence(text):
    """It starts with a capital, a symbol or a name in backticks, has several words, and ends in a full stop."""
    return re.fullmatch(r"[^a-z ]\S*( \S+){2,}\.", text) is not None


def test_every_key_is_described_in_a_sentence(study_schema):
    tables = {"study": study_schema, **study_schema["$defs"]}
    descriptions = {
        f"{name}.{key}": key_schema.get("description", "")
        for name, table in tables.items()
        for key, key_schema in table["properties"].items()
    }
    assert len(descriptions) > 1000
    assert [key for key, description in descriptions.items() if not is_sentence(description)] == []


def test_every_table_says_what_it_is(study_schema):
    assert [
        name for name, table in study_schema["$defs"].items() if not is_sentence(table.get("description", ""))
    ] == []
