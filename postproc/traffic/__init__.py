"""Influence surfaces over the roadway, and the traffic that crosses them or is placed on them."""

from .influence import InfluenceSurface, influence_surface

__all__ = ["InfluenceSurface", "influence_surface"]
