"""`--scheduler`: connecting a command to a Dask cluster."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from wclust_core._engine import InputError


def add_scheduler_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler whose workers can read the files"
    )


@contextmanager
def connect_to_scheduler(address: str | None) -> Iterator[Any]:
    """Yield a Dask client to pass as `executor`, or None if there is no address."""
    if address is None:
        yield None
        return
    try:
        distributed: Any = import_module("distributed")
    except ModuleNotFoundError as error:
        raise InputError("`scheduler` needs Dask. Install wclust's `dask` extra.") from error
    try:
        # Parse the address first: a client with a malformed one delays the exit by a minute.
        distributed.comm.get_address_host_port(address)
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check its address."
        ) from error
    with client:
        yield client
