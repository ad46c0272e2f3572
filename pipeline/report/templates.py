"""The HTML templates and the scripts that lie in this folder."""

from pathlib import Path

import jinja2

from ...postproc.stage.numbers import readable, shown, shown_utilisation
from .outline import sources_in_brief, state_of_values
from .scene_places import step_cells

_FOLDER = Path(__file__).parent
# Each of these uses those before it.
VIEW_SCRIPTS = ("view_data.js", "view_painter.js", "view_controls.js")


def template(file_name: str) -> jinja2.Template:
    """A template that escapes every text that it is filled with."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    environment.filters["utilisation"] = shown_utilisation
    environment.filters["readable"] = readable
    environment.filters["step_cells"] = step_cells
    environment.filters["state_of_values"] = state_of_values
    environment.filters["sources_in_brief"] = sources_in_brief
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template(file_name)


def script(*file_names: str) -> str:
    """Some scripts, joined into one."""
    return "\n".join((_FOLDER / name).read_text(encoding="utf-8") for name in file_names)
