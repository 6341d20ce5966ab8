"""`wclust report`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from wclust_core._engine import capture_warnings, resolve_options, warn

from ..._io.network_host import NetworkHost
from ..._io.output import replace_atomically
from ..._io.progress import show_progress
from ..._io.read import read
from ..destination import check_output
from ..flags import FILE_HELP, add_shared_flags, display_name, get_options, make_reader
from ..messages import keywords_to_flags, prefix_errors, print_message

ABOUT = "write a self-contained HTML page about a network"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs=1, metavar="FILE", help=FILE_HELP)
    add("-o", "--output", required=True, help="the .html file to write")
    add("--samples", type=int, default=100, metavar="N", help="of each null (default: %(default)s)")
    add("--seed", type=int, default=0, metavar="N", help="of the samples (default: %(default)s)")
    add_shared_flags(parser)


def run(given: Namespace) -> None:
    from . import report_page

    (path,), options = given.files, get_options(given)
    settings, title = resolve_options(options), display_name(path)
    check_output(given, given.files, (".html", ".htm"))
    with prefix_errors(title):
        with capture_warnings() as doubts, show_progress("reading"):
            host = NetworkHost(make_reader(given, read)(path, given.weight))
            info = host.simple_graph("weight", settings).info
        reading = keywords_to_flags(host.describe(info, settings))
        print_message(f"{title}: {reading}")
        for each in doubts:
            warn(*each)
        page = report_page(
            host.graph, info, Path(title).name, reading, given.samples, given.seed, options,
            doubts, keywords_to_flags,
        )  # fmt: skip
    with replace_atomically(given.output) as file:
        file.write(page.encode(errors="replace"))
