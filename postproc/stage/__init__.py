"""What a stage is given and what it gives back, with the blocks of a report chapter."""

from .blocks import Chapter, Grid, Picture, Text, Working
from .fields import FieldStyle
from .interface import AddedCases, Analysis, Findings, Output, Plan, Setup, Stage
from .places import CheckedPlace
from .summary import Summary

__all__ = [
    "AddedCases",
    "Analysis",
    "Chapter",
    "CheckedPlace",
    "FieldStyle",
    "Findings",
    "Grid",
    "Output",
    "Picture",
    "Plan",
    "Setup",
    "Stage",
    "Summary",
    "Text",
    "Working",
]
