"""Numbers and lists as they stand in a sentence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from wclust_core._engine import Floats


def joined(words: Iterable[object]) -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def p_text(p_value: float) -> str:
    """Give two digits, or more where two would round across 5%."""
    if math.isnan(p_value):
        return "n/a"
    text = f"{p_value:.{4 if 0.0495 <= p_value < 0.0505 else 2}g}"
    return np.format_float_positional(float(text), trim="-")


def statistic_text(t: float, p_value: float) -> str:
    return f"t = {t:.2f}, p = {p_text(p_value)}".replace(" = ", "\N{NBSP}=\N{NBSP}")


def digits_text(value: float) -> str:
    return "n/a" if math.isnan(value) else f"{value:#.3g}".rstrip(".")


def spread_text(values: Floats) -> str:
    """Give mean ± standard deviation, both to the second digit of the deviation."""
    values = values[~np.isnan(values)]
    if len(values) < 2 or np.ptp(values) <= 1e-9 * abs(values[0]):
        return f"{values[0]:.3g}" if len(values) else "n/a"
    deviation = values.std(ddof=1)
    decimals = max(0, 1 - math.floor(math.log10(deviation)))
    return f"{values.mean():,.{decimals}f} ± {deviation:,.{decimals}f}"


def densities_text(densities: Sequence[float]) -> str:
    steps = np.diff(densities)
    if len(densities) > 3 and np.allclose(steps, steps[0]):
        span = f"from {densities[0]:g} to {densities[-1]:g} in steps of {steps[0]:g}"
        return f"{len(densities)} densities {span}"
    noun = "the densities" if len(steps) else "the density"
    return f"{noun} {joined(f'{each:g}' for each in densities)}"
