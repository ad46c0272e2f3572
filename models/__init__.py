"""Parametric structures. They are reached by their `kind` in a study, not by import."""

__all__: list[str] = []
