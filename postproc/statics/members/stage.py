"""What is reported of the forces in beams, and in the members and cables of a whole bridge."""

from ....geometry.skeleton import Skeleton
from ...stage.interface import Analysis, Findings
from .cables import dead_load_cables, slack_warnings, stay_tunings
from .chapter import beam_chapter, bridge_chapter
from .forces import forces_in_beams, forces_in_bridge
from .results import cable_columns, cable_entries, force_columns, largest_forces


class Cables:
    """The force in each cable of a whole bridge under its dead load."""

    after = ("ends",)

    def run(self, analysis: Analysis) -> Findings:
        """A bridge without cables gets an empty entry and no CSV file."""
        bridge = analysis.model.bridge
        if not (bridge and analysis.cases):
            return Findings()
        entries = cable_entries(dead_load_cables(bridge, analysis), stay_tunings(bridge))
        tables = {"cables": cable_columns(entries, is_tuned=bool(bridge.tuning))} if entries else {}
        return Findings({"bridge": {"cables": entries}}, tables=tables)


class Members:
    """The section forces in beams, and in the members of a whole bridge."""

    after = ("cables",)

    def run(self, analysis: Analysis) -> Findings:
        """A model has either the members of a whole bridge, or `[[beam]]` tables, or neither."""
        if analysis.cases and analysis.skeleton:
            return _bridge_findings(analysis.skeleton, analysis)
        if analysis.cases and analysis.system.members.beams:
            beams = forces_in_beams(analysis)
            tables = {"beams": force_columns(beams, "beam")}
            return Findings({"beams": largest_forces(beams)}, tables=tables, chapters=[beam_chapter(beams)])
        return Findings()


def _bridge_findings(skeleton: Skeleton, analysis: Analysis) -> Findings:
    warnings = tuple(slack_warnings(skeleton, analysis))
    if not analysis.shown_cases:
        return Findings({"members": {}}, warnings=warnings)
    members = forces_in_bridge(skeleton, analysis)
    return Findings(
        results={"members": largest_forces(members)},
        warnings=warnings,
        tables={"members": force_columns(members, "member")},
        chapters=[bridge_chapter(members, skeleton, analysis.displacements)],
    )
