"""The example scripts run, print what their tutorials show, and are the source of those tutorials."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = runpy.run_path(str(ROOT / ".ci" / "example_pages.py"))
SCRIPTS = sorted(script.relative_to(ROOT).as_posix() for script in (ROOT / "examples").glob("*.py"))
DECIMAL = r"\d+\.\d+"


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_tutorial_is_that_of_its_script(script):
    page = ROOT / PAGES["PAGE_BY_SCRIPT"][script]
    assert page.read_text(encoding="utf-8") == PAGES["page_of"](script), "run python .ci/example_pages.py"


@pytest.mark.long
@pytest.mark.parametrize("script", SCRIPTS)
def test_a_script_prints_what_its_tutorial_shows(script, tmp_path):
    process = subprocess.run([sys.executable, ROOT / script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert process.returncode == 0, process.stderr
    shown = "".join(re.findall(r"(?s)```text\n(.*?)```", PAGES["page_of"](script)))
    assert re.sub(DECIMAL, "#", process.stdout) == re.sub(DECIMAL, "#", shown) != ""
    printed_numbers = [float(number) for number in re.findall(DECIMAL, process.stdout)]
    assert printed_numbers == pytest.approx([float(number) for number in re.findall(DECIMAL, shown)], rel=5e-3)
