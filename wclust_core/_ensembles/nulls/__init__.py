"""The null models. A new one is one file, with a `NullModel` in it, and one row below."""

from __future__ import annotations

from importlib import import_module
from typing import Literal, NamedTuple

from ..._model.errors import unknown_choice_error
from .model import NullModel, Observed

__all__ = ["NULLS", "NullModel", "NullName", "Observed", "get_null"]

NullName = Literal["weights", "out-weights", "degrees", "strengths", "correlations"]


class Null(NamedTuple):
    model: str  # Its module and class. Some load numba, so none is imported before its use.
    keeps: str
    how: str
    references: tuple[str, ...]
    needs_signs: bool = False

    def of(self, observed: Observed, base_seed: int) -> NullModel:
        module, name = self.model.split(".")
        model: NullModel = getattr(import_module(f".{module}", __name__), name)(observed, base_seed)
        return model


_FARDET = (
    "Fardet T, Levina A (2021). Weighted directed clustering: interpretations and requirements "
    "for heterogeneous, inferred, and measured networks. Physical Review Research 3, 043124."
)
_MASLOV = (
    "Maslov S, Sneppen K (2002). Specificity and stability in topology of protein networks. "
    "Science 296, 910-913."
)
_MILISAV = (
    "Milisav F, Bazinet V, Betzel RF, Misic B (2025). A simulated annealing algorithm for "
    "randomizing weighted networks. Nature Computational Science 5, 48-64."
)
_HIRSCHBERGER = (
    "Hirschberger M, Qi Y, Steuer RE (2007). Randomly generating portfolio-selection covariance "
    "matrices with specified distributional characteristics. European Journal of Operational "
    "Research 177, 1610-1625."
)
_ZALESKY = (
    "Zalesky A, Fornito A, Bullmore E (2012). On the use of correlation as a measure of network "
    "connectivity. NeuroImage 60, 2096-2106."
)

NULLS = {
    "weights": Null("weights.Shuffles", "the edges", "permuting all weights", (_FARDET,)),
    "out-weights": Null(
        "weights.OutShuffles",
        "the edges and each node's out-strength",
        "permuting the weights of each node's outgoing arcs",
        (_FARDET,),
    ),
    "degrees": Null(
        "degrees.Swaps",
        "each node's degree and the set of weights",
        "at least 10 trial swaps for each edge",
        (_MASLOV,),
    ),
    "strengths": Null(
        "strengths.Annealed",
        "each node's degree, the set of weights and, nearly, each node's strength",
        "edge swaps and then simulated annealing of the weights",
        (_MASLOV, _MILISAV),
    ),
    "correlations": Null(
        "correlations.Correlations",
        "the mean and variance of the correlations",
        "drawing correlation matrices and treating them as the data were treated",
        (_HIRSCHBERGER, _ZALESKY),
        needs_signs=True,
    ),
}


def get_null(name: object) -> Null:
    if not isinstance(name, str) or name not in NULLS:
        raise unknown_choice_error("value of `null`", name, NULLS)
    return NULLS[name]
