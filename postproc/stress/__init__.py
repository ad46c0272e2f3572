"""Stress recovery from a shell mesh."""

__all__: list[str] = []
