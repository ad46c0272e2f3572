"""What the check of one connection gives, and its entry in results.json."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....core import Check


@dataclass(frozen=True)
class CheckedConnection:
    """The checks of one connection, and the values in mm, N and MPa that go into results.json by their keys."""

    checks: Sequence[Check]
    values: Mapping[str, Any]

    def results(self) -> dict[str, Any]:
        """Its values, with the largest utilisation of its checks."""
        return {**self.values, "utilisation": max(check.utilisation for check in self.checks)}
