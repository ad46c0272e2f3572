"""Meshes that other programs have written."""
