"""A study's self-contained HTML page."""

from .sections import study_page

__all__ = ["study_page"]
