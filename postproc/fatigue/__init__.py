"""Cycle counting and the checks of EN 1993-1-9, as plain functions of numbers. Stresses are in MPa."""

from ._checks import damage_check, unlimited_life_check
from ._curves import SNCurve
from ._rainflow import Cycles, rainflow

__all__ = ["Cycles", "SNCurve", "damage_check", "rainflow", "unlimited_life_check"]
