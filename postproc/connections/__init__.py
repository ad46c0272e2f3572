"""The strength of bolted, pinned and welded connections."""
