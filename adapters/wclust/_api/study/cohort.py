"""`wclust.cohort`: the same coefficients for many graphs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from typing_extensions import Unpack

from wclust_core._engine import (
    InputError,
    Methods,
    Modes,
    OptionsWithoutScale,
    check_integer,
    ensembles,
    format_names,
    resolve_options,
    select_coefficients,
    warn,
)

from ..._io.read import open_file
from .one_subject import Study
from .run import run_study
from .subjects import named_subjects

if TYPE_CHECKING:
    import pandas as pd

_SAMPLES = 100


def cohort(
    graphs: Any,
    weight: Any = "weight",
    *,
    methods: Methods = "continuous",
    modes: Modes = "total",
    densities: float | Iterable[float] | None = None,
    ties: ensembles.Ties | None = None,
    null: ensembles.NullName | None = None,
    samples: int = _SAMPLES,
    seed: ensembles.Seed = None,
    labels: Iterable[Any] | None = None,
    dataset: str | None = None,
    max_weight: float | Literal["shared"] | None = None,
    **options: Unpack[OptionsWithoutScale],
) -> pd.DataFrame:
    """Return the `table` of many graphs as one, with the columns `subject` and `node` first.

    Parameters
    ----------
    graphs : 3-D array, path, sequence, mapping or pandas Series
        An array of shape (subjects, nodes, nodes) or a file with one, or any graphs, edge tables
        and file paths. A subject is named by its key, else its path, else its position.
    densities : float or iterable of float, optional
        Keep each subject's strongest edges, up to each of these shares of all possible edges.
        Rows then have `density` and `density_reached`. Cuts keep the whole graph's scale.
    ties : {"keep", "random"}, optional
        Keep all edges that tie at a cut, as by default, or draw the exact count from them.
    null : {"degrees", "strengths", "weights", "out-weights", "correlations"}, optional
        Gives each coefficient `<name>_null`, its mean over `samples` null graphs, and
        `<name>_ratio`, which is NaN where that mean is 0. See `null_test`.
    seed : int or numpy.random.Generator, optional
        With a subject's position it fixes that subject's draws, on any executor.
    labels : iterable, optional
        The names of the nodes, for matrices that have none.
    dataset : str, optional
        The array, variable, sheet or graph to read, in files with several.
    max_weight : float or "shared", optional
        By default each subject has its own scale. "shared" takes the largest of them all, at
        the cost of reading each subject twice.
    **options
        See `wclust.Options`. Subjects are spread over the threads, or over `executor`.

    Examples
    --------
    >>> import numpy as np, wclust
    >>> full = np.ones((3, 3))
    >>> result = wclust.cohort({"s1": full, "s2": full / 2}, max_weight="shared")
    >>> result.groupby("subject")["clustering"].mean().round(3).to_dict()
    {'s1': 1.0, 's2': 0.5}
    """
    shared = isinstance(max_weight, str) and max_weight == "shared"
    given = {**options, "max_weight": None if shared else max_weight}
    read = partial(open_file, dataset=dataset)
    study = make_study(
        given, read, weight, methods, modes, densities, ties, null, samples, seed, labels
    )
    return run_study(named_subjects(graphs, weight, read), study, shared)[0]


def make_study(
    options: Mapping[str, Any],
    read: Callable[[Any, Any], Any],
    weight: Any,
    methods: Methods,
    modes: Modes,
    densities: float | Iterable[float] | None,
    ties: ensembles.Ties | None,
    null: ensembles.NullName | None,
    samples: int,
    seed: ensembles.Seed,
    labels: Iterable[Any] | None,
) -> Study:
    """Check every argument before any subject is read."""
    if null is not None:
        ensembles.get_null(null)
    if weight is None and densities is not None and ties != "random":
        warn(
            "no weights",
            "With `weight=None` all edges tie, so `densities` have nothing to act on. To cut by "
            'the weights and then ignore them, leave it out and use `methods="binary"`.',
        )
        ties = ties or "keep"  # One warning is enough.
    study = Study(
        weight,
        select_coefficients(methods, modes),
        resolve_options(options),
        read,
        densities=None if densities is None else ensembles.check_densities(densities),
        ties=ensembles.check_ties(ties),
        null=null,
        samples=check_integer("samples", samples),
        base_seed=ensembles.make_base_seed(seed),
        labels=None if labels is None else _index(labels),
    )
    if ties is not None and densities is None:
        warn("idle ties", "`ties` does nothing without `densities`. Give that too.")
    if samples != _SAMPLES and null is None:
        warn("idle samples", "`samples` does nothing without `null`. Give that too.")
    return study


def _index(labels: Iterable[Any]) -> Any:
    import pandas as pd

    if isinstance(labels, (str, set, Mapping, pd.DataFrame)) or not isinstance(labels, Iterable):
        raise InputError(
            f"`labels` must list the nodes' names in order, and not be a {type(labels).__name__}."
        )
    index = pd.Index(list(labels), name="node", tupleize_cols=False)
    if index.has_duplicates:
        twice = format_names(index[index.duplicated()].unique())
        raise InputError(f"More than one node is called {twice}. Give each a name of its own.")
    return index
