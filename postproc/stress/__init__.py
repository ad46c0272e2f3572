"""Stress recovery from a shell mesh."""

from .case_stresses import CaseStresses, FaceStresses
from .point_stress import stress_at

__all__ = ["CaseStresses", "FaceStresses", "stress_at"]
