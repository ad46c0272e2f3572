"""Errors, quantities with units, the base of study-file tables, and the record of a check."""

from .check import Check, NotChecked, Step
from .errors import AnalysisError, BoxgirderError, InputError
from .table import Table
from .units import Force, Length, Size, Stress

__all__ = [
    "AnalysisError",
    "BoxgirderError",
    "Check",
    "Force",
    "InputError",
    "Length",
    "NotChecked",
    "Size",
    "Step",
    "Stress",
    "Table",
]
