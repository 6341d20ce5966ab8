"""`wclust compile`: run a little work through every kernel, which leaves it in the cache."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from itertools import product

import numpy as np

from wclust_core import _engine
from wclust_core._engine import InputError, capture_warnings, ensembles

from .._api.analyses.nulls import null_test
from .._api.analyses.small_world import small_world_index

ABOUT = "compile all kernels now, so that no later call has to"


def add_arguments(parser: ArgumentParser) -> None:
    pass


def run(given: Namespace) -> None:
    folder = _engine.jit.cache_folder()
    if folder is None:
        raise InputError("No cache folder can be written. Set NUMBA_CACHE_DIR to one that can.")
    steps = {"clustering": _engine.compile_kernels, "file readers": _read, "null models": _draw}
    for name, step in steps.items():
        print(f"Compiling the kernels for {name}...", flush=True)
        with capture_warnings():  # Nobody needs a warning about our own samples.
            step()
    print(f"They are cached in {folder}")


def _read() -> None:
    from .._io.text.scanner import warm_up  # It loads numba.

    warm_up()


def _draw() -> None:
    """Draw from each null, on a graph small enough for dense kernels and on one that is not."""
    from scipy import sparse

    rng = np.random.default_rng(0)
    arcs = [
        sparse.random(size, size, share, random_state=rng)
        for size, share in ((20, 0.4), (1200, 0.003))
    ]
    graphs = [*arcs, *(each + each.T for each in arcs), np.corrcoef(rng.random((20, 30)))]
    for graph, null in product(graphs, ensembles.NULLS):
        with suppress(InputError):  # A null may need a direction, or correlations.
            null_test(graph, null=null, samples=2, seed=0, negative="drop")
    for graph in graphs:
        small_world_index(graph, samples=2, seed=0, negative="drop")
