"""The code's tables, which are TOML files in this folder."""

import tomllib
from pathlib import Path
from typing import Any


def data_file(name: str) -> dict[str, Any]:
    """The contents of the file NAME.toml in this folder."""
    path = Path(__file__).with_name(f"{name}.toml")
    return tomllib.loads(path.read_text(encoding="utf-8"))
