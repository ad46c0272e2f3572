"""`[design]`: partial factors and yield strengths."""
