"""The stresses that concentration factors are made of: at hot spots, along free edges, and by beam theory."""

__all__: list[str] = []
