"""`[frequencies]`: natural frequencies and modes."""
