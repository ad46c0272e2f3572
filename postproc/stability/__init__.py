"""Buckling and collapse."""
