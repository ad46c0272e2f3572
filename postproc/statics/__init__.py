"""The forces of the static load cases."""

from .cuts.records import SolvedCuts

__all__ = ["SolvedCuts"]
