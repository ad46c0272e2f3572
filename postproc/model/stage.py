"""What is reported of the mesh, the cross-sections and a whole bridge's dead-load state."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ...geometry import Mesh
from ...geometry.sections.properties import section_properties
from ...solvers.problem.discretise import Discrete
from ..stage.interface import Analysis, Findings
from .chapter import bridge_chapter, mesh_chapter, section_chapter
from .facts import level_warnings, mesh_facts, piece_count, plate_areas, tuned_stays, weights_by_role
from .summary import MESH_SUMMARY, SECTION_SUMMARY


class WholeBridge:
    """A whole bridge's members, weights and dead-load state."""

    after = ()

    def run(self, analysis: Analysis) -> Findings:
        """The bridge is described as it stands before any cable is taken out."""
        bridge = analysis.model.bridge
        if not bridge:
            return Findings()
        skeleton = bridge.intact
        stays = tuned_stays(bridge)
        return Findings(
            results={"bridge": {"weight": weights_by_role(skeleton), **skeleton.facts}},
            warnings=tuple(level_warnings(stays, skeleton)) if stays else (),
            chapters=[bridge_chapter(skeleton, stays)],
        )


class MeshFacts:
    """The size and the quality of the mesh, and the list of plates."""

    after = ("bridge",)

    def run(self, analysis: Analysis) -> Findings:
        """A model of beams alone gets only its counts."""
        mesh = analysis.mesh
        if not len(mesh.nodes):
            return Findings()
        if not mesh.element_count:
            return Findings({"mesh": _counts_without_shells(analysis.model)}, summaries=[MESH_SUMMARY])
        facts = mesh_facts(analysis.model)
        return Findings(
            results={"mesh": asdict(facts)},
            tables={"plates": _plate_columns(mesh)},
            chapters=[mesh_chapter(analysis.system, facts)],
            summaries=[MESH_SUMMARY],
        )


class Sections:
    """The properties of each cross-section."""

    after = ("mesh",)

    def run(self, analysis: Analysis) -> Findings:
        """A prismatic model's section goes under `section`, and the sections of a model's parts under `sections`."""
        structure = analysis.model.placed.whole
        results: dict[str, Any] = {}
        chapters = []
        for name, section in {"": structure.section, **structure.sections}.items():
            properties = section_properties(section.walls) if section else None
            if not (section and properties):
                continue
            if name:
                results.setdefault("sections", {})[name] = asdict(properties)
                chapters.append(section_chapter(f"Cross-section: {name}", section, properties))
            else:
                results["section"] = asdict(properties)
                chapters.append(section_chapter("Cross-section", section, properties))
        return Findings(results, chapters=chapters, summaries=[SECTION_SUMMARY])


def _counts_without_shells(model: Discrete) -> dict[str, int]:
    node_count = len(model.system.mesh.nodes)
    return {
        "nodes": node_count,
        "elements": 0,
        "beam_elements": len(model.system.members.nodes),
        "dofs": 6 * node_count,
        "pieces": piece_count(model),
    }


def _plate_columns(mesh: Mesh) -> dict[str, Any]:
    return {
        "plate": np.arange(len(mesh.parts)),
        "name": [part.name for part in mesh.parts],
        "thickness [mm]": [part.thickness for part in mesh.parts],
        "area [mm2]": plate_areas(mesh),
        "grade": [part.material.grade or "" for part in mesh.parts],
    }
