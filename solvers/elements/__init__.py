"""The finite elements, each computed for many cells at once."""
