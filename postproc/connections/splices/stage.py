"""`[[bolted_splice]]` and `[[thickness_step]]`: connections under given forces."""

from abc import ABC, abstractmethod
from typing import Annotated, Generic, TypeVar

from ....core import NotChecked
from ....core.errors import within
from ....core.table import NamedOnce
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...uls.design.basis import basis_of
from .bolted_splice import check_bolted_splice
from .not_checked import OF_BOLTED_SPLICES, OF_THICKNESS_STEPS
from .results import CheckedConnection
from .tables import BoltedSplice, ThicknessStep
from .thickness_step import check_thickness_step

_Connection = TypeVar("_Connection", BoltedSplice, ThicknessStep)


class _Connections(ABC, Generic[_Connection]):
    """The stage that the two kinds of connection share. They need no model, so they are checked while planning."""

    after = ("design",)
    needs_model = False
    _results_key: str
    _not_checked: tuple[NotChecked, ...]

    @abstractmethod
    def _check(self, connection: _Connection, basis: Basis) -> CheckedConnection: ...

    def plan(self, table: tuple[_Connection, ...], setup: Setup) -> Plan:
        checked_by_name = {}
        for connection in table:
            with within(connection.name):
                checked_by_name[connection.name] = self._check(connection, basis_of(setup))
        return Plan(checked_by_name, meshless=bool(table))

    def run(self, data: dict[str, CheckedConnection], analysis: Analysis) -> Findings:
        return Findings(
            results={self._results_key: {name: checked.results() for name, checked in data.items()}},
            checks=tuple(check for checked in data.values() for check in checked.checks),
            not_checked=self._not_checked if data else (),
        )


class BoltedSplices(_Connections[BoltedSplice]):
    """Checks a slip-resistant splice: the bolt group, the covers and the net section."""

    table = Annotated[tuple[BoltedSplice, ...], NamedOnce]
    _results_key = "bolted_splices"
    _not_checked = OF_BOLTED_SPLICES

    def _check(self, connection: BoltedSplice, basis: Basis) -> CheckedConnection:
        return check_bolted_splice(connection, basis)


class ThicknessSteps(_Connections[ThicknessStep]):
    """Checks the eccentricity where a stiffened plate changes its thickness."""

    table = Annotated[tuple[ThicknessStep, ...], NamedOnce]
    _results_key = "thickness_steps"
    _not_checked = OF_THICKNESS_STEPS

    def _check(self, connection: ThicknessStep, basis: Basis) -> CheckedConnection:
        return check_thickness_step(connection, basis)
