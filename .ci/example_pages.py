"""Write the Python tutorials of the manual from the scripts in examples/, so that their code exists only once.

A script is divided into cells by lines that start with "# %%". A cell that is marked "[markdown]" holds prose in its
comments, and any other cell holds code.
"""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE_BY_SCRIPT = {
    "examples/local_model.py": "docs/tutorials/python-local-model.md",
    "examples/scf_study.py": "docs/tutorials/python-scf-study.md",
    "examples/convergence_run.py": "docs/tutorials/python-convergence.md",
}
HOW_TO_RUN = """The code on this page is the script `{script}` of the repository. Run that script, or copy the blocks
of code into one file in their order. The printed output follows each block. Its last digits may differ.

"""


def page_of(script: str) -> str:
    """The Markdown of one script, which is given by its path in the repository."""
    _, *marks_and_cells = re.split(r"(?m)^# %%(.*)\n", (ROOT / script).read_text(encoding="utf-8"))
    blocks = []
    for mark, cell in zip(marks_and_cells[::2], marks_and_cells[1::2], strict=True):
        if "[markdown]" in mark:
            blocks.append(re.sub(r"(?m)^# ?", "", cell).strip())
        else:
            blocks.append(f"```python\n{cell.strip()}\n```")
    blocks.append(f"<!-- `python .ci/example_pages.py` writes this page from {script}. Do not edit it. -->")
    introduction, heading_mark, steps = "\n\n".join(blocks).partition("## ")
    return introduction + HOW_TO_RUN.format(script=script) + heading_mark + steps + "\n"


if __name__ == "__main__":
    for script_path, page_path in PAGE_BY_SCRIPT.items():
        (ROOT / page_path).write_text(page_of(script_path), encoding="utf-8")
