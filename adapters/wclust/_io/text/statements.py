"""What KONECT and SNAP say about an edge list in the comments above it."""

from __future__ import annotations

import re

from wclust_core._engine import InputError, as_floats, warn

from ..content import EdgeTable

_KONECT = re.compile(r"%\s*(a?sym|bip)\b\s*(\w*)")
_DIRECTION = re.compile(r"[#%]\s*((?:un)?directed)(?: graph\b|$)", re.IGNORECASE)
_SNAP_COUNT = re.compile(r"#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})$")
_KONECT_COUNT = re.compile(r"%\s*(\d{1,18})\s+\d+\s+\d+$")


def konect_line(comments: list[str]) -> re.Match[str] | None:
    return next(filter(None, map(_KONECT.match, comments)), None)


def stated_direction(comments: list[str]) -> bool | None:
    konect = konect_line(comments)
    if konect and konect[1] == "bip":
        raise InputError(
            "This KONECT network is bipartite, so it has no triangles, and its two sides "
            "share their ids. Project it onto one side first."
        )
    found = konect or next(filter(None, map(_DIRECTION.match, comments)), None)
    return found[1].lower() in ("asym", "directed") if found else None


def check_statements(comments: list[str], edges: EdgeTable, trust_counts: bool) -> None:
    konect = konect_line(comments)
    changes = edges.attributes.get(edges.weight or "", [])
    if konect and konect[2] == "dynamic" and (as_floats(changes) < 0).any():
        raise InputError(
            "This KONECT network is dynamic: its rows add (+1) and remove (-1) edges over time, so "
            "it is no one network. Keep the pairs whose last row before your chosen time has +1, "
            "and save them without the % lines."
        )
    count = next(
        filter(None, map((_KONECT_COUNT if konect else _SNAP_COUNT).match, comments)), None
    )
    if trust_counts and count and len(edges.sources) < int(count[1]):
        warn(
            "fewer edges than stated",
            f"A comment states {int(count[1]):,} edges, but the file has {len(edges.sources):,}, "
            f'so it may be cut short. Fetch it again, or use `comments="{count[0][0]}"` to take '
            "it as it is.",
        )
