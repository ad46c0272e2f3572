"""Influence surfaces over the roadway, and the traffic that crosses them or is placed on them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .influence import InfluenceSurface, influence_surface

if TYPE_CHECKING:
    from .crossing import Crossing
    from .lorry import Lorry
    from .probe_influence import ProbeInfluence

__all__ = ["Crossing", "InfluenceSurface", "Lorry", "ProbeInfluence", "influence_surface"]
_MODULE_BY_NAME = {"Crossing": ".crossing", "Lorry": ".lorry", "ProbeInfluence": ".probe_influence"}

# Type checkers must not see this function, or they would accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Import a class when it is first used, so that a check on numbers need not wait for the geometry."""
        if name not in _MODULE_BY_NAME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_BY_NAME[name], package=__name__), name)
