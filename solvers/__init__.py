"""Elements, supports and loads, and the two solvers. The exports are what a solver or an element plug-in needs."""

from .elements.base import CellProperties, Element
from .loads.loading import Loading
from .system import Factorised, Response, Solver, System

__all__ = ["CellProperties", "Element", "Factorised", "Loading", "Response", "Solver", "System"]
