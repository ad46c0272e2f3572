"""Cycle counting and the checks of EN 1993-1-9, as plain functions of numbers. Stresses are in MPa."""

from ..codes.eurocode.categories import detail_curve
from ..codes.eurocode.fatigue_checks import damage_check, unlimited_life_check
from ..codes.eurocode.lambda_factors import lambda_check
from ..codes.eurocode.sn_curves import SNCurve
from ..codes.eurocode.traffic_factors import dynamic_factor
from .counting import Cycles, rainflow
from .stream import simulate_lambda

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
