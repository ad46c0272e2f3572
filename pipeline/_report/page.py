"""From a result to the report's page."""

import base64
import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from ...core._progress import Progress
from .blocks import Picture, shown

if TYPE_CHECKING:
    from .._result import Result

# A name with dollar signs in it is not a formula.
_STYLE = {"text.parse_math": False, "text.usetex": False, "font.size": 9, "axes.titlesize": 10}


def render(result: "Result", progress: Progress) -> tuple[str, list[str]]:
    """The page, and a warning for each picture that could not be drawn: no picture is worth the results."""
    sections = [section for found in result._findings for section in found._sections]
    pictures = [block for section in sections for block in section.blocks if isinstance(block, Picture)]
    images, faults = {}, []
    for index, picture in enumerate(pictures):
        progress("Drawing the report", index / len(pictures))
        try:
            images[picture] = _png(picture)
        except Exception as error:
            faults.append(f"a picture could not be drawn ({type(error).__name__}: {error}): {picture.caption}")

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"shown": shown, "kind": lambda block: type(block).__name__}
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    data = result.data
    page = template.render(
        data=data,
        checks=result.checks,
        warnings=list(dict.fromkeys([*result.warnings, *faults])),
        assumptions=result._study._assumptions,
        sections=sections,
        images=images,
        inputs=list(_flattened({key: value for key, value in data["study"].items() if key != "assumptions"})),
    )
    return page, faults


def _png(picture: Picture) -> str:
    with matplotlib.rc_context(_STYLE):  # pyright: ignore[reportArgumentType]
        figure = Figure(layout="constrained", dpi=130)
        picture.draw(figure)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png")
    return base64.b64encode(buffer.getvalue()).decode()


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
