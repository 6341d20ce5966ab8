"""Statistics on coefficients: areas and group tests."""

from .areas import defined_mean, trapezoid_area
from .linear import explained_share, paired_differences
from .permutation import (
    Hypothesis,
    PermutationResult,
    false_discovery_rates,
    joint_permutation_test,
    permutation_test,
)
from .rearrangements import Permutations, Rearrangements, SignFlips
from .variances import Spreads, compare_spreads

__all__ = [
    "Hypothesis",
    "PermutationResult",
    "Permutations",
    "Rearrangements",
    "SignFlips",
    "Spreads",
    "compare_spreads",
    "defined_mean",
    "explained_share",
    "false_discovery_rates",
    "joint_permutation_test",
    "paired_differences",
    "permutation_test",
    "trapezoid_area",
]
