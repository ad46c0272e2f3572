"""Stress concentration factors: a probe's stress over a nominal stress."""

__all__: list[str] = []
