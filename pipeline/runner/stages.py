"""Runs the outputs and the stages in their order, each with what the earlier ones have found."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from ...core import InputError
from ...core.errors import within
from ...core.progress import Progress
from ...postproc.stage import Analysis, Findings, Output
from ..study.study import Study
from .order import in_running_order
from .returned import checked_findings


@dataclass(frozen=True)
class OutputPlugins:
    """The plug-ins that add to the results of every study.

    Attributes:
        loaded: By name, in the order that they run.
        warnings: One for each that does not load.
    """

    loaded: Mapping[str, Output]
    warnings: tuple[str, ...]


def outputs_of(study: Study) -> OutputPlugins:
    """Load every output plug-in. No study names an output, so a broken one gives a warning and stops no run."""
    registry = study.origin.registry
    outputs = {}
    warnings = []
    for name in registry.names("outputs"):
        try:
            output_class = registry.get(name, "outputs")
            outputs[name] = output_class()
        except InputError as error:
            warnings.append(str(error))
    ordered_outputs = {name: outputs[name] for name in in_running_order(outputs)}
    return OutputPlugins(ordered_outputs, tuple(warnings))


def run_outputs(study: Study, analysis: Analysis) -> list[Findings]:
    """The findings of every output, after the warnings about those that do not load."""
    outputs = outputs_of(study)
    findings = [Findings(warnings=outputs.warnings)]
    for name, output in outputs.loaded.items():
        findings.append(checked_findings(name, output.run(analysis)))
    return findings


def run_stages(
    study: Study, stage_data: Mapping[str, Any], analysis: Analysis, progress: Progress
) -> dict[str, Findings]:
    """Run the stages whose keys `stage_data` has, in its order. Each is handed its own entry."""
    findings_by_key: dict[str, Findings] = {}
    for key, planned in stage_data.items():
        progress(f"Working on [{key}]", None)
        stage = study.stages[key].stage
        earlier_findings = MappingProxyType({name: findings.data for name, findings in findings_by_key.items()})
        with within(key):
            findings_by_key[key] = checked_findings(
                key, stage.run(planned, replace(analysis, findings=earlier_findings))
            )
    return findings_by_key
