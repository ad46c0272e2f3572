"""The built-in stages. Each turns one part of the analysis into results, tables and a part of the report."""
