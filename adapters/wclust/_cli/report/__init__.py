"""`wclust report`: one self-contained HTML page about a network."""

from .sections import report_page

__all__ = ["report_page"]
