"""Vehicles, and their passage over influence surfaces."""

__all__: list[str] = []
