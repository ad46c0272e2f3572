"""`[[bolted_splice]]`, `[[thickness_step]]` and `[[pin_plate]]`."""
