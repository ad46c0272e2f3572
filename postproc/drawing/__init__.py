"""Drawing routines that several subjects share."""
