"""`wclust.read`: open a file or a table, and settle its weights and direction."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from typing_extensions import Unpack

from wclust_core._engine import InputError, resolve_options

from .._hosts.matrix import check_matrix_weight
from .content import Content, EdgeTable, Stack, number_labels
from .formats import READABLE
from .frames import is_table, read_table
from .network import Network, Reading
from .options import ReadOptions, check_read_options
from .reciprocity import has_reciprocal_pair
from .recognise import read_content
from .weights import choose_weight


def read(
    path: Any,
    weight: str | None = "weight",
    *,
    directed: bool | None = None,
    **options: Unpack[ReadOptions],
) -> Network:
    """Read a network from a file or a table, for use with any wclust function.

    The format is recognised by content, also within gzip, bzip2, xz or zip. It may be:
    {formats}.

    A file's labels stay text. An ambiguous file raises `InputError` or `InputWarning`, naming
    the keyword that settles it. A doubt about the weights or the direction comes when the
    network is used, since that call's options can settle it too.

    Parameters
    ----------
    path : str, path, open file or table
        A file, "-" for standard input, or a pandas, Polars or Arrow table.
    weight : str or None
        The column or attribute with the weights, or None for none. By default the one called
        weight, else the third column of a file with no header, else the only numeric one.
        Times, row numbers and ids are never taken unasked.
    directed : bool, optional
        Overrides the file. An edge list that states no direction is directed if some pair
        appears both ways.
    layout : {"edges", "matrix"}, optional
    header : bool, optional
        Whether the first row names the columns.
    labels : {"rows", "columns", "union", "exact", "loose"}, optional
        "rows" or "columns" matches a matrix's rows to its columns by position, and keeps these
        labels. "union" fills in with zeros the rows or columns that some nodes lack. Labels such
        as 2 and 2.0, or Ann and ann, are two nodes ("exact") or one ("loose"); by default two,
        with a warning.
    source, target : str, optional
        The columns with the ends of the edges, by name or by number from "1".
    separator, decimal, comments, encoding : str, optional
        `comments` holds the characters that start a comment line; "" means none.
    dataset : str, optional
        The member, sheet, array, variable, graph or relation, in a file with several.

    Examples
    --------
    >>> import pathlib, tempfile, wclust
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("source,target,weight\\na,b,8\\na,007,4\\nb,007,2\\n")
    ...     network = wclust.read(path)
    >>> wclust.clustering(network, method="zhang")
    {'a': 0.25, 'b': 0.5, '007': 1.0}
    """
    found = open_file(path, weight, directed=directed, **options)
    if isinstance(found, Stack):
        subjects, nodes, _ = found.matrices.shape
        raise InputError(
            f"This file is a cohort: {subjects:,} matrices of {nodes:,} nodes. Pass its path to "
            "wclust.cohort, or to wclust compute on the command line."
        )
    reading = found._reading
    # A table's weights are often named later, in the call that takes it directly.
    if reading.weight is None and reading.refusal and not is_table(path):
        raise InputError(reading.refusal)
    return found


read.__doc__ = (read.__doc__ or "").replace("{formats}", READABLE)


def open_file(
    path: Any,
    weight: str | None = "weight",
    *,
    directed: bool | None = None,
    **options: Unpack[ReadOptions],
) -> Network | Stack:
    """As `read`, but give a 3-D array as a stack, and refuse weights only once they are used."""
    checked = check_read_options(options)
    directed = resolve_options({"directed": directed}).directed
    if is_table(path):
        return _network(read_table(path, checked), weight, directed)
    if isinstance(path, (str, os.PathLike)):
        path = os.fsdecode(path)
    elif not hasattr(path, "read"):
        raise TypeError(
            f"Cannot read a {type(path).__name__}. Pass a path, an open file, or a pandas, "
            "Polars or Arrow table. A graph or a matrix goes straight to any wclust function."
        )
    found = read_content(path, checked)
    return found if isinstance(found, Stack) else _network(found, weight, directed)


def stack_networks(stack: Stack, weight: str | None, directed: bool | None) -> list[Network]:
    """Return each subject, over a view of its matrix."""
    labels = stack.labels or number_labels(stack.matrices.shape[1])
    return [
        _network(Content(stack.format, labels, matrix=each, notes=stack.notes), weight, directed)
        for each in stack.matrices
    ]


def _network(content: Content, weight: str | None, directed: bool | None) -> Network:
    edges = content.edges
    if edges is None:
        check_matrix_weight(weight)
        return Network(content, Reading(weight, weight is None, directed))
    guessed = edges.directed is None
    if guessed:
        edges.directed = has_reciprocal_pair(edges.sources, edges.targets)
    elif edges.presumed:
        guessed = has_reciprocal_pair(edges.sources, edges.targets)
    name, warning, refusal = choose_weight(_candidates(edges, weight), weight)
    return Network(content, Reading(name, weight is None, directed, guessed, warning, refusal))


def _candidates(edges: EdgeTable, weight: str | None) -> EdgeTable:
    kept = {
        name: values
        for name, values in edges.attributes.items()
        if name == weight or name not in edges.not_weights
    }
    return replace(edges, attributes=kept)
