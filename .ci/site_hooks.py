"""What MkDocs needs to build the site from pages that are written for GitHub. mkdocs.yml names this file."""

import json
import re
import tempfile
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

import api_pages
import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority, get_plugin_logger
from mkdocs.structure.pages import Page

PROMISED_MEMBERS = tomllib.loads(Path(__file__).with_name("api_members.toml").read_text(encoding="utf-8"))

# A docstring's section "Args:", with its indented lines.
_ARGUMENTS = re.compile(r"(?m)^Args:(\n    .*)+")

_log = get_plugin_logger("site")
_source_copy = tempfile.TemporaryDirectory(prefix="boxgirder-site-")
_packages: list[griffe.Module] = []
_anchors_of_page: Counter[str] = Counter()


def github_anchor(heading: str, separator: str) -> str:
    """The anchor that GitHub gives a heading. A heading that comes again on a page gets -1, -2 and so on."""
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", separator)
    earlier_count = _anchors_of_page[anchor]
    _anchors_of_page[anchor] += 1
    return f"{anchor}-{earlier_count}" if earlier_count else anchor


class TidyDocstrings(griffe.Extension):
    """Fits the project's docstrings to the way in which mkdocstrings shows them."""

    def on_object(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring is None:
            return
        if obj.is_class and "__init__" not in obj.members:
            # The arguments of a `Table` are its fields, which are shown with their types and defaults.
            obj.docstring.value = _ARGUMENTS.sub("", obj.docstring.value)
        for section in obj.docstring.parsed:
            if isinstance(section, griffe.DocstringSectionAdmonition) and section.value.kind == "example":
                _show_as_code(section.value)
            elif isinstance(section, griffe.DocstringSectionAttributes):
                _describe_fields(obj, section)
        obj.docstring.parsed[:] = [section for section in obj.docstring.parsed if section.value]


def _show_as_code(example: griffe.DocstringAdmonition) -> None:
    if "```" not in example.description:
        language = "pycon" if ">>>" in example.description else "python"
        example.description = f"```{language}\n{example.description}\n```"


def _describe_fields(public_class: griffe.Object, section: griffe.DocstringSectionAttributes) -> None:
    """Move each description from the list of attributes to its field. So it stands once, and only if it is shown."""
    without_field = []
    for described in section.value:
        field = public_class.members.get(described.name)
        if not isinstance(field, griffe.Object):
            without_field.append(described)
        elif field.docstring is None:
            field.docstring = griffe.Docstring(described.description, parent=field)
    section.value = without_field


# This must come before mkdocstrings reads its settings.
@event_priority(100)
def on_config(config: MkDocsConfig) -> None:
    """Show mkdocstrings the source in the shape in which it is installed, and choose GitHub's anchors."""
    folder = Path(tempfile.mkdtemp(dir=_source_copy.name))
    api_pages.copy_as_installed(folder)
    _packages[:] = api_pages.public_packages(folder)
    handler = config.plugins["mkdocstrings"].config.handlers["python"]
    handler["paths"] = [str(folder)]
    handler["options"]["extensions"] = [f"{__file__}:{TidyDocstrings.__name__}"]
    config.mdx_configs["toc"]["slugify"] = github_anchor


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Add the whole docstrings to a page of the API reference."""
    _anchors_of_page.clear()
    if api_pages.GENERATED not in markdown:
        return markdown
    name = Path(page.file.src_uri).name
    if markdown != api_pages.pages(_packages).get(name):
        _log.warning(f"{page.file.src_uri} differs from the docstrings: run make docs")
    for package in _packages:
        if api_pages.file_name(package) == name:
            return _with_docstrings(markdown, package)
    return markdown


def _with_docstrings(markdown: str, package: griffe.Module) -> str:
    for name in api_pages.public_names(package):
        markdown = markdown.replace(f"\n| `{name}` |", f"\n| [`{name}`][{package.path}.{name}] |")
        markdown += f"\n::: {package.path}.{name}\n"
        markdown += f"    options: {json.dumps(_choice_of_members(package[name]))}\n"
    return markdown


def _choice_of_members(public: griffe.Object | griffe.Alias) -> dict[str, Any]:
    """The options with which mkdocstrings shows only the promised members of a class."""
    listed = PROMISED_MEMBERS.get(public.name, [])
    keys = _keys_of_table(public)
    if not listed and not keys:
        return {}
    members = [member for member in [*keys, *listed] if member != "__init__"]
    return {"members": members, "merge_init_into_class": "__init__" in listed}


def _keys_of_table(public: griffe.Object | griffe.Alias) -> list[str]:
    """The fields of a subclass of `Table`. Anything else has none."""
    definition = public.final_target if isinstance(public, griffe.Alias) else public
    if not isinstance(definition, griffe.Class) or "Table" not in [base.name for base in definition.mro()]:
        return []
    return [
        name
        for name, member in definition.all_members.items()
        if member.is_attribute and "instance-attribute" in member.labels and not name.startswith(("_", "model_"))
    ]


def on_page_content(html: str, **_: Any) -> str:
    r"""In a table, GitHub shows `a\|b` as a|b. Python-Markdown would keep the backslash."""
    return re.sub(r"(?s)<td\b.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)
