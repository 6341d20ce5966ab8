"""Running statistics of null values, in memory that the samples do not add to."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from .._model.arrays import Floats
from .._model.errors import format_choices
from .._model.warnings import warn
from .diagnostics import Diagnostics

# The paper's shares of nodes for a verdict, and for its star.
_MOST, _NEARLY_ALL = 0.75, 0.95
# A relative difference below this is rounding, not an effect of the null.
_TIE = 1e-11
# A mean within this many standard errors of another value cannot be told from it.
NOISE = 3.0


class RunningStats:
    """Arrays have a row for each coefficient, and a column for each node and lastly their mean.

    A draw in which a value is NaN does not count for that value.
    """

    def __init__(self, observed: Floats, signed: bool) -> None:
        self.observed, self.signed = _with_means(observed), signed
        sums = np.zeros((5, *self.observed.shape))
        self.count, self._mean, self._squares, self._higher, self._lower = sums
        self.samples, self.found = 0, Diagnostics()

    def add(self, draws: Floats) -> None:
        """Take in values by draw, coefficient and node, as Chan, Golub and LeVeque merge sums."""
        values = _with_means(draws)
        absent = np.isnan(values)
        count = len(values) - absent.sum(axis=0)
        mean = np.where(absent, 0, values).sum(axis=0) / np.maximum(count, 1)
        share, step = count / np.maximum(self.count + count, 1), mean - self._mean
        self._squares += np.square(np.where(absent, 0, values - mean)).sum(axis=0)
        self._squares += step * step * share * self.count
        self._mean += step * share
        self.count += count
        self.samples += len(values)
        higher, lower = self._sides(values)
        self._higher += higher.sum(axis=0)
        self._lower += lower.sum(axis=0)

    def _sides(self, values: Floats) -> tuple[Any, Any]:
        """Tell where values are above the observed ones, and where below. A tie is neither."""
        margin = _TIE * np.abs(self.observed)
        return values > self.observed + margin, values < self.observed - margin

    @property
    def mean(self) -> Floats:
        return np.where(self.count > 0, self._mean, np.nan)

    @property
    def deviation(self) -> Floats:
        return np.sqrt(ratio_to(self._squares, np.maximum(self.count - 1, 0)))

    @property
    def diagnostics(self) -> dict[str, float]:
        return self.found._asdict()

    def columns(self) -> tuple[dict[str, Floats], dict[str, Any]]:
        """Return the columns for the nodes, and those for each coefficient."""
        mean, deviation = self.mean, self.deviation
        defined = ~np.isnan(self.observed + mean)
        moved = defined & (self._higher + self._lower > 0)
        varied = moved & (deviation > _TIE * np.abs(mean))
        as_extreme = self.count - np.maximum(self._higher, self._lower)
        p_values = np.minimum(1.0, 2 * (as_extreme + 1) / (self.count + 1))
        grids = {
            "observed": self.observed,
            "null_mean": mean,
            "z_score": (self.observed - mean) / np.where(varied, deviation, np.nan),
            "p_value": np.where(defined, p_values, np.nan),
            "ratio": ratio_to(self.observed, mean),
        }
        counted = moved[:, :-1].sum(axis=1)
        below, above = (
            ratio_to((side & moved)[:, :-1].sum(axis=1), counted) for side in self._sides(mean)
        )
        summary = {
            "nodes": counted,
            "fraction_above": above,
            "fraction_below": below,
            "verdict": list(map(_verdict, above, below)),
        }
        for name in ("observed", "null_mean", "ratio", "z_score", "p_value"):
            summary[name] = grids[name][:, -1]
        return {name: grid[:, :-1] for name, grid in grids.items()}, summary

    def warn_of_undefined_ratios(self, names: Sequence[str]) -> None:
        """Warn where signs cancel in a null mean, which then makes no denominator."""
        error = ratio_to(self.deviation, np.sqrt(self.count))[:, -1]
        lost = list(compress(names, np.abs(self.mean[:, -1]) < NOISE * error))
        if self.signed and lost:
            warn(
                "ratio",
                f"Signs cancel in the null mean of {format_choices(lost)}, which cannot be told from 0, so "
                'a ratio to it is noise. Take one sign at a time with `negative="drop"` and '
                '`negative="only"`, or read the z-score that wclust.null_test gives.',
            )


def ratio_to(observed: Floats, null_mean: Floats) -> Floats:
    """Divide, with NaN where the null mean is 0."""
    with np.errstate(over="ignore", under="ignore"):
        return np.asarray(observed / np.where(null_mean == 0, np.nan, null_mean))


def _with_means(values: Floats) -> Floats:
    present = ~np.isnan(values)
    total = np.where(present, values, 0).sum(axis=-1, keepdims=True)
    return np.concatenate([values, ratio_to(total, present.sum(axis=-1, keepdims=True))], axis=-1)


def _verdict(above: float, below: float) -> str:
    for sign, share in (("+", above), ("-", below)):
        if share >= _MOST:
            return sign + "*" * bool(share >= _NEARLY_ALL)
    return ""
