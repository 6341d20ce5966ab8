"""Running kernels as plain Python, under NUMBA_DISABLE_JIT=1, with compiled code's integers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from types import FunctionType
from typing import Any

import numpy as np


def interpreted(function: Any, is_kernel: bool) -> Callable[..., Any]:
    """Wrap a function so that it sees our `range`, without touching its module."""

    @wraps(function)
    def run(*arguments: Any, **keywords: Any) -> Any:
        scope = {**function.__globals__, "range": _typed_range}
        rebound = FunctionType(
            function.__code__, scope, None, function.__defaults__, function.__closure__
        )
        with np.errstate(all="ignore"):  # Machine code wraps around and overflows silently.
            result = rebound(*arguments, **keywords)
        return _to_python_scalars(result) if is_kernel else result

    return run


def _typed_range(*bounds: Any) -> Iterable[Any]:
    """Yield uint64 between uint64 bounds, as numba does. In NumPy 1, int + uint64 is a float."""
    unsigned = all(isinstance(bound, np.uint64) for bound in bounds)
    return map(np.uint64, range(*bounds)) if unsigned else range(*bounds)


def _to_python_scalars(value: Any) -> Any:
    """Turn NumPy's scalars into Python's, as a return from machine code does."""
    if type(value) is tuple:
        return tuple(map(_to_python_scalars, value))
    return value.item() if isinstance(value, np.generic) else value
