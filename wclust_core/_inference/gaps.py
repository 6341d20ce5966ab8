"""Permuting columns that lack some rows, at a cost that grows only with the gaps.

In each column, a permutation skips the missing rows: if a goes to b, which is missing, and b to c,
then a goes to c. That is again uniform within blocks. All other rows move as in a complete column,
so one product of matrices serves all columns, with a correction for each gap.
"""

from __future__ import annotations

import numpy as np

from .._model.arrays import Array, Floats
from .._runtime.jit import kernel


def correct_for_gaps(batch: Array, regressors: Floats, values: Floats, missing: Array) -> Floats:
    """Return what skipping adds to the products in `Permutations.multiply`."""
    targets = batch.T.astype(np.uint32, order="C")
    sources = np.empty_like(targets)
    np.put_along_axis(sources, batch.T, np.arange(len(values))[:, None], axis=0)
    corrections = np.zeros((values.shape[1], len(batch), regressors.shape[1]))
    _add_corrections(
        corrections,
        targets,
        sources,
        np.ascontiguousarray(regressors),
        np.ascontiguousarray(values.T),
        np.ascontiguousarray(missing.T),
    )
    return corrections.T


@kernel
def _add_corrections(
    corrections: Floats,
    targets: Array,
    sources: Array,
    regressors: Floats,
    values: Floats,
    missing: Array,
) -> None:
    """Add what each gap changes.

    `targets` and their inverses `sources` are indexed by row and draw, `values` and `missing` by
    column and row, and `corrections` by column, draw and regressor.
    """
    rows, draws = targets.shape
    for column in range(len(values)):
        is_missing = missing[column]
        for gap in range(rows):
            if not is_missing[gap]:
                continue
            for draw in range(draws):
                source = sources[gap, draw]
                if is_missing[source]:
                    continue
                target = targets[gap, draw]
                while is_missing[target]:
                    target = targets[target, draw]
                value = values[column, source]
                for regressor in range(regressors.shape[1]):
                    change = regressors[target, regressor] - regressors[gap, regressor]
                    corrections[column, draw, regressor] += value * change
