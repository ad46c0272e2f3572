"""`[[live_load]]`: static traffic loads, placed where they are worst."""
