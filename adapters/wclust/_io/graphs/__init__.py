"""Formats that describe a graph by its nodes and edges."""
