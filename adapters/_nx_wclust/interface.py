"""The object that networkx dispatches to.

When wclust has backend priority, networkx consults this module on every call, however small.
So wclust itself is imported only once there is work for it.
"""

from __future__ import annotations

from typing import Any

from . import FUNCTIONS
from .costs import should_run

__all__ = ["convert_from_nx", "convert_to_nx", "should_run"]


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """Hand over the live graph: a copy in networkx's cache would miss changed weights."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Return the result as it is: it already has networkx's types."""
    return result


def __getattr__(name: str) -> Any:
    """Return one of `FUNCTIONS`, as a wrapper that imports wclust when it is called."""
    if name not in FUNCTIONS:
        raise AttributeError(name)

    def run(G: Any, *arguments: Any, **keywords: Any) -> Any:
        from wclust._api import networkx_backend

        # An entry left in the cache makes networkx warn that it may be stale.
        cache = getattr(G, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("wclust", None)
        return getattr(networkx_backend, name)(G, *arguments, **keywords)

    return run
