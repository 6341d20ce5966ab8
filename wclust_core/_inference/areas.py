"""Summaries of a coefficient: its area over density, and its mean over nodes."""

from __future__ import annotations

import numpy as np

from .._model.arrays import Floats


def trapezoid_area(values: Floats, densities: Floats) -> Floats:
    """Integrate the last axis over ascending densities. A curve with a NaN has the area NaN."""
    half_widths = np.diff(densities) / 2
    area: Floats = ((values[..., 1:] + values[..., :-1]) * half_widths).sum(axis=-1)
    return area


def defined_mean(values: Floats, axis: int) -> Floats:
    """Average the values that are not NaN, as `numpy.nanmean` does, but never warn."""
    defined = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        mean: Floats = values.sum(axis=axis, where=defined) / defined.sum(axis=axis)
    return mean
