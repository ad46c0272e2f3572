"""The studies that come with the package."""

import tomllib
from importlib import resources
from os import PathLike
from pathlib import Path

from ...core import InputError, suggest


def bundled_texts(folder: str = "studies") -> dict[str, str]:
    """The text of each TOML file in a folder of `boxgirder.models`, by its name without the suffix."""
    files = resources.files("boxgirder.models").joinpath(folder).iterdir()
    texts = {}
    for file in sorted(files, key=lambda file: file.name):
        if file.name.endswith(".toml"):
            texts[file.name.removesuffix(".toml")] = file.read_text("utf-8")
    return texts


def bundled_studies() -> dict[str, str]:
    """The title of each bundled study, by name.

    Example:
        ```python
        print(bundled_studies()["box-girder"])
        ```
    """
    return {name: tomllib.loads(text)["title"] for name, text in bundled_texts().items()}


def init(name: str, path: str | PathLike[str] | None = None) -> Path:
    """Copy a bundled study, or the starting study of a kind of model, to a new file, and return that file's path.

    Args:
        name: The name of the study or of the kind of model.
        path: The file to write, by default NAME.toml in the working folder. A file that exists is never overwritten.

    Example:
        ```python
        study = Study.load(init("box-girder", "my-girder.toml"))
        ```
    """
    # A template needs a file of the user's, so it cannot run as it stands.
    texts = bundled_texts() | bundled_texts("templates")
    text = texts.get(name.replace("_", "-"))
    if text is None:
        raise InputError(f"no bundled study or model is named '{name}'; {suggest(name, texts)}")
    target = Path(path or f"{name}.toml")
    try:
        with target.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("already exists; move it, or name another file with --out", source=str(target)) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", source=str(target)) from error
    return target
