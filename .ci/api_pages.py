"""Write the pages of the API reference: one for each package that has names in its `__all__`.

A page lists those names, each with the first paragraph of its docstring. On the site, site_hooks.py adds the whole
docstrings below that list.
"""

import shutil
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

import griffe

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "docs" / "reference"
GENERATED = "<!-- `make docs` writes this page from the docstrings. Do not edit it. -->"

OVERVIEW = """\
# API reference

These pages list every name that boxgirder promises to keep working, package by package. To learn how the names are
used, start with [Python](python.md) or [Plug-ins](../how-to/plugins/index.md).

Import each name from the package that lists it, as in `from boxgirder.pipeline import run`. Every other module and
name is internal and may change, even if it does not begin with an underscore. The same holds for a member of a class
that the manual does not show.

As plain Markdown, each page gives the purpose of each name and the file that defines it. The site, which `make site`
builds, also shows the arguments, the members and the whole docstring. In Python, `help(name)` prints the docstring.
"""


def copy_as_installed(folder: Path) -> None:
    """Copy the source into `folder` as one package, `boxgirder`. In the repository, its parts are top-level folders."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for package, source in project["tool"]["setuptools"]["package-dir"].items():
        destination = folder.joinpath(*package.split("."))
        # A stub file would hide the classes that it stands for.
        shutil.copytree(ROOT / source, destination, ignore=shutil.ignore_patterns("__pycache__", "*.pyi"))
    (folder / "boxgirder" / "__init__.py").touch()


def public_packages(folder: Path) -> list[griffe.Module]:
    """The packages with public names, read from a folder that `copy_as_installed` has filled. No code is run."""
    root = griffe.load("boxgirder", search_paths=[folder], allow_inspection=False)
    packages = [package for package in _packages_in(root) if package.exports]
    return sorted(packages, key=lambda package: package.path)


def _packages_in(parent: griffe.Module) -> Iterator[griffe.Module]:
    for member in parent.members.values():
        if isinstance(member, griffe.Module) and member.is_init_module:
            yield member
            yield from _packages_in(member)


def file_name(package: griffe.Module) -> str:
    """The name of a package's page, such as api-postproc-fatigue.md."""
    return package.path.replace("boxgirder", "api", 1).replace(".", "-") + ".md"


def public_names(package: griffe.Module) -> list[str]:
    """The package's `__all__`."""
    return [str(name) for name in package.exports or ()]


def pages(packages: list[griffe.Module]) -> dict[str, str]:
    """The text of every page of the API reference, by the name of its file."""
    overview = [OVERVIEW, "| Package | What it is for |", "|---|---|"]
    overview += [f"| [`{package.path}`]({file_name(package)}) | {_purpose(package)} |" for package in packages]
    texts = {"api.md": "\n".join(overview)}
    texts |= {file_name(package): _package_page(package) for package in packages}
    return {name: f"{text}\n\n{GENERATED}\n" for name, text in texts.items()}


def _package_page(package: griffe.Module) -> str:
    lines = [
        f"# {package.path}",
        "",
        _purpose(package),
        "",
        f"Import these names from `{package.path}`. The [API reference](api.md) says what is promised.",
        "",
        "| Name | Kind | What it is | Defined in |",
        "|---|---|---|---|",
    ]
    for name in public_names(package):
        member = package[name]
        definition = member.final_target if member.is_alias else member
        kind = "type" if definition.is_attribute else definition.kind.value
        source_file = definition.module.path.removeprefix("boxgirder.").replace(".", "/") + ".py"
        lines.append(f"| `{name}` | {kind} | {_purpose(definition)} | {source_file} |")
    return "\n".join(lines)


def _purpose(definition: griffe.Object) -> str:
    """The first paragraph of a docstring, as one cell of a table."""
    if definition.docstring is None:
        raise SystemExit(f"{definition.path} is public, so it needs a docstring")
    paragraph = definition.docstring.value.split("\n\n")[0]
    return " ".join(paragraph.split()).replace("|", "\\|")


def write_pages() -> None:
    """Replace the pages of the API reference in docs/reference."""
    with tempfile.TemporaryDirectory() as scratch:
        copy_as_installed(Path(scratch))
        texts = pages(public_packages(Path(scratch)))
    for earlier_page in PAGES.glob("api-*.md"):
        earlier_page.unlink()
    for name, text in texts.items():
        (PAGES / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    write_pages()
