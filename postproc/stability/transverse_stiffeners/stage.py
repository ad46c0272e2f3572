"""`[[transverse_stiffener]]`: a tee that holds a compressed plate and its stiffeners."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ....core import Check, InputError
from ....core.errors import suggest, within
from ....core.table import NamedOnce
from ...codes.eurocode.strengths import Basis
from ...probes.records import Targets
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...uls.design.basis import basis_of
from ..buckling.tables import BucklingTable
from .loading import loaded_tee
from .not_checked import OF_TRANSVERSE_STIFFENERS
from .results import results_entry
from .second_order import check_tee
from .tables import TransverseStiffener


@dataclass(frozen=True)
class _PlannedStiffeners:
    stiffeners: tuple[TransverseStiffener, ...]
    basis: Basis


class TransverseStiffeners:
    """Checks transverse tees by second-order theory, with the stability of their flanges."""

    table = Annotated[tuple[TransverseStiffener, ...], NamedOnce]
    after = ("design", "probe", "buckling")
    needs_model = False

    def plan(self, table: tuple[TransverseStiffener, ...], setup: Setup) -> Plan:
        """Refuse a buckling case or a probe that the study does not have."""
        probe_names = [target.probe.name for target in setup.find(Targets) or ()]
        buckling_table = setup.find(BucklingTable)
        buckling_cases = buckling_table.cases if buckling_table else ()
        for stiffener in table:
            if stiffener.buckling:
                key = f"{stiffener.name}.buckling"
                _refuse_unknown("case of [buckling]", stiffener.buckling.case, buckling_cases, f"{key}.case")
                _refuse_unknown("probe", stiffener.buckling.probe, probe_names, f"{key}.probe")
        return Plan(_PlannedStiffeners(table, basis_of(setup)), meshless=bool(table))

    def run(self, data: _PlannedStiffeners, analysis: Analysis) -> Findings:
        """Check each stiffener."""
        results = {}
        checks: list[Check] = []
        for stiffener in data.stiffeners:
            with within(stiffener.name):
                tee = loaded_tee(stiffener, data.basis, analysis)
                checked = check_tee(stiffener.name, tee)
            checks += checked.checks
            results[stiffener.name] = results_entry(tee, checked)
        return Findings(
            results={"transverse_stiffeners": results},
            checks=tuple(checks),
            not_checked=OF_TRANSVERSE_STIFFENERS if data.stiffeners else (),
        )


def _refuse_unknown(kind: str, name: str, known_names: Sequence[str], key: str) -> None:
    if name not in known_names:
        raise InputError(f"no {kind} is named '{name}'; {suggest(name, known_names)}", key)
