"""The plates of a girder, from its sections and diaphragms."""
