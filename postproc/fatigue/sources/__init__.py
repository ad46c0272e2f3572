"""Where a detail's stresses come from. Each kind of source has a file, with its study table and its reading."""
