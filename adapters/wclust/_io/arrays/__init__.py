"""Formats that hold a matrix, or a stack of them."""
