"""A user's own null graphs: read like the data, and matched to its nodes by label."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from wclust_core._engine import (
    Array,
    CapturedWarning,
    Graph,
    InputError,
    capture_warnings,
    ensembles,
    format_choices,
    warn,
)

from ..._hosts.host import Host
from ..._io.progress import progress
from ..dispatch import make_host
from .results import Evaluator


def read_given_nulls(
    nulls: Any, host: Host, graph: Graph, weight: Any, evaluator: Evaluator
) -> Iterator[tuple[Graph, Array]]:
    """Yield each null, with the positions that its nodes have in the data."""
    if not isinstance(nulls, Iterable) or _is_one_graph(nulls):
        raise InputError(
            f"`null` must be one of {format_choices(ensembles.NULLS)}, or many graphs, such as a list; "
            f"not one {type(nulls).__name__}."
        )
    number, doubts = -1, dict[str, CapturedWarning]()
    total: Any = len(nulls) if isinstance(nulls, Sized) else None
    for number, each in enumerate(progress(nulls, total, "null graphs")):
        try:
            with capture_warnings() as found:
                null = _read(make_host(each), host, graph, weight, evaluator)
        except (InputError, TypeError) as error:
            raise type(error)(f"Null graph {number}: {error}") from error
        for new in found:
            doubts.setdefault(new.kind, new._replace(message=f"Null graph {number}: {new.message}"))
        yield null
    if number < 0:
        raise InputError("`null` holds no graph. If it is a generator, it may have been used up.")
    for first in doubts.values():
        warn(*first)


def _is_one_graph(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim != 3 and value.dtype != object
    try:
        make_host(value)
    except TypeError:
        return False
    return getattr(value, "ndim", 2) == 2


def _read(
    own: Host, host: Host, graph: Graph, weight: Any, evaluator: Evaluator
) -> tuple[Graph, Array]:
    places, settings = _places(own, host), evaluator.settings
    if graph.info.directed and hasattr(own.graph, "shape"):
        settings = replace(settings, directed=True)  # A matrix can be symmetric by chance.
    null = own.simple_graph(weight, settings, evaluator.wanted)
    if null.info.directed != graph.info.directed:
        raise InputError(
            f"it is {'un' * graph.info.directed}directed, and the data are not. To read both "
            "alike, give `directed`."
        )
    if evaluator.sees_weights and _has_equal_weights(null) and not _has_equal_weights(graph):
        warn(
            "null without weights",
            "its weights are all equal and the data's are not, so it may have lost them, as in "
            'igraph\'s rewire. Give it weights, or compare edges alone with `methods="binary"`.',
        )
    return null, places


def _has_equal_weights(graph: Graph) -> bool:
    return (
        graph.info.edges > 1
        and graph.info.weight_range.min_abs_weight == graph.info.weight_range.largest
    )


def _places(own: Host, host: Host) -> Array:
    labels, wanted = list(own.labels), list(host.labels)
    if labels == wanted:
        return np.arange(len(labels))
    position = {label: at for at, label in enumerate(wanted)}
    places = np.array([position.get(label, -1) for label in labels], np.intp)
    if (places < 0).any():
        problem = f"its node {own.name(int(places.argmin()))} is not in the data"
    elif not np.array_equal(np.sort(places), np.arange(len(wanted))):
        counts = np.bincount(places, minlength=len(wanted))
        at = int((counts != 1).argmax())
        problem = f"it {'repeats' if counts[at] else 'lacks'} the node {host.name(at)}"
    else:
        return places
    raise InputError(
        f"{problem}. Nodes are matched by label, so give each null the data's labels, isolated "
        "nodes included; an array can take them as a data frame."
    )
