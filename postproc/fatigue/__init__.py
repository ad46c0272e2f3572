"""Cycle counting and the checks of EN 1993-1-9, as plain functions of numbers. Stresses are in MPa."""

# This folder also holds the stage that checks each `[[detail]]`. To follow a detail through it, read:
#
#   tables.py      what the study says about the detail
#   sources/       where its stresses come from
#   planning/      its S-N curve and the choice of its checks, before anything is solved
#   spots.py       its stress under one vehicle, with the SCF, the dynamic factor and ψ
#   checks/        unlimited life, the damage sum and the lambda method, starting from verdict.py
#   results.py, chapter.py and not_checked.py: what is reported

from ..codes.eurocode.categories import detail_curve
from ..codes.eurocode.fatigue_checks import damage_check, unlimited_life_check
from ..codes.eurocode.lambda_factors import lambda_check
from ..codes.eurocode.sn_curves import SNCurve
from ..codes.eurocode.traffic_factors import dynamic_factor
from .counting import Cycles, rainflow
from .simulation import simulate_lambda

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
