"""What one arc contributes to a term: functions of its weight and the scale.

Only `presence` and `sign` tell an absent arc, 0.0, from one of weight zero, -0.0.
Each function returns a new array. Those used for triangles keep the weight's sign.
"""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np

from .arrays import Floats

Factor = Callable[[Floats, float], Floats]
ZERO_WEIGHT = -0.0
# NumPy vectorises its cube root only with AVX-512 on Linux. Elsewhere, refining one is quicker.
_UFUNCS = sys.modules.get("numpy._core._multiarray_umath") or sys.modules.get(
    "numpy.core._multiarray_umath"
)
VECTOR_CUBE_ROOT = sys.platform == "linux" and bool(
    getattr(_UFUNCS, "__cpu_features__", {}).get("AVX512_SKX")
)
# Refining needs many values, all within float32.
_REFINED_FROM, _LEAST_REFINED = 2000, 1e-37


def presence(weights: Floats, scale: float) -> Floats:
    return np.asarray(weights.view(np.int64) != 0, dtype=np.float64)


def sign(weights: Floats, scale: float) -> Floats:
    """Return -1, 1, or 0 for no arc. An arc of weight zero counts as positive."""
    signs = presence(weights, scale)
    signs[weights < 0] = -1.0
    return signs


def linear(weights: Floats, scale: float) -> Floats:
    with np.errstate(under="ignore"):
        return weights / scale


def magnitude(weights: Floats, scale: float) -> Floats:
    scaled = linear(weights, scale)
    return np.abs(scaled, out=scaled)


def square_root(weights: Floats, scale: float) -> Floats:
    scaled = magnitude(weights, scale)
    return np.sqrt(scaled, out=scaled)


def cube_root(weights: Floats, scale: float) -> Floats:
    scaled = linear(weights, scale)
    return _refined_cube_root(scaled) if _suits_refining(scaled) else np.cbrt(scaled, out=scaled)


def _suits_refining(values: Floats) -> bool:
    return not VECTOR_CUBE_ROOT and values.size >= _REFINED_FROM and values.min() > _LEAST_REFINED


def _refined_cube_root(x: Floats) -> Floats:
    """Take r, near x^(-1/3), in vectorised float32, and correct it by a series in e = 1 - x r^3."""
    rough = np.log(x.astype(np.float32))
    rough *= np.float32(-1 / 3)
    r = np.exp(rough, out=rough).astype(np.float64)
    root = x * r
    root *= r
    e = np.subtract(1.0, np.multiply(root, r, out=r), out=r)
    step = np.multiply(e, 5 / 9, out=x)
    step += 2 / 3
    step *= e
    step *= root
    return np.add(root, step, out=root)


def two_thirds(weights: Floats, scale: float) -> Floats:
    root = cube_root(weights, scale)
    return np.multiply(root, np.abs(root), out=root)


def reciprocal(weights: Floats, scale: float) -> Floats:
    """Return infinity for weight zero, which makes a harmonic mean zero."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(scale, np.abs(weights))


def is_expensive(factor: Factor) -> bool:
    """Tell whether a factor takes NumPy many times as long as a product does."""
    return factor in (cube_root, two_thirds) and not VECTOR_CUBE_ROOT
