"""`[collapse]`: the load that an imperfect model carries."""
