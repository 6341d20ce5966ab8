"""pandas, Polars and Arrow tables with a row for each edge, which are read as a file is."""

from __future__ import annotations

from typing import Any

from .frames import check_names_ends
from .network_host import NetworkHost
from .read import read


class TableHost(NetworkHost):
    def __init__(self, table: Any) -> None:
        check_names_ends(table)
        super().__init__(read(table))

    def check_writable(self) -> None:
        raise TypeError(
            "A table of edges has no attributes to write. Use wclust.table or wclust.edge_table "
            "instead, or annotate what wclust.read(table) returns."
        )
