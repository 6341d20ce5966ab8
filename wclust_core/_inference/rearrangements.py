"""Permutations and sign flips: the rearrangements that are equally likely under the null."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

import numpy as np

from .._model.arrays import Array, Floats


class Rearrangements(ABC):
    """All rearrangements if there are at most `limit`, and otherwise that many at random.

    Attributes
    ----------
    rows
        How many subjects, or pairs, are rearranged.
    count
        How many rearrangements are used.
    exact
        Whether those are all that exist, which makes the test exact.
    """

    def __init__(self, rows: int, factors: Iterable[int], limit: int) -> None:
        """The product of `factors` is the number of rearrangements that exist."""
        possible = 1
        for factor in factors:
            possible = min(possible * factor, limit + 1)  # The full product can be enormous.
        self.rows = rows
        self.exact = possible <= limit
        self.count = min(possible, limit)

    def batches(self, size: int, rng: np.random.Generator) -> Iterator[Array]:
        """Yield arrays with a row for each rearrangement. `size` does not change the draws."""
        starts = range(0, self.count, size)
        if self.exact:
            full_list = self._list_all()
            for start in starts:
                yield full_list[start : start + size]
        else:
            for start in starts:
                yield self._draw(rng.random((min(size, self.count - start), self.rows)))

    @abstractmethod
    def apply(self, batch: Array, present: Array, basis: Floats) -> Floats:
        """Return a copy of `basis` for each rearrangement in the batch, rearranged by it.

        `present` is a mask of the subjects that have a value. Only they have a row in `basis`.
        """

    @abstractmethod
    def _list_all(self) -> Array:
        """Return every rearrangement."""

    @abstractmethod
    def _draw(self, uniform: Floats) -> Array:
        """Turn each row of uniform numbers in [0, 1) into a random rearrangement."""


class Permutations(Rearrangements):
    """Subjects change places within their blocks, which are numbered from 0."""

    def __init__(self, blocks: Array, limit: int) -> None:
        self._blocks = blocks
        self._sorted_by_block = np.argsort(blocks, kind="stable")
        # There are as many permutations as the product of the block sizes' factorials.
        sizes = np.bincount(blocks).tolist()
        factors = (factor for size in sizes for factor in range(2, size + 1))
        super().__init__(len(blocks), factors, limit)

    def apply(self, batch: Array, present: Array, basis: Floats) -> Floats:
        # Skip missing subjects: if a goes to b, which is missing, and b to c, then a goes to c.
        # That is again uniform within blocks, and moves most subjects as at the other nodes.
        targets = np.compress(present, batch, axis=1)
        lands_on_missing = np.take(~present, targets)
        draws, rows = np.divmod(np.flatnonzero(lands_on_missing), targets.shape[1])
        while len(draws):
            next_targets = batch[draws, targets[draws, rows]]
            targets[draws, rows] = next_targets
            still_missing = ~present[next_targets]
            draws = draws[still_missing]
            rows = rows[still_missing]
        basis_row_of_subject = np.cumsum(present) - 1
        return np.take(basis[basis_row_of_subject], targets, axis=0)

    def _list_all(self) -> Array:
        block_ends = np.cumsum(np.bincount(self._blocks))
        blocks = np.split(self._sorted_by_block, block_ends[:-1])
        within_blocks = [itertools.permutations(members.tolist()) for members in blocks]
        orders = [list(itertools.chain(*parts)) for parts in itertools.product(*within_blocks)]
        return self._to_subject_order(np.array(orders))

    def _draw(self, uniform: Floats) -> Array:
        # Sort by block, and at random within it. Halved, no key rounds up into the next block.
        return self._to_subject_order(np.argsort(uniform / 2 + self._blocks, axis=1))

    def _to_subject_order(self, block_by_block: Array) -> Array:
        """Reorder columns that are sorted by block, so that column i belongs to subject i."""
        return block_by_block[:, np.argsort(self._sorted_by_block)]


class SignFlips(Rearrangements):
    """Each pair's difference keeps or changes its sign."""

    def __init__(self, pairs: int, limit: int) -> None:
        super().__init__(pairs, itertools.repeat(2, pairs), limit)

    def apply(self, batch: Array, present: Array, basis: Floats) -> Floats:
        flipped: Floats = batch[:, present, None] * basis
        return flipped

    def _list_all(self) -> Array:
        return np.array(list(itertools.product((1.0, -1.0), repeat=self.rows)))

    def _draw(self, uniform: Floats) -> Array:
        return np.where(uniform < 0.5, 1.0, -1.0)
