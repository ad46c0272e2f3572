"""Stress recovery from a shell mesh."""

from .point_stress import stress_at

__all__ = ["stress_at"]
