"""`[[detail]]`: from a detail's sources of stress to its verification sheet."""
