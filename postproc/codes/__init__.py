"""Design codes: curves, categories, load models, factors and formulas. Nothing here knows a mesh."""

from .base import Clauses, DesignCode, FatigueCurve, Joint

__all__ = ["Clauses", "DesignCode", "FatigueCurve", "Joint"]
