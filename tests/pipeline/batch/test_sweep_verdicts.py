"""A sweep's verdict never stands without what its runs did not check."""

import json
from pathlib import Path

import pytest
from studies import command

from boxgirder.pipeline import Study, open_sweep, sweep

# A check that is met from a size of 2 on. At a size of 2 or less it leaves something out.
PLUGIN = """
from boxgirder.core import Check, NotChecked, Table
from boxgirder.pipeline import Findings, Plan

class Rules(Table):
    size: int = 1

class Weld:
    table, after, needs_model = Rules, (), False
    def plan(self, table, setup):
        return Plan(table)
    def run(self, table, analysis):
        left_out = {1: [NotChecked("stop", "too small")], 2: [NotChecked("<root>", "no throat")]}.get(table.size, [])
        return Findings(checks=(Check("toe", "", 1.5 / table.size, ()),), not_checked=tuple(left_out))

PLUGINS = {"checks": {"toe": Weld}}
"""


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("toe.py").write_text(PLUGIN)
    Path("s.toml").write_text("[toe]")


@pytest.mark.parametrize(
    ("name", "values", "verdict"),
    [
        ("sweep", "2,3", "The checks that were made are met. 1 item is not checked."),
        ("size", "1,2", "The least toe.size that meets the checks that were made is 2. 1 item is not checked."),
    ],
)
def test_every_output_lists_what_was_not_checked(name, values, verdict, capsys):
    words = [name, "s.toml", "--plugin", "toe.py", "--vary", f"toe.size={values}", "--out", "out"]
    assert f"{verdict}\nNot checked: <root>.\n" in command(capsys, *words)[1]
    status, printed, _ = command(capsys, *words, "--verbose")
    assert (status, f"{verdict}\n  not checked: <root>. no throat\n" in printed) == (0, True), printed
    assert printed.count("met, not all checked") == 1
    stored = open_sweep("out")
    for page in (Path("out/sweep.html").read_text(encoding="utf-8"), stored._repr_html_()):
        assert "&lt;root&gt;" in page.partition(verdict)[2].partition("</table>")[0]
        assert "every check" not in page.lower()
    assert json.loads(Path("out/sweep.json").read_text())["not_checked"] == [{"name": "<root>", "reason": "no throat"}]
    assert stored["not_checked"][stored["toe.size"].index(2)] == "<root>"


def test_every_check_is_met_only_where_nothing_is_left_out():
    assert sweep(Study.load("s.toml", plugins=["toe.py"]), {"toe.size": [3]}).verdict().endswith("was run is met.")
    stored = open_sweep(Path(__file__).parents[2] / "released" / "format-1" / "sweep")
    assert [item.name for item in stored.not_checked] == ["unknown"]
