"""The table in docs/theory/limits.md that says which values are confirmed, and which are recalled."""

from collections import defaultdict

from ....core import CodeSource
from . import sources
from .categories import catalogue


def listed_sources() -> list[CodeSource]:
    """Every record of sources.py, and one for the details of the catalogue that share each document.

    Values that a study gives are left out.
    """
    records = [record for record in vars(sources).values() if isinstance(record, CodeSource)]
    details_by_document: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, entry in catalogue().items():
        source = entry.code_source(name)
        details_by_document[source.code, source.confirmed_by].append(f"`{name}`")
    for (code, document), names in details_by_document.items():
        records.append(CodeSource(code, f"Detail category of {', '.join(names)}", document))
    return [record for record in records if record.origin != "study"]


def source_tables() -> str:
    """Two tables in Markdown: the values that are recalled or assumed, and the values that are confirmed."""
    records = sorted(listed_sources(), key=_order_of_code)
    lines = ["### Recalled or assumed values", "", "| Code | Values | State |", "|---|---|---|"]
    lines += [f"| {record.code} | {record.values} | {record.state} |" for record in records if not record.confirmed_by]
    lines += ["", "### Confirmed values", "", "| Code | Values | Compared with |", "|---|---|---|"]
    lines += [
        f"| {record.code} | {record.values} | {record.confirmed_by} |" for record in records if record.confirmed_by
    ]
    return "\n".join(lines)


def _order_of_code(record: CodeSource) -> int:
    """The codes are listed in the order in which sources.py names them."""
    return list(vars(sources).values()).index(record.code)
