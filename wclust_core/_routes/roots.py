"""Square and cube roots of weights, in kernels that the compiler can vectorise.

On most processors NumPy takes a cube root one weight at a time, which is many times slower.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from .._model import buffers, factors
from .._model.arrays import Floats, as_read_only
from .._model.factors import Factor
from .._runtime.jit import index, kernel

# A float's upper 32 bits are roughly its logarithm. Taking a third of them from this constant
# gives the upper bits of its inverse cube root, to within 3.5%.
_INVERSE_CUBE_ROOT_BITS: Any = np.uint32(0x553EF0FF)
# That fails for subnormal numbers, so all are scaled up first. Powers of two scale exactly.
_SCALE_UP = 2.0**300
_SCALE_ROOT_DOWN = 2.0**-100


def get_compiled(factor: Factor) -> Factor:
    """Return a kernel that agrees with a factor to rounding, or the factor if there is none."""
    return _COMPILED_FACTORS.get(factor, factor)


def _apply(root_kernel: Any, flags: tuple[bool, ...], weights: Floats, scale: float) -> Floats:
    values = buffers.empty(weights.shape)
    root_kernel(as_read_only(weights.ravel(), np.float64), scale, values.ravel(), *flags)
    return values


@kernel
def _take_square_roots(weights: Floats, scale: float, values: Floats) -> None:
    for i in range(index(len(weights))):
        values[i] = np.sqrt(abs(weights[i]) / scale)


@kernel
def _take_cube_roots(weights: Floats, scale: float, values: Floats, squared: bool) -> None:
    """Write each scaled weight's cube root, or the square of that, with the weight's sign.

    We approximate r = x^(-1/3), which unlike the root itself can be refined without dividing.
    With e = 1 - x r^3, the exact value is r (1 - e)^(-1/3), which is a power series in e.
    """
    for i in range(index(len(weights))):
        x = abs(weights[i]) / scale * _SCALE_UP
        upper_bits = np.float64(x).view(np.uint64) >> index(32)
        # Integer division does not vectorise, so multiply by 2^32 / 3 and shift.
        third = np.uint32((upper_bits * index(0x55555556)) >> index(32))
        guess_bits = index(np.uint32(_INVERSE_CUBE_ROOT_BITS - third)) << index(32)
        r = np.uint64(guess_bits).view(np.float64)
        for _ in range(2):
            e = 1.0 - x * r * r * r
            r += r * e * (1 / 3 + e * (2 / 9 + e * (14 / 81)))
        root = x * r * r
        root += (x - root * root * root) * r * r * (1 / 3)  # One Newton step, for the last bits.
        root = root * _SCALE_ROOT_DOWN if x > 0 else 0.0
        values[i] = np.copysign(root * root if squared else root, weights[i])


_COMPILED_FACTORS: dict[Factor, Factor] = {
    factors.square_root: partial(_apply, _take_square_roots, ()),
    factors.cube_root: partial(_apply, _take_cube_roots, (False,)),
    factors.two_thirds: partial(_apply, _take_cube_roots, (True,)),
}
