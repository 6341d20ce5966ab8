"""The line that says how a file was understood."""

from __future__ import annotations

from wclust_core._engine import GraphInfo, Settings

from .content import Content
from .network import Reading


def summary(content: Content, reading: Reading, info: GraphInfo, settings: Settings) -> str:
    direction = "directed" if info.directed else "undirected"
    why = "as asked" if settings.directed is not None else _why(content, reading, info.directed)
    parts = [
        content.format,
        f"{info.nodes:,} nodes",
        f"{info.edges:,} edges",
        f"{direction} ({why})",
        _weights(content, reading, settings),
        f"{info.loops:,} loops dropped",
        f"{info.merged:,} edges merged",
    ]
    return "; ".join([", ".join(parts), *content.notes])


def _why(content: Content, reading: Reading, directed: bool) -> str:
    if content.edges is None:
        reason = "not symmetric" if directed else "symmetric"
    elif content.edges.presumed:
        reason = "the format's default"
    elif reading.guessed:
        reason = f"{'some' if directed else 'no'} pair appears both ways"
    else:
        reason = "as the file states"
    guessed = content.edges is None or reading.guessed
    return f"{reason}; override with `directed={not directed}`" if guessed else reason


def _weights(content: Content, reading: Reading, settings: Settings) -> str:
    if reading.ignores_weights:
        return "unweighted"
    if content.edges is None:
        return "weights from the entries"
    if settings.parallel == "count":
        return "weights from how often a pair is listed"
    if reading.weight is not None:
        return f"weight {reading.weight!r}"
    default = settings.default_weight
    return "unweighted" if default is None else f"weight {default:g} for each edge listed"
