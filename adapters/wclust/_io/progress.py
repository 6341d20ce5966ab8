"""Progress bars, shown only on a terminal or in a notebook, once work has taken a second."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import TypeVar

from wclust_core._engine import is_interactive, progress_hook

Item = TypeVar("Item")
DELAY_SECONDS = 1.0


def progress(items: Iterable[Item], total: int, label: str, waited: float = 0.0) -> Iterator[Item]:
    """Iterate with a progress bar. `waited` is the seconds that earlier work has already taken."""
    if not is_interactive():
        return iter(items)
    # Without ipywidgets, tqdm.auto warns in a notebook and then falls back to text.
    tqdm = import_module("tqdm.auto" if find_spec("ipywidgets") else "tqdm").tqdm
    bar: Iterable[Item] = tqdm(
        items, label, total, leave=False, delay=max(0, DELAY_SECONDS - waited)
    )
    return iter(bar)


@contextmanager
def show_progress(label: str) -> Iterator[None]:
    """Show a bar for each pass that the core makes on this thread.

    The delay counts from the start of the block, so a run of short passes gets a bar too.
    """
    start = time.monotonic()
    token = progress_hook.set(
        lambda results, total: progress(results, total, label, time.monotonic() - start)
    )
    try:
        yield
    finally:
        progress_hook.reset(token)
