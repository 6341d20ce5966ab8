"""How kernels are compiled, and the small helpers that they share.

Kernels index with unsigned integers, which spares numba's check for negative indices.
The cache notices a change to any helper, intrinsic or constant that a kernel names. It cannot see
into a function registered with `numba.extending.overload`, so do not use that.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from .interpreter import interpreted
from .kernel_cache import cache_folder as cache_folder
from .kernel_cache import config, enable_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Typed as Any because kernels mix these with array elements.
index: Any = np.uint64
ZERO: Any = np.uint64(0)
ONE: Any = np.uint64(1)


def kernel(function: Function, reorder_sums: bool = False) -> Function:
    """Compile on first use, to run without the GIL."""
    if config.DISABLE_JIT:
        return cast(Function, interpreted(function, is_kernel=True))
    fastmath = {"contract", "reassoc"} if reorder_sums else {"contract"}
    compiled: Any = numba.njit(function, nogil=True, error_model="numpy", fastmath=fastmath)
    enable_cache(compiled)
    return cast(Function, compiled)


def vector_kernel(function: Function) -> Function:
    """Compile a kernel whose sums may be reordered for SIMD."""
    return kernel(function, reorder_sums=True)


def _can_disable_reference_counts() -> bool:
    """Tell whether numba has its private `_nrt` option. Without it, kernels are only slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, "_nrt")


def inlined(function: Function) -> Function:
    """Compile a helper into the kernels that call it. It cannot allocate or return an array."""
    if config.DISABLE_JIT:
        return cast(Function, interpreted(function, is_kernel=False))
    flags: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "forceinline": True}
    if _can_disable_reference_counts():
        flags["_nrt"] = False  # Otherwise each call makes atomic writes for each of its arrays.
    return cast(Function, numba.njit(function, **flags))


@inlined
def add_exactly(total: float, error: float, term: float) -> tuple[float, float]:
    """Add a term to `total`, and what rounding loses to `error` (Knuth's two-sum).

    This keeps the sum of a hub's million terms from drifting.
    """
    rounded = total + term
    added = rounded - total
    return rounded, error + ((total - (rounded - added)) + (term - added))


@inlined
def mix(bits: Any) -> Any:
    """Scramble 64 bits one to one, by the finaliser of SplitMix64."""
    bits = (bits ^ (bits >> index(30))) * index(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> index(27))) * index(0x94D049BB133111EB)
    return bits ^ (bits >> index(31))


def _prefetch(typing_context: Any, array: Any, position: Any) -> Any:
    """Start loading `array[position]` into cache. Any position is safe: nothing is read."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        try:
            data = context.make_array(array)(context, builder, arguments[0]).data
        except (AttributeError, TypeError):
            return  # Numba's internals have changed. A prefetch is only a hint, so leave it out.
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        function_type = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], function_type)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        # The flags mean: for reading, keep in every cache level, data and not instructions.
        builder.call(function, [address, flag(0), flag(3), flag(1)])

    return numba.void(array, position), generate


def _count_bits(typing_context: Any, word: Any) -> Any:
    """Count the bits that are set in an integer, in one instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), generate


def _prefetch_in_python(array: Any, position: Any) -> None:
    """Do nothing: the interpreter has no use for the hint."""


def _count_bits_in_python(word: Any) -> Any:
    return index(int(word).bit_count())


prefetch: Any = _prefetch_in_python if config.DISABLE_JIT else intrinsic(_prefetch)
count_bits: Any = _count_bits_in_python if config.DISABLE_JIT else intrinsic(_count_bits)
