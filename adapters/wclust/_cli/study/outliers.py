"""Find the subjects whose networks look unlike the rest, so that the user can check their data."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wclust_core._engine import Array, Floats

from .findings import Findings

MAX_ROBUST_Z = 3.5  # The usual bound for a z-score from the median absolute deviation (MAD).
_MAD_TO_SD = 1.4826  # For a normal distribution.
# If most subjects agree exactly, the MAD is 0. The spread is at least this share of the median.
_MIN_RELATIVE_SPREAD = 0.01


class Outlier(NamedTuple):
    """One unusual value of one subject."""

    quantity: str  # "empty_nodes", "density_reached", "density", "mean_weight" or "coefficient".
    which: str | None  # The density that was asked for, or the coefficient's name.
    value: float
    median: float


def find_outliers(findings: Findings) -> list[tuple[int, list[Outlier]]]:
    """Return each unusual subject's index and values. Subjects with the most values come first."""
    results = findings.results
    by_subject: dict[int, list[Outlier]] = {}

    def add(unusual: Array, values: Floats, quantity: str, which: str | None = None) -> None:
        for subject in np.flatnonzero(unusual).tolist():
            outlier = Outlier(quantity, which, values[subject], float(np.nanmedian(values)))
            by_subject.setdefault(subject, []).append(outlier)

    density, mean_weight, empty_nodes = np.transpose(results.summaries)
    add(empty_nodes > np.median(empty_nodes), empty_nodes, "empty_nodes")
    if results.study.densities is not None:
        # A subject that falls short of several densities is listed for the worst one only.
        z_scores = np.column_stack([_robust_z(reached) for reached in results.reached.T])
        worst_level = z_scores.argmax(axis=1)
        for level, requested in enumerate(findings.curves.densities):
            unusual = (worst_level == level) & (z_scores[:, level] > MAX_ROBUST_Z)
            add(unusual, results.reached[:, level], "density_reached", f"{requested:g}")
    add(_robust_z(density) > MAX_ROBUST_Z, density, "density")
    add(_robust_z(mean_weight) > MAX_ROBUST_Z, mean_weight, "mean_weight")
    name = findings.curves.measured[0]
    values = findings.subject_values(name)
    add(_robust_z(values) > MAX_ROBUST_Z, values, "coefficient", name)
    return sorted(by_subject.items(), key=lambda item: (-len(item[1]), item[0]))


def _robust_z(values: Floats) -> Floats:
    """Return each value's distance from the median, in robust standard deviations."""
    if np.isnan(values).all():
        return values
    median = np.nanmedian(values)
    deviations = np.abs(values - median)
    spread = max(_MAD_TO_SD * np.nanmedian(deviations), _MIN_RELATIVE_SPREAD * abs(median))
    with np.errstate(divide="ignore", invalid="ignore"):
        z_scores: Floats = np.where(deviations == 0, 0, deviations / spread)
    return z_scores
