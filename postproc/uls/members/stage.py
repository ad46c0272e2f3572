"""`[[strut]]`, `[[shear_buckling]]` and `[[deflection]]`: single checks, on a number or on the model's results."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Annotated, Any

import numpy as np

from ....core import Check, InputError, NotChecked, Step
from ....core.errors import suggest, within
from ....core.table import NamedOnce
from ...codes.eurocode.strengths import Basis, refuse_unless_steel
from ...probes.tables import Targets
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...statics.cuts.records import PlannedCuts
from ...traffic.live_loads.records import PlannedLiveLoads
from ..design.basis import basis_of, design_cases
from ..envelopes.records import PlannedEnvelopes
from .tables import Deflection, ShearBuckling, Single, Strut


@dataclass(frozen=True)
class _Planned:
    table: Single
    basis: Basis
    cases: tuple[str, ...]


class _Singles:
    after = ("design", "probe", "cut", "live_load", "envelope")
    needs_model = False
    _key: str  # in results.json

    def plan(self, table: tuple[Single, ...], setup: Setup) -> Plan:
        known: dict[str, Callable[[], Collection[str]]] = {
            "probe": lambda: [target.probe.name for target in (setup.find(Targets) or ())],
            "cut": lambda: [cut.table.name for cut in (setup.find(PlannedCuts) or ())],
            "beam": lambda: [beam.name for beam in setup.beams],
        }
        planned, warnings = [], []
        for own in table:
            said: list[str] = []
            with within(own.name):
                named = {key: getattr(own, key) for key in own.sources[1:] if getattr(own, key) is not None}
                for key, name in (item for item in named.items() if item[1] not in known[item[0]]()):
                    raise InputError(f"no {key} is named '{name}'; {suggest(name, known[key]())}", key)
                for beam in setup.beams:
                    if beam.name == named.get("beam"):
                        with within("beam"):
                            refuse_unless_steel(beam.material, beam.name)
                own.check({}, basis_of(setup))
                for effect, name in product(own.effects, own.cases):
                    moving = (setup.find(PlannedLiveLoads) or {}).get(name) or (setup.find(PlannedEnvelopes) or {}).get(
                        name
                    )
                    if moving and effect not in moving.effects:
                        raise InputError(
                            f"'{name}' is not placed for this check; add '{effect}' to its effects", "cases"
                        )
                planned.append(_Planned(own, basis_of(setup), design_cases(own.cases, setup, said) if named else ()))
            warnings += [f"'{own.name}' {text}" for text in said]
        return Plan(planned, warnings=tuple(warnings))

    def run(self, data: list[_Planned], analysis: Analysis) -> Findings:
        results: dict[str, Any] = {}
        checks = []
        for planned in data:
            found = dict(_checks(planned, analysis))
            case = list(found)[int(np.argmax([check.utilisation for check in found.values()]))]
            checks.append(found[case])
            results[planned.table.name] = {"utilisation": found[case].utilisation, "case": case}
        left_out: list[NotChecked] = [item for planned in data for item in planned.table.not_checked]
        return Findings({self._key: results}, tuple(checks), not_checked=tuple(left_out))


def _checks(planned: _Planned, analysis: Analysis) -> Iterator[tuple[str | None, Check]]:
    if not planned.cases:
        yield None, planned.table.check({}, planned.basis)
    for case in planned.cases:
        check = planned.table.check(planned.table.actions(case, analysis), planned.basis)
        first: Step = replace(check.steps[0], formula=f"in case {case}")
        yield case, replace(check, steps=(first, *check.steps[1:]))


class Struts(_Singles):
    """Flexural buckling of struts, by EN 1993-1-1."""

    table, _key = Annotated[tuple[Strut, ...], NamedOnce], "struts"


class ShearBucklings(_Singles):
    """Shear buckling of webs with their flanges, by EN 1993-1-5."""

    table, _key = Annotated[tuple[ShearBuckling, ...], NamedOnce], "shear_buckling"


class Deflections(_Singles):
    """The limit on deflection under traffic."""

    table, _key = Annotated[tuple[Deflection, ...], NamedOnce], "deflections"
