"""Who is in a cohort, and under what name."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import InputError, is_matrix

from ..._io.content import Stack
from ..._io.read import stack_networks
from ..dispatch import make_host

NamedSubjects = Sequence[tuple[Any, Any]]


class Subject(NamedTuple):
    position: int  # With the seed, it fixes the subject's random draws.
    name: Any
    graph: Any

    def __reduce__(self) -> Any:
        # A networkx view holds closures and its whole parent, so a worker gets a plain copy.
        is_view = getattr(self.graph, "frozen", None) is True
        return Subject, (self.position, self.name, self.graph.copy() if is_view else self.graph)


def named_subjects(graphs: Any, weight: Any, read: Callable[[Any, Any], Any]) -> NamedSubjects:
    """Return each subject's name and its graph or path."""
    keyed: Any = Mapping, getattr(sys.modules.get("pandas"), "Series", ())
    if isinstance(graphs, keyed):
        return list(graphs.items())
    if is_path(graphs) and os.path.isfile(graphs):
        graphs = read(graphs, weight)
    if isinstance(graphs, Stack):
        return stack_subjects(graphs, weight)
    if is_matrix(graphs) and graphs.dtype != object:
        if graphs.ndim != 3 or graphs.shape[1] != graphs.shape[2]:
            raise InputError(
                f"An array of subjects needs the shape (subjects, nodes, nodes), not "
                f"{graphs.shape}. If subjects come last, pass `numpy.moveaxis(array, -1, 0)`."
            )
    elif is_path(graphs) or not isinstance(graphs, Iterable) or _is_graph(graphs):
        raise TypeError(
            "`graphs` must be a list, a mapping, a 3-D array or an existing file with one. For "
            "one graph, use table."
        )
    return [(os.fspath(each) if is_path(each) else at, each) for at, each in enumerate(graphs)]


def stack_subjects(stack: Stack, weight: Any) -> NamedSubjects:
    """Return the subjects of a 3-D file, by the names that it holds, or else by position."""
    networks = stack_networks(stack, weight, None)
    return list(zip(stack.subjects or range(len(networks)), networks, strict=True))


def is_path(subject: object) -> bool:
    return isinstance(subject, (str, os.PathLike))


def _is_graph(value: object) -> bool:
    try:
        make_host(value)
    except TypeError:
        return False
    return not isinstance(value, np.ndarray)
