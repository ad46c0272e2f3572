"""Errors, quantities with units, the base of study-file tables, and the record of a check."""

from .check import Check, CodeSource, NotChecked, Step
from .errors import AnalysisError, BoxgirderError, InputError, suggest, within
from .table import Name, NamedOnce, Names, Table
from .units import Force, Length, Size, SizeOrZero, Stress

__all__ = [
    "AnalysisError",
    "BoxgirderError",
    "Check",
    "CodeSource",
    "Force",
    "InputError",
    "Length",
    "Name",
    "NamedOnce",
    "Names",
    "NotChecked",
    "Size",
    "SizeOrZero",
    "Step",
    "Stress",
    "Table",
    "suggest",
    "within",
]
