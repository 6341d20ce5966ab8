"""Delimited text: its dialect, whether it is an edge list or a matrix, and its cells."""
