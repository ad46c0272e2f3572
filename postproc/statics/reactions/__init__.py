"""The reactions of supports and bearings."""
