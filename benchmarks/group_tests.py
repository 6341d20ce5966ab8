"""The group test: what gaps cost, and how often it finds an effect that is not there."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import wclust
from wclust_core._inference import Permutations, SignFlips, permutation_test

from .figures import record
from .measure import format_duration, format_ratio, print_table, time_calls

_SUBJECTS = 1000
_NODES = 400
_GAP_SHARE = 0.05

_STUDIES = 1000
_SIMULATED_NODES = 50
_PERMUTATIONS = 99
# Each group's size and standard deviation, and the errors' distribution.
_SCENARIOS = (
    ((10, 30), (2, 1), "normal"),
    ((10, 20, 30), (2, 1, 1), "normal"),
    ((10, 30), (2, 1), "skewed"),
    ((4, 30), (2, 1), "normal"),
)


def gaps(args: Namespace) -> None:
    """`group_test` with one covariate and 5,000 permutations, with and without missing values."""
    random = np.random.default_rng(0)
    design = pd.DataFrame(
        {
            "subject": range(_SUBJECTS),
            "group": ["control", "patient"] * (_SUBJECTS // 2),
            "age": random.uniform(20, 70, _SUBJECTS),
        }
    )
    keys = pd.MultiIndex.from_product([range(_SUBJECTS), range(_NODES)], names=["subject", "node"])
    whole = pd.DataFrame({"clustering": random.normal(size=len(keys))}, keys).reset_index()
    is_gap = random.random(len(whole)) < _GAP_SHARE
    tables = {"none": whole, "5%": whole.assign(clustering=whole["clustering"].mask(is_gap))}
    test = partial(wclust.group_test, design=design, effect="group", covariates="age", seed=1)
    times, _ = time_calls({name: partial(test, table) for name, table in tables.items()}, rounds=3)
    rows = [
        [name, format_duration(seconds), format_ratio(seconds / times["none"])]
        for name, seconds in times.items()
    ]
    print_table("A test of 1,000 subjects and 400 nodes", ["gaps", "time", "over none"], rows)
    record("`group_test` with 5% gaps, over none", times["5%"] / times["none"])


def false_findings(args: Namespace) -> None:
    """The share of studies without an effect that have p ≤ 0.05, with a confounding covariate."""
    rows = []
    for sizes, deviations, errors in _SCENARIOS:
        shares = _simulate(sizes, deviations, errors)
        labels = [", ".join(map(str, numbers)) for numbers in (sizes, deviations)]
        rows.append([*labels, errors, *(f"{share:.1%}" for share in shares)])
    header = ["sizes", "deviations", "errors"]
    header += [
        f"{name}: {test}" for name in ("equal", "unequal") for test in ("network", "any node")
    ]
    print_table(f"False findings in {_STUDIES:,} studies", header, rows)


def _simulate(sizes: tuple[int, ...], deviations: tuple[float, ...], errors: str) -> Any:
    random = np.random.default_rng(0)
    groups = np.repeat(range(len(sizes)), sizes)
    effect = np.eye(len(sizes))[groups, 1:]
    shape = (len(groups), _SIMULATED_NODES)
    draw_errors = {
        "normal": partial(random.normal, size=shape),
        "skewed": lambda: (random.gamma(4, size=shape) - 4) / 2,
    }[errors]
    tests = [
        (Permutations(np.zeros_like(groups), _PERMUTATIONS), None),
        (SignFlips(len(groups), _PERMUTATIONS), groups),
    ]
    findings = []
    for seed in range(_STUDIES):
        age = random.normal(size=len(groups)) + 0.5 * (groups == 0)
        nuisance = np.column_stack([np.ones(len(groups)), age])
        nodes = age[:, None] + draw_errors() * np.take(deviations, groups)[:, None]
        p_values = []
        for rearrangements, variance_groups in tests:
            for values in (nodes.mean(axis=1, keepdims=True), nodes):
                result = permutation_test(
                    values, effect, nuisance, rearrangements, seed, variance_groups
                )
                p_values.append(result.p_fwe.min())
        findings.append(np.array(p_values) <= 0.05)
    return np.mean(findings, axis=0)
