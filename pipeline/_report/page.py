"""From a result to the report's page."""

import base64
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from ...core import Check
from ...core._progress import Progress
from .blocks import Picture, Section, Working, shown

# A name with dollar signs in it is not a formula.
_STYLE = {"text.parse_math": False, "text.usetex": False, "font.size": 9, "axes.titlesize": 10}


@dataclass(frozen=True)
class Page:
    data: Mapping[str, Any]  # with `title`, `version` and `study`, as in results.json
    checks: Sequence[Check]
    warnings: Sequence[str]
    assumptions: Sequence[str]
    sections: Sequence[Section]
    verdict: str = "This study has no design checks."  # where there are none


def write_page(path: Path, page: Page, progress: Progress) -> list[str]:
    """Returns a new warning for each picture that could not be drawn: no picture is worth the results."""
    sections = sorted(page.sections, key=lambda section: not section.first)
    pictures = [block for section in sections for block in section.blocks if isinstance(block, Picture)]
    images, faults = {}, []
    for index, picture in enumerate(pictures):
        progress("Drawing the report", index / len(pictures))
        try:
            image = _png(picture)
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
    inputs = _flattened({key: value for key, value in page.data["study"].items() if key != "assumptions"})
    more = {"warnings": [*page.warnings, *faults], "sections": sections, "images": images, "inputs": list(inputs)}
    placed = {id(block.check) for section in sections for block in section.blocks if isinstance(block, Working)}
    more["other_checks"] = [check for check in page.checks if id(check) not in placed]
    more["numbers"] = {check.name: number for number, check in enumerate(page.checks, 1)}
    path.write_text(template.render(vars(page) | more), encoding="utf-8")
    return faults


def _png(picture: Picture) -> bytes:
    with matplotlib.rc_context(_STYLE):  # pyright: ignore[reportArgumentType]
        figure = Figure(layout="constrained", dpi=130)
        picture.draw(figure)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png")
    return buffer.getvalue()


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and all(isinstance(entry, dict) for entry in value):
            for index, entry in enumerate(value):
                text = ", ".join(
                    f"{name} = {json.dumps(item, ensure_ascii=False)}" for name, item in entry.items() if name != "name"
                )
                yield f"{prefix}{key}.{entry.get('name', index)}", text
        else:
            yield f"{prefix}{key}", json.dumps(value, ensure_ascii=False)
