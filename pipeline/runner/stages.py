"""Runs the outputs and the stages in their order, each with what the earlier ones have found."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import Any

from ...core import InputError
from ...core.errors import within
from ...core.progress import Progress
from ...postproc.stage import Analysis, Findings, Output, Stage
from ..study.study import Study


@dataclass(frozen=True)
class OutputPlugins:
    loaded: Mapping[str, Output]  # in the order that they run
    warnings: tuple[str, ...]  # one for each that does not load


def in_running_order(plugins: Mapping[str, Stage | Output]) -> list[str]:
    """Their names, each after those that its `after` names."""
    sorter = TopologicalSorter({name: plugin.after for name, plugin in plugins.items()})
    try:
        return [name for name in sorter.static_order() if name in plugins]
    except CycleError as error:
        _, circle = error.args
        raise InputError(f"the plug-ins {', '.join(circle[:-1])} each want to run after another of them") from None


def outputs_of(study: Study) -> OutputPlugins:
    """No study names an output, so one that is broken gives a warning and stops no run."""
    registry = study.origin.registry
    outputs = {}
    warnings = []
    for name in registry.names("outputs"):
        try:
            outputs[name] = registry.get(name, "outputs")()
        except InputError as error:
            warnings.append(str(error))
    return OutputPlugins({name: outputs[name] for name in in_running_order(outputs)}, tuple(warnings))


def run_outputs(study: Study, analysis: Analysis) -> list[Findings]:
    outputs = outputs_of(study)
    return [Findings(warnings=outputs.warnings), *(output.run(analysis) for output in outputs.loaded.values())]


def run_stages(
    study: Study, stage_data: Mapping[str, Any], analysis: Analysis, progress: Progress
) -> dict[str, Findings]:
    """Run the stages whose keys `stage_data` has, in its order. Each is handed its own entry."""
    findings: dict[str, Findings] = {}
    for key, data in stage_data.items():
        progress(f"Working on [{key}]", None)
        stage, _ = study.stages[key]
        earlier = MappingProxyType({name: finding.data for name, finding in findings.items()})
        with within(key):
            findings[key] = stage.run(data, replace(analysis, findings=earlier))
    return findings
