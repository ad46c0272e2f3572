"""`[[section_check]]`: a stiffened cross-section under section forces."""
