"""The report's page: page.html, filled with the verdict, the study's input and the stages' chapters."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ...core import Check, NotChecked
from ...core.check import verdict_in_words
from ...core.progress import Progress
from ...postproc.stage.blocks import Chapter, Picture, Working, shown
from ..study.study import Study
from .inputs import input_values_by_table

# So many checks stand at the head of the page. If more than this are not met, all of those stand there.
_GOVERNING_COUNT = 10


@dataclass(frozen=True, kw_only=True)
class Page:
    """All that a report shows.

    Attributes:
        title: The heading.
        version: The release of boxgirder.
        input_hash: The SHA-256 of the input.
        versions: The release of Python and of each library, by its name.
        solver: The solver's description. None leaves its line out.
        study: The page lists its input and its assumptions.
        chapters: In the order in which they are shown.
        checks: Every check that was made.
        not_checked: What the design codes ask for and was not done.
        warnings: For the head of the page.
        verdict: A text to show in place of the verdict of the checks.
        scene: The mesh and its fields as the script of the 3D view takes them. None leaves the view out.
        input_first: The input stands before the chapters, and not after them.
    """

    title: str
    version: str
    input_hash: str
    versions: Mapping[str, str]
    solver: str | None
    study: Study
    chapters: Sequence[Chapter]
    checks: Sequence[Check]
    not_checked: Sequence[NotChecked]
    warnings: Sequence[str]
    verdict: str = ""
    scene: Mapping[str, Any] | None = None
    input_first: bool = True


class _Drawings(NamedTuple):
    """Each picture that was drawn, as a PNG image in base 64, and a warning for each that could not be drawn."""

    images: dict[Picture, str]
    warnings: list[str]


def write_page(path: Path, page: Page, progress: Progress) -> list[str]:
    """Write the report as one HTML file. Pictures that have a file name are also saved beside it.

    Returns:
        A warning for each picture that could not be drawn, unless the page has that warning already. Such a picture
        is left out, so that the results are not lost with it.
    """
    drawings = _draw_pictures(page.chapters, path, progress)
    new_warnings = [warning for warning in dict.fromkeys(drawings.warnings) if warning not in page.warnings]
    script = _read_beside_this_file("view.js")
    text = _template().render(
        page=page,
        verdict=page.verdict or verdict_in_words(page.checks, page.not_checked),
        warnings=[*page.warnings, *new_warnings],
        images=drawings.images,
        input_values_by_table=input_values_by_table(page.study),
        governing_checks=_governing_checks(page.checks),
        checks_outside_chapters=_checks_outside_chapters(page),
        check_number_by_name={check.name: number for number, check in enumerate(page.checks, start=1)},
        script=script,
        # With this hash, the browser runs no other script.
        script_hash=_in_base64(hashlib.sha256(script.encode()).digest()),
    )
    path.write_text(text, encoding="utf-8", newline="\n")
    return new_warnings


def _draw_pictures(chapters: Sequence[Chapter], page_path: Path, progress: Progress) -> _Drawings:
    pictures = [block for chapter in chapters for block in chapter.blocks if isinstance(block, Picture)]
    images = {}
    warnings = []
    for index, picture in enumerate(pictures):
        progress("Drawing the report", index / len(pictures))
        try:
            png = picture.png()
        except Exception as error:
            warnings.append(f"a picture could not be drawn ({type(error).__name__}: {error}): {picture.caption}")
            continue
        images[picture] = _in_base64(png)
        if picture.file:
            page_path.with_name(f"{picture.file}.png").write_bytes(png)
    return _Drawings(images, warnings)


def _governing_checks(checks: Sequence[Check]) -> list[Check]:
    """Those for the head of the page, the largest utilisation first."""
    largest_first = sorted(checks, key=lambda check: -check.utilisation)
    not_met_count = sum(not check.passed for check in checks)
    return largest_first[: max(_GOVERNING_COUNT, not_met_count)]


def _checks_outside_chapters(page: Page) -> list[Check]:
    """Those whose working no chapter shows. Two checks can be equal, so they are told apart by identity."""
    blocks = [block for chapter in page.chapters for block in chapter.blocks]
    ids_in_chapters = {id(block.check) for block in blocks if isinstance(block, Working)}
    return [check for check in page.checks if id(check) not in ids_in_chapters]


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = shown
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.from_string(_read_beside_this_file("page.html"))


def _read_beside_this_file(file_name: str) -> str:
    return Path(__file__).with_name(file_name).read_text(encoding="utf-8")


def _in_base64(contents: bytes) -> str:
    return base64.b64encode(contents).decode()
