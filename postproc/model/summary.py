"""What the console shows of the model."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..stage.blocks import Grid, Text
from ..stage.summary import Summary


def _mesh_line(results: Mapping[str, Any]) -> Iterator[Text]:
    mesh = results["mesh"]
    yield Text(f"{mesh['elements'] or mesh['beam_elements']:,} elements, {mesh['dofs']:,} degrees of freedom")


def _section_table(results: Mapping[str, Any]) -> Iterator[Grid]:
    sections = {"section": results["section"]} if "section" in results else {}
    sections |= results.get("sections", {})
    rows = [
        (name, section["area"] / 1e6, section["iy"] / 1e12, section["iz"] / 1e12, section["j"] / 1e12)
        for name, section in sections.items()
    ]
    yield Grid(("", "A, m2", "Iy, m4", "Iz, m4", "J, m4"), rows)


MESH_SUMMARY = Summary(_mesh_line, rank=0)
SECTION_SUMMARY = Summary(_section_table, rank=10)
