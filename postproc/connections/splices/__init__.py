"""`[[bolted_splice]]` and `[[thickness_step]]`: where two plates are joined end to end."""
