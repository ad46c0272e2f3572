"""Meshes that other programs have written, and the interface of a plug-in that reads them."""

from .base import CellBlock, Importer, MeshFile

__all__ = ["CellBlock", "Importer", "MeshFile"]
