"""`[[scf]]`: a probe's stress over a nominal stress, for static cases and as a ratio of ranges."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

from ...core import InputError, NamedOnce, suggest, within
from ..probes.records import Targets
from ..probes.tables import Target
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..stress.gauge import Gauges
from .beam_model import with_one_run
from .chapter import scf_chapter
from .effects import effects_of
from .factors import divide
from .nominal import Nominal
from .records import PlannedScf, PlannedScfs, ScfValues
from .results import scf_entry
from .summary import SUMMARY
from .tables import Scf


class Scfs:
    """Finds stress concentration factors: against beam theory, at a hot spot, or on a free edge."""

    table = Annotated[tuple[Scf, ...], NamedOnce]
    after = ("probe", "traffic")

    def plan(self, table: tuple[Scf, ...], setup: Setup) -> Plan:
        """Find each SCF's probe, and plan its nominal stress."""
        target_by_name = {target.probe.name: target for target in setup.find(Targets) or ()}
        scfs = [_plan_scf(scf, target_by_name, setup) for scf in table]
        nominals = with_one_run([scf.nominal for scf in scfs])
        scfs = [replace(scf, nominal=nominal) for scf, nominal in zip(scfs, nominals, strict=True)]

        warnings = []
        regions = []
        for scf in scfs:
            warnings += [f"scf '{scf.name}' {warning}" for warning in scf.nominal.warnings]
            regions += scf.nominal.regions
        return Plan(PlannedScfs(scfs), warnings=tuple(warnings), regions=tuple(regions))

    def run(self, data: PlannedScfs, analysis: Analysis) -> Findings:
        """Divide each probe's stresses and ranges by the nominal ones."""
        gauge_by_name = {gauge.name: gauge for gauge in analysis.find(Gauges) or ()}
        scfs = []
        warnings = []
        for planned in data:
            gauge = gauge_by_name[planned.probe]
            with within(f"{planned.name}.nominal"):
                local = effects_of(gauge, analysis)
                nominal = planned.nominal.effects(gauge, analysis)
            scf = divide(planned, local, nominal)
            scfs.append(scf)
            warnings += scf.warnings()

        entries = {scf.planned.name: scf_entry(scf) for scf in scfs}
        return Findings(
            results={"scf": entries},
            warnings=tuple(warnings),
            data=ScfValues(entries),
            summaries=[SUMMARY],
            chapters=[scf_chapter(scfs)] if scfs else [],
        )


def _plan_scf(scf: Scf, target_by_name: Mapping[str, Target], setup: Setup) -> PlannedScf:
    probe_name = scf.probe or scf.name
    if probe_name not in target_by_name:
        raise InputError(
            f"no probe is named '{probe_name}'; {suggest(probe_name, target_by_name)}", f"{scf.name}.probe"
        )
    target = target_by_name[probe_name]
    with within(f"{scf.name}.nominal"):
        nominal = scf.nominal.plan(target, setup)
    return PlannedScf(scf.name, probe_name, _kind_of_scf(target, nominal), nominal)


def _kind_of_scf(target: Target, nominal: Nominal) -> str:
    if target.probe.stress_type == "hot_spot":
        return "hot_spot"
    if target.probe.stress_type == "edge":
        return "edge_peak"
    return "shell_over_beam" if nominal.is_beam_theory else "point"
