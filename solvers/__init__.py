"""The shell element, supports and loads, and the two solvers. The exports are what a solver plug-in needs."""

from .loads.forces import Loading
from .system import Factorised, Response, Solver, System

__all__ = ["Factorised", "Loading", "Response", "Solver", "System"]
