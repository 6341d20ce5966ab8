"""`wclust compute`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import numpy as np

from wclust_core._engine import (
    Coefficient,
    Edges,
    Floats,
    InputError,
    Settings,
    resolve_options,
    select_coefficients,
)

from .._api.tables import edge_coefficients, edge_columns, edge_frame, node_columns
from .._io.content import Stack
from .._io.network_host import NetworkHost
from .._io.output import replace_atomically
from .._io.progress import show_progress
from .compute_cohort import cohort_table
from .destination import TABLE_SUFFIXES, check_output, write_table
from .flags import (
    FILE_HELP,
    add_coefficient_flags,
    add_shared_flags,
    display_name,
    get_options,
    make_reader,
)
from .messages import prefix_errors, print_message

ABOUT = "print a table of coefficients, with a row for each node or edge"
_GRAPHML = ".graphml"
_SUFFIXES = (*TABLE_SUFFIXES, _GRAPHML)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    several = "several files, or a 3-D array, add a subject column"
    add("files", nargs="+", metavar="FILE", help=f"{FILE_HELP}; {several}")
    add("-o", "--output", help=f"the file to write: {', '.join(_SUFFIXES)}")
    add("--edges", action="store_true", help="give the triangles on each edge instead")
    add_coefficient_flags(parser)
    add_shared_flags(parser)


def run(given: Namespace) -> None:
    asked = given.method or "continuous", given.mode or "total"
    wanted = edge_coefficients(*asked) if given.edges else select_coefficients(*asked)
    settings = resolve_options(get_options(given))
    graphml = check_output(given, given.files, _SUFFIXES) == _GRAPHML
    if len(given.files) > 1:
        return _write_cohort(given, wanted, settings, None, graphml)
    title = display_name(given.files[0])
    with prefix_errors(title):
        with show_progress("reading"):
            opened = make_reader(given)(given.files[0], given.weight)
        if isinstance(opened, Stack):
            return _write_cohort(given, wanted, settings, opened, graphml)
        host = NetworkHost(opened)
        with show_progress("computing"):
            work = _on_edges if given.edges else _on_nodes
            edges, columns = work(host, wanted, settings, title)
    if graphml:
        from .._io.graphml_output import write_graphml  # It loads networkx.

        with replace_atomically(given.output) as file:
            write_graphml(host, settings, columns, edges, file)
    elif edges is None:
        write_table({"node": np.fromiter(host.labels, object), **columns}, given.output)
    else:
        write_table(edge_frame(host, edges, columns), given.output)


def _on_nodes(
    host: NetworkHost, wanted: list[Coefficient], settings: Settings, title: str
) -> tuple[Edges | None, dict[str, Floats]]:
    route = host.route("weight", wanted, settings)
    print_message(f"{title}: {host.describe(route.info, settings)}")
    return None, node_columns(route, wanted, settings.undefined)


def _on_edges(
    host: NetworkHost, wanted: list[Coefficient], settings: Settings, title: str
) -> tuple[Edges | None, dict[str, Floats]]:
    graph = host.simple_graph("weight", settings)
    print_message(f"{title}: {host.describe(graph.info, settings)}")
    return graph.edges(), edge_columns(graph, wanted, settings)


def _write_cohort(
    given: Namespace,
    wanted: list[Coefficient],
    settings: Settings,
    stack: Stack | None,
    graphml: bool,
) -> None:
    if graphml:
        raise InputError(
            f"GraphML takes one network. For several, the output's name must end in one of "
            f"{', '.join(TABLE_SUFFIXES)}."
        )
    write_table(cohort_table(given, wanted, settings, stack), given.output)
