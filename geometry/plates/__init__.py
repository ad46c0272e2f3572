"""Flat plates, their outlines, and the points and lines that they share."""
