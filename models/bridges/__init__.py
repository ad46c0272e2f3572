"""Whole bridges of beams and cables."""
