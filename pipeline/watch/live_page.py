"""The page that shows the watched model. It needs no server: it looks at a small file beside it, and reloads itself."""

import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..report.like_warnings import grouped
from ..report.templates import VIEW_SCRIPTS, script, template
from .request import Update


class LivePage:
    """It keeps the last model that could be drawn, so that an error is shown above it.

    Attributes:
        path: The HTML file.
    """

    def __init__(self, folder: Path, title: str) -> None:
        self.path = folder / "watch.html"
        self._title = title
        self._scene: Mapping[str, Any] | None = None
        self._edition = 0

    def show(self, update: Update) -> None:
        """Write the page anew, and then the file that tells the browser of it."""
        self._scene = update.scene or self._scene
        self._edition += 1
        text = template("watch.html").render(
            title=self._title,
            update=update,
            warning_groups=grouped(update.warnings),
            scene=self._scene,
            edition=self._edition,
            script=script(*VIEW_SCRIPTS, "watch.js"),
            # The browser runs only a script that carries this word.
            nonce=secrets.token_hex(16),
        )
        _replace(self.path, text)
        _replace(self.path.with_name("edition.js"), f"onEdition({self._edition});")


def _replace(path: Path, text: str) -> None:
    """The browser never sees half a file."""
    unfinished = path.with_suffix(".part")
    unfinished.write_text(text, encoding="utf-8")
    unfinished.replace(path)
