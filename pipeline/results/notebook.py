"""Tables in HTML, for showing results in a notebook."""

import html
from collections.abc import Sequence
from typing import Any

from ...core import NotChecked
from ...postproc.stage.numbers import shown

# A notebook shows so many rows of a long table.
SHOWN_ROWS = 20


def html_table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """A table with its numbers rounded as in the report. A table without rows gives an empty text."""
    if not rows:
        return ""
    head = _html_row("th", headings)
    body = "".join(_html_row("td", row) for row in rows)
    return f"<table>{head}{body}</table>"


def html_of_not_checked(not_checked: Sequence[NotChecked]) -> str:
    """A table of what was not checked, with the reasons."""
    return html_table(("Not checked", "Why"), [(omission.name, omission.reason) for omission in not_checked])


def html_of_warnings(warnings: Sequence[str]) -> str:
    """A table with one warning in each row."""
    return html_table(("Warning",), [(warning,) for warning in warnings])


def _html_row(tag: str, cells: Sequence[Any]) -> str:
    html_cells = []
    for cell in cells:
        text = shown(cell) if isinstance(cell, float | int) else str(cell)
        html_cells.append(f"<{tag}>{html.escape(text)}</{tag}>")
    return f"<tr>{''.join(html_cells)}</tr>"
