"""Networks whose edges are of several kinds, such as friendship and enmity."""

from __future__ import annotations

import numpy as np

from wclust_core._engine import Array, format_choices, unknown_choice_error, warn


def chosen_relation(relations: list[str], asked: str | None) -> Array:
    """Return the positions of the edges to keep, given the name of each one's relation."""
    names = list(dict.fromkeys(relations))
    if asked in names:
        return np.flatnonzero([each == asked for each in relations])
    if asked is None and len(names) > 1:
        more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
        warn(
            "several relations",
            f"The file has the relations {format_choices(names[:10])}{more}, which were merged into one "
            'network. Pick one with `dataset`, or keep them all with `dataset="all"`.',
        )
    elif asked not in (None, "all"):
        raise unknown_choice_error("relation", asked, [*filter(None, names), "all"])
    return np.arange(len(relations))
