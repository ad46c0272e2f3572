"""The report's page: page.html, filled with the verdict, the stages' chapters and the appendices."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import Any, NamedTuple

from ...core import Check, NotChecked
from ...core.check import verdict_in_words
from ...core.progress import Progress
from ...postproc.stage.blocks import DOTS_PER_INCH, Chapter, Picture
from ..study.study import Study
from .inputs import input_values_by_table
from .like_warnings import LikeWarnings, grouped
from .outline import FIRST_PAGE_CHECKS, Outline, reasons_fit_on_first_page
from .templates import VIEW_SCRIPTS, script, template

# A browser prints so many of its pixels on an inch.
_CSS_PIXELS_PER_INCH = 96
# The bytes of a PNG file that hold its width in pixels.
_PNG_WIDTH = slice(16, 20)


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
        chapters: Those of the stages. The page moves those that have checks to the front.
        checks: Every check that was made.
        not_checked: What the design codes ask for and was not done.
        warnings: For the head of the page.
        verdict: A text to show in place of the verdict of the checks.
        scene: The mesh and its fields as the script of the 3D view takes them. None leaves the view out.
        overview: The picture for the first page.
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
    overview: Picture | None = None


class _Image(NamedTuple):
    """A picture that has been drawn.

    Attributes:
        base64: Its PNG file.
        width: In a browser's pixels, such that it prints at the size at which it was drawn.
        plot_index: Its place among the `plots` of the results.
    """

    base64: str
    width: int
    plot_index: int


class _Drawings(NamedTuple):
    """Each picture that was drawn, and a warning for each that could not be drawn."""

    images: dict[Picture, _Image]
    warnings: list[str]


class _Appendix(NamedTuple):
    letter: str
    title: str


def write_page(path: Path, page: Page, progress: Progress) -> list[str]:
    """Write the report as one HTML file. Pictures that have a file name are also saved beside it.

    Returns:
        A warning for each picture that could not be drawn, unless the page has that warning already. Such a picture
        is left out, so that the results are not lost with it.
    """
    drawings = _draw_pictures(page, path, progress)
    new_warnings = [warning for warning in dict.fromkeys(drawings.warnings) if warning not in page.warnings]
    warnings = [*page.warnings, *new_warnings]
    warning_groups = grouped(warnings, [check.name for check in page.checks])
    outline = Outline(page.checks, page.chapters)
    view_script = script(*VIEW_SCRIPTS)
    text = template("page.html").render(
        page=page,
        outline=outline,
        verdict=page.verdict or verdict_in_words(page.checks, page.not_checked),
        first_page_checks=outline.ranked[:FIRST_PAGE_CHECKS],
        reasons_fit=reasons_fit_on_first_page(page.not_checked),
        warnings=warnings,
        warning_groups=warning_groups,
        images=drawings.images,
        appendices=_appendices(outline, warning_groups),
        input_values_by_table=input_values_by_table(page.study),
        script=view_script,
        # With this hash, the browser runs no other script.
        script_hash=_in_base64(hashlib.sha256(view_script.encode()).digest()),
    )
    path.write_text(text, encoding="utf-8", newline="\n")
    return new_warnings


def _draw_pictures(page: Page, page_path: Path, progress: Progress) -> _Drawings:
    pictures = [block for chapter in page.chapters for block in chapter.blocks if isinstance(block, Picture)]
    if page.overview and page.overview not in pictures:
        pictures.append(page.overview)
    images = {}
    warnings = []
    for index, picture in enumerate(pictures):
        progress("Drawing the report", index / len(pictures))
        try:
            png = picture.png()
        except Exception as error:
            warnings.append(f"a picture could not be drawn ({type(error).__name__}: {error}): {picture.caption}")
            continue
        width_in_inches = int.from_bytes(png[_PNG_WIDTH]) / DOTS_PER_INCH
        images[picture] = _Image(_in_base64(png), round(_CSS_PIXELS_PER_INCH * width_in_inches), index)
        if picture.file:
            page_path.with_name(f"{picture.file}.png").write_bytes(png)
    return _Drawings(images, warnings)


def _appendices(outline: Outline, warning_groups: Sequence[LikeWarnings]) -> dict[str, _Appendix]:
    """Those that have anything to show, by their names in page.html, and in the order in which they stand there."""
    titles = {}
    if len(outline.ranked) > FIRST_PAGE_CHECKS:
        titles["all-checks"] = "All checks"
    if outline.other_checks:
        titles["working"] = "Working of the other checks"
    if any(check.sources for check in outline.ranked):
        titles["sources"] = "Design codes, and the sources of their values"
    if any(len(group.warnings) > 1 for group in warning_groups):
        titles["all-warnings"] = "All warnings"
    if outline.long_tables:
        titles["tables"] = "Long tables"
    titles["input"] = "Input"
    titles["origin"] = "Origin and signatures"
    return {
        name: _Appendix(letter, title) for letter, (name, title) in zip(ascii_uppercase, titles.items(), strict=False)
    }


def _in_base64(contents: bytes) -> str:
    return base64.b64encode(contents).decode()
