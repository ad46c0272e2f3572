"""Supports, links and the reactions that they give."""
