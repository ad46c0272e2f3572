"""Cycle counting and the checks of EN 1993-1-9, as plain functions of numbers. Stresses are in MPa."""

from ..traffic._factors import dynamic_factor
from ._catalogue import detail_curve
from ._checks import damage_check, unlimited_life_check
from ._curves import SNCurve
from ._lambda import lambda_check
from ._rainflow import Cycles, rainflow
from ._stream import simulate_lambda

__all__ = [
    "Cycles",
    "SNCurve",
    "damage_check",
    "detail_curve",
    "dynamic_factor",
    "lambda_check",
    "rainflow",
    "simulate_lambda",
    "unlimited_life_check",
]
