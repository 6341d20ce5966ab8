"""Vectorised kernels for the dearer factors. NumPy takes a cube root one weight at a time."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from .._model import factors
from .._model.arrays import Floats, as_read_only
from .._model.factors import Factor
from .._runtime.jit import index, kernel

# Taking a third of a float's upper bits from this gives its inverse cube root, to 3.5%.
_SEED: Any = np.uint32(0x553EF0FF)
# Subnormal numbers have no exponent to divide. A cube of a power of two lifts all, exactly.
_LIFT, _LOWER = 2.0**300, 2.0**-100


def compiled(factor: Factor) -> Factor:
    """Return a kernel that agrees with a factor to rounding, or the factor if there is none."""
    return _KERNELS.get(factor, factor)


def _run(work: Any, choice: tuple[bool, ...], weights: Floats, scale: float) -> Floats:
    values = np.empty(weights.shape)
    work(as_read_only(weights.ravel(), np.float64), scale, values.ravel(), *choice)
    return values


@kernel
def _square_roots(weights: Floats, scale: float, values: Floats) -> None:
    for at in range(index(len(weights))):
        values[at] = np.sqrt(abs(weights[at]) / scale)


@kernel
def _cube_roots(weights: Floats, scale: float, values: Floats, squared: bool) -> None:
    """Refine r, near the inverse cube root of x, by a series in e = 1 - x r^3. Nothing divides."""
    for at in range(index(len(weights))):
        x = abs(weights[at]) / scale * _LIFT
        # An integer third does not vectorise, but this product does.
        third = np.uint32(
            ((np.float64(x).view(np.uint64) >> index(32)) * index(0x55555556)) >> index(32)
        )
        r = np.uint64(index(np.uint32(_SEED - third)) << index(32)).view(np.float64)
        for _ in range(2):
            e = 1.0 - x * r * r * r
            r += r * e * (1 / 3 + e * (2 / 9 + e * (14 / 81)))
        root = x * r * r
        root += (x - root * root * root) * r * r * (1 / 3)
        root = root * _LOWER if x > 0 else 0.0
        values[at] = np.copysign(root * root if squared else root, weights[at])


_KERNELS: dict[Factor, Factor] = {
    factors.square_root: partial(_run, _square_roots, ()),
    factors.cube_root: partial(_run, _cube_roots, (False,)),
    factors.two_thirds: partial(_run, _cube_roots, (True,)),
}
