"""Fardet and Levina (2021), measured again: each claim beside what wclust finds."""
