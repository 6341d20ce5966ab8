"""Statistics on coefficients: areas and group tests."""

from .areas import defined_mean, trapezoid_area
from .linear import explained_share, paired_differences
from .permutation import PermutationResult, false_discovery_rates, permutation_test
from .rearrangements import Permutations, Rearrangements, SignFlips

__all__ = [
    "PermutationResult",
    "Permutations",
    "Rearrangements",
    "SignFlips",
    "defined_mean",
    "explained_share",
    "false_discovery_rates",
    "paired_differences",
    "permutation_test",
    "trapezoid_area",
]
