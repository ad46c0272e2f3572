"""The forces at girder ends."""
