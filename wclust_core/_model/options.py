"""The options that every function takes, declared and checked once."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from numbers import Integral, Real
from typing import Any, Literal, TypedDict, get_args

import numpy as np

from .._runtime.executors import Resources
from .._runtime.threads import usable_cpus
from .errors import InputError, format_choices, unknown_choice_error

Merge = Literal["sum", "mean", "min", "max"]
Parallel = Literal[Merge, "count"]
Negative = Literal["raise", "signed", "drop", "only", "absolute"]
Missing = Literal["raise", "drop"]


class OptionsWithoutScale(TypedDict, total=False):
    """`Options` without `max_weight`, for a function that widens that one."""

    default_weight: float | None
    missing: Missing
    parallel: Parallel
    directed: bool | None
    combine: Merge
    negative: Negative
    undefined: float
    threads: int | None
    memory: int | str
    executor: Any


class Options(OptionsWithoutScale, total=False):
    """Keyword options shared by all functions.

    default_weight : float, optional
        The weight of edges that lack the attribute. Without it they are an error.
    missing : {"raise", "drop"}, default "raise"
        With "drop", a NaN, None, masked or n/a weight is no edge. A node with nothing but such
        entries gets NaN, and averages skip it.
    parallel : {"sum", "mean", "min", "max", "count"}, default "sum"
        How parallel edges are merged. "count" takes for a pair's weight the number of times
        that it is listed, and makes "sum" the default of `combine`.
    directed : bool, optional
        Overrides the graph's own direction. A matrix is undirected if it is symmetric.
    combine : {"mean", "sum", "min", "max"}, default "mean"
        How `directed=False` merges the arcs between a pair of nodes.
    negative : {"raise", "signed", "drop", "only", "absolute"}, default "raise"
        What to do with negative weights. "only" keeps the negative edges alone, by size.
    max_weight : float, optional
        The scale that weights are divided by. By default, the largest absolute weight.
    undefined : float, default 0.0
        The value of 0/0. With NaN, averages skip those nodes.
    threads : int, optional
        By default, as many as the process has CPUs.
    memory : int or str, default "1GB"
        The working memory for a `numpy.memmap`, or of each worker thread for a Dask array.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to run the work, in place of this process's threads.
    """

    max_weight: float | None


@dataclass(frozen=True)
class Settings(Resources):
    """Checked options, with the defaults filled in."""

    default_weight: float | None
    missing: Missing
    parallel: Parallel
    directed: bool | None
    combine: Merge
    negative: Negative
    max_weight: float | None
    undefined: float
    given: frozenset[str] = frozenset()  # The options that the caller named.
    compiled: bool = False  # The work is long enough to pay for numba on small graphs too.


CHOICES = {
    "missing": get_args(Missing),
    "parallel": get_args(Parallel),
    "combine": get_args(Merge),
    "negative": get_args(Negative),
}
_BYTES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_BYTES |= {"ki": 2**10, "mi": 2**20, "gi": 2**30, "ti": 2**40}


def resolve_options(options: Mapping[str, Any]) -> Settings:
    """Check the options and fill in their defaults."""
    if not options:
        return _defaults(usable_cpus())
    for name in options:
        if name not in Options.__annotations__:
            raise _unexpected(name)
    parallel, threads = _choice(options, "parallel", "sum"), options.get("threads")
    return Settings(
        default_weight=_finite(options, "default_weight", above=-math.inf),
        missing=_choice(options, "missing", "raise"),
        parallel=parallel,
        directed=_directed(options.get("directed")),
        combine=_choice(options, "combine", "sum" if parallel == "count" else "mean"),
        negative=_choice(options, "negative", "raise"),
        max_weight=_finite(options, "max_weight", above=0),
        undefined=check_number("undefined", options["undefined"])
        if "undefined" in options
        else 0.0,
        threads=usable_cpus() if threads is None else check_integer("threads", threads),
        memory=_byte_count(options["memory"]) if "memory" in options else _BYTES["g"],
        executor=_executor(options.get("executor")),
        given=frozenset(options),
    )


@cache
def _defaults(threads: int) -> Settings:
    return replace(resolve_options({"threads": threads}), given=frozenset())


def _unexpected(name: str) -> TypeError:
    known = Options.__annotations__
    # A function takes either the singular or the plural, so the other one must be meant.
    twins = {"method": "methods", "methods": "method", "mode": "modes", "modes": "mode"}
    meant = [twins[name]] if name in twins else get_close_matches(name, known, n=1)
    hint = f" Did you mean {meant[0]!r}?" if meant else ""
    return TypeError(
        f"Unexpected keyword argument {name!r}.{hint} Options: {format_choices(known)}."
    )


def check_integer(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"`{name}` must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def check_number(name: str, value: Any) -> float:
    if not isinstance(value, (Real, Decimal)):
        raise InputError(f"`{name}` must be a number, not {value!r}.")
    return float(value)


def _finite(options: Mapping[str, Any], name: str, above: float) -> float | None:
    if options.get(name) is None:
        return None
    value = check_number(name, options[name])
    if not above < value < math.inf:
        kind = "positive and finite" if above == 0 else "finite"
        raise InputError(f"`{name}` must be {kind}, not {value!r}.")
    return value


def _choice(options: Mapping[str, Any], name: str, default: str) -> Any:
    value = options.get(name, default)
    if not isinstance(value, str) or value not in CHOICES[name]:
        raise unknown_choice_error(f"value of `{name}`", value, CHOICES[name])
    return value


def _directed(value: object) -> bool | None:
    if value is not None and not isinstance(value, (bool, np.bool_)):
        raise InputError(f"`directed` must be True, False or None, not {value!r}.")
    return None if value is None else bool(value)


def _byte_count(value: object) -> int:
    match = re.fullmatch(r"(\d+\.?\d*(?:e\+?\d\d?)?) ?([kmgt]i?|)b?", str(value).strip().lower())
    count = int(float(match[1]) * _BYTES[match[2]]) if match else 0
    if count < _BYTES["m"]:
        raise InputError(f"`memory` must be a size of 1MB or more, such as '2GB', not {value!r}.")
    return count


def _executor(value: object) -> object:
    if value is not None and not hasattr(value, "submit"):
        raise TypeError(
            f"`executor` must be a concurrent.futures executor or a Dask client, not {value!r}."
        )
    return value
