"""From a result to the report's page."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from ...core import Check, NotChecked
from ...core.check import verdict_in_words
from ...core.progress import Progress
from ...postproc.stage.blocks import Chapter, Picture, Working, shown
from ..study.study import Study
from .inputs import input_rows

# So many checks stand at the head of the page; all that fail do.
GOVERNING = 10


@dataclass(frozen=True)
class Page:
    data: Mapping[str, Any]  # with `title`, `version`, `input_hash` and `versions`, as in results.json
    checks: Sequence[Check]
    warnings: Sequence[str]
    study: Study
    chapters: Sequence[Chapter]
    verdict: str = ""  # in place of that of the checks
    scene: Mapping[str, Any] | None = None
    input_first: bool = True
    not_checked: Sequence[NotChecked] = ()


def write_page(path: Path, page: Page, progress: Progress) -> list[str]:
    """Returns a new warning for each picture that could not be drawn: no picture is worth the results."""
    chapters = page.chapters
    pictures = [block for chapter in chapters for block in chapter.blocks if isinstance(block, Picture)]
    images, faults = {}, []
    for index, picture in enumerate(pictures):
        progress("Drawing the report", index / len(pictures))
        try:
            image = picture.png()
        except Exception as error:
            faults.append(f"a picture could not be drawn ({type(error).__name__}: {error}): {picture.caption}")
            continue
        images[picture] = base64.b64encode(image).decode()
        if picture.file:
            path.with_name(f"{picture.file}.png").write_bytes(image)
    faults = [fault for fault in dict.fromkeys(faults) if fault not in page.warnings]

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"shown": shown, "kind": lambda block: type(block).__name__}
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    script = Path(__file__).with_name("view.js").read_text(encoding="utf-8")
    ranked = sorted(page.checks, key=lambda check: -check.utilisation)
    numbers = {check.name: number for number, check in enumerate(page.checks, 1)}
    more = {
        "verdict": page.verdict or verdict_in_words(page.checks, page.not_checked),
        "warnings": [*page.warnings, *faults],
        "assumptions": page.study.assumptions,
        "chapters": chapters,
        "images": images,
        "inputs": input_rows(page.study),
        "origin": page.data,
        "governing": ranked[: max(GOVERNING, sum(not check.passed for check in ranked))],
        "number": lambda check: numbers[check.name],
        # The browser runs no script but this one.
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    placed = {id(block.check) for chapter in chapters for block in chapter.blocks if isinstance(block, Working)}
    more["other_checks"] = [check for check in page.checks if id(check) not in placed]
    path.write_text(template.render(vars(page) | more), encoding="utf-8", newline="\n")
    return faults
