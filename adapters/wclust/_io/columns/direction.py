"""The direction that a column states for each edge, as Gephi's Type does."""

from __future__ import annotations

from dataclasses import replace

from ..content import EdgeTable
from ..graphs.records import with_directions

_WORDS = {"directed": True, "undirected": False, "mutual": False}
_ARROWS = dict.fromkeys(("->", "-->", "\u2192"), True) | {"<->": False}
_TRUTHS = {"true": True, "false": False}
_MEANINGS = dict.fromkeys(("type", "direction"), _WORDS | _ARROWS) | {"directed": _WORDS | _TRUTHS}


def with_stated_direction(edges: EdgeTable) -> EdgeTable:
    for name, cells in edges.attributes.items():
        # With no header, the second column of "a -> b" goes by its number.
        meanings = _ARROWS if name == "2" else _MEANINGS.get(name.lower(), {})
        if not len(cells) or str(cells[0]).lower() not in meanings:
            continue
        said = [str(cell).lower() for cell in cells]
        if set(said) <= {*meanings, "nan"}:
            # A blank goes with the other rows: among arcs, it is one.
            blank = any(map(meanings.get, set(said)))
            stated = [meanings.get(each, blank) for each in said]
            return with_directions(replace(edges, not_weights=(name,)), stated)
    return edges
