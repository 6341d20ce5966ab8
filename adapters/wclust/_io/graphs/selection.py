"""Applying `dataset` to a file with several graphs, or several kinds of edge (relations)."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from wclust_core._engine import (
    Array,
    format_names,
    unknown_choice_error,
    warn,
)

from ..content import number_labels
from ..options import choose_dataset, reword_messages


def choose_graph(names: Sequence[Any], dataset: str | None) -> int:
    """Return the position of the graph that `dataset` names, or numbers from 1."""
    titles = list(map(str, names))
    numbers = number_labels(len(names), 1)
    titles_are_unique = all(names) and len(set(titles)) == len(names)
    chosen_by_number = dataset in numbers and dataset not in titles
    choices = titles if titles_are_unique and not chosen_by_number else numbers
    return choices.index(choose_dataset(choices, dataset, "graph"))


def advise_within(outer: str | None) -> AbstractContextManager[None]:
    """Reword advice about `dataset` when that also has to choose `outer`, such as a zip member."""

    def reword(message: str) -> str:
        if outer is None:
            return message
        message = message.replace("`dataset`", '`dataset="NAME"`')
        return message.replace('`dataset="', f'`dataset="{outer}:')

    return reword_messages(reword)


def select_relation(edge_relations: list[str], dataset: str | None) -> Array:
    """Return the positions of the edges to keep, given each edge's relation, such as "friend"."""
    names = list(dict.fromkeys(edge_relations))
    if dataset in names:
        return np.flatnonzero([relation == dataset for relation in edge_relations])
    if dataset is None and len(names) > 1:
        warn(
            "several relations",
            f"The file has the relations {format_names(names, limit=10)}, which were merged into "
            'one network. Pick one with `dataset`, or keep them all with `dataset="all"`.',
        )
    elif dataset not in (None, "all"):
        raise unknown_choice_error("relation", dataset, [*filter(None, names), "all"])
    return np.arange(len(edge_relations))
