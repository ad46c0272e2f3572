"""The importer of Abaqus decks. It reads the nodes, shells and element sets of one part."""

from .importer import AbaqusImporter as AbaqusImporter
