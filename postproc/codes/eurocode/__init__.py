"""EN 1990, EN 1991-2 and EN 1993, as functions of numbers in mm, N and MPa.

The editions are EN 1990:2002+A1:2005, EN 1991-2:2003, EN 1993-1-1:2005, EN 1993-1-5:2006, EN 1993-1-8:2005,
EN 1993-1-9:2005, EN 1993-1-11:2006 and EN 1993-2:2006, and EN 1994-2:2005 for studs. No standard's own text
was opened. sources.py says which values a secondary source confirms, and which are recalled.
PS0015, PS0076, PS0080 and PS0157 are design reports of the Messina Strait Bridge.
"""
