"""`[[scf]]`: a probe's stress over a nominal stress, for static cases and as a ratio of ranges."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from ...core import InputError, Table
from ...core.errors import suggest, within
from ...core.table import Name, NamedOnce
from ..probes.tables import Target, Targets
from ..stage.blocks import Chapter, Grid, Text
from ..stage.interface import Analysis, Findings, Plan, Setup
from ..stress.gauge import Gauges
from .beam_model import with_one_run
from .effects import effects_of
from .nominal import NominalTable
from .records import PlannedScf, PlannedScfs, ScfValues
from .summary import SUMMARY

# A nominal stress below this share of the probe's is taken for zero.
NEGLIGIBLE = 1e-3
TITLES = {
    "shell_over_beam": "Shell stress over beam theory",
    "hot_spot": "Structural hot-spot stress over nominal stress",
    "edge_peak": "Peak stress on a free edge over nominal stress",
    "point": "Shell stress over nominal stress",
}


class Scf(Table):
    name: Name
    probe: str | None = None  # the probe of the same name, if not given
    nominal: NominalTable


class Scfs:
    """Stress concentration factors: shell over beam, hot spot, and the peak on a free edge."""

    table = Annotated[tuple[Scf, ...], NamedOnce]
    after = ("probe", "traffic")

    def plan(self, table: tuple[Scf, ...], setup: Setup) -> Plan:
        targets: Mapping[str, Target] = {target.probe.name: target for target in (setup.find(Targets) or ())}
        planned = []
        for scf in table:
            if (name := scf.probe or scf.name) not in targets:
                raise InputError(f"no probe is named '{name}'; {suggest(name, targets)}", f"{scf.name}.probe")
            with within(f"{scf.name}.nominal"):
                nominal = scf.nominal.plan(targets[name], setup)
            kinds = {"hot_spot": "hot_spot", "edge": "edge_peak"}
            kind = kinds.get(targets[name].probe.kind or "", "shell_over_beam" if nominal.is_beam_theory else "point")
            planned.append(PlannedScf(scf.name, name, kind, nominal))
        nominals = with_one_run([item.nominal for item in planned])
        planned = [replace(item, nominal=own) for item, own in zip(planned, nominals, strict=True)]
        warnings = tuple(f"scf '{item.name}' {text}" for item in planned for text in item.nominal.warnings)
        regions = tuple(region for item in planned for region in item.nominal.regions)
        return Plan(PlannedScfs(planned), warnings=warnings, regions=regions)

    def run(self, data: tuple[PlannedScf, ...], analysis: Analysis) -> Findings:
        gauges = {gauge.name: gauge for gauge in (analysis.find(Gauges) or ())}
        results, rows, notes, warnings = {}, [], [], []
        for item in data:
            gauge = gauges[item.probe]
            with within(f"{item.name}.nominal"):
                local, nominal = effects_of(gauge, analysis), item.nominal.effects(gauge, analysis)
            said = list(nominal.warnings)
            result: dict[str, Any] = {
                "kind": item.kind,
                "probe": item.probe,
                "singular": local.singular or nominal.singular,
            }
            if result["singular"]:
                said.append("has no value: a stress that it is made of is singular")
            for key, values in local.values.items():
                result[key] = {}
                for load, value in values.items():
                    below = nominal.values[key].get(load)
                    if below is None:
                        continue
                    if (vanishes := abs(below) <= NEGLIGIBLE * abs(value) + 1e-9) and (value or below):
                        said.append(f"has no value under '{load}', where its nominal stress is next to nothing")
                    factor = result[key][load] = None if vanishes or result["singular"] else value / below
                    what = "stress" if key == "static" else "range"
                    rows.append((item.name, f"{load}, {what}", value, below, "none" if factor is None else factor))
            results[item.name] = result | {"nominal": nominal.values}
            warnings += [f"scf '{item.name}' {text}" for text in said]
            notes.append(Text(f"{item.name}. {TITLES[item.kind]}: probe {item.probe} over {nominal.description}."))
        grid = Grid(("SCF", "Under", "Probe, MPa", "Nominal, MPa", "Factor"), rows)
        chapters = [Chapter("Stress concentration factors", [grid, *notes], first=True)] if data else []
        return Findings(
            {"scf": results}, warnings=tuple(warnings), data=ScfValues(results), summaries=[SUMMARY], chapters=chapters
        )
