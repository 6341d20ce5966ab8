"""Graphs made from an admitted graph: nulls, lattices and cuts."""

from .cuts import DensityCutter, ThresholdCutter, Ties, check_densities, check_numbers, check_ties
from .evaluator import Evaluator, Seed, derive_seed, make_base_seed, make_rng
from .nulls import NULLS, NullName, Observed, get_null
from .ranks import check_share, overlap, rank_correlation, top_membership
from .running_stats import RunningStats, ratio_to
from .sampling import compare_with_graphs, compare_with_null, null_graph
from .small_world import compute_small_world_index, compute_small_world_propensity
from .structure import degrees, free_pairs, mean_weights, ring_pairs, triangle_counts

__all__ = [
    "NULLS",
    "DensityCutter",
    "Evaluator",
    "NullName",
    "Observed",
    "RunningStats",
    "Seed",
    "ThresholdCutter",
    "Ties",
    "check_densities",
    "check_numbers",
    "check_share",
    "check_ties",
    "compare_with_graphs",
    "compare_with_null",
    "compute_small_world_index",
    "compute_small_world_propensity",
    "degrees",
    "derive_seed",
    "free_pairs",
    "get_null",
    "make_base_seed",
    "make_rng",
    "mean_weights",
    "null_graph",
    "overlap",
    "rank_correlation",
    "ratio_to",
    "ring_pairs",
    "top_membership",
    "triangle_counts",
]
