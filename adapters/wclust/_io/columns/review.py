"""A second look at guessed ends.

The two ends of a network draw on the same nodes. Where they do not, and two other columns do,
the guess was wrong.
"""

from __future__ import annotations

from itertools import combinations, islice
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import Array, Floats, InputError, warn

from . import evidence
from .labels import loose_form
from .names import is_edge_id, named_ends, paired_columns
from .table import Columns, Ends, Split

_JUDGED_ROWS = 50_000
_TOY_ROWS = 200
_TELLING_NODES = 10
_RIVAL_PAIRS = 6
_LETTER_PAIRS = ("st", "nm", "mn", "pq")
_MOST_GROUPS = 300  # Such as chromosomes, classes or countries.
# Parts of their labels that two columns have in common.
_NEARLY_ALL, _MANY, _SOME = 0.8, 0.5, 0.2


def better_ends(table: Columns, ends: Ends, split: Split, free: list[int], fixed: set[int]) -> Ends:
    """Return other ends if they are beyond doubt, and refuse if they are only likely.

    They are sought among the `free` columns, and include the `fixed` ones.
    """
    others = [at for at in free if at not in ends and _may_label(split.others[at][:_JUDGED_ROWS])]
    if not others:
        return ends
    nodes, shared = len(split.labels), split.shared_labels()
    if max(ends) < min(others) and len(split.sources) > nodes and shared >= _MANY * nodes:
        return ends
    review = _Review(table, ends, split, others, shared / nodes)
    rivals = [pair for pair in combinations(review.cells, 2) if fixed <= set(pair)]
    best = max(filter(review.beats_the_guess, rivals), key=review.merit, default=ends)
    if best == ends or review.is_beyond_doubt(best):
        return best
    (first, second), (source, target) = ([table.names[at] for at in pair] for pair in (ends, best))
    raise InputError(
        f"Columns {first!r} and {second!r} do not look like the two ends of the edges: they share "
        f"{review.shared(ends):,} labels, and {source!r} and {target!r} share "
        f'{review.shared(best):,}. Use `source="{source}"` and `target="{target}"`, or name the '
        "right columns in that way."
    )


def first_two_instead(table: Columns, ends: Ends, split: Split) -> Ends | None:
    """Return the first two columns if only a name such as id or t spoke against them."""
    one, other, *_ = (at for at in range(max(ends) + 1) if at not in table.unused)
    skipped = [at for at in (one, other) if at not in ends]
    names = [table.names[at] for at in skipped]
    if not skipped or not all(len(name) == 1 or is_edge_id(name) for name in names):
        return None
    if not all(_may_label(split.others[at][:_JUDGED_ROWS]) for at in skipped):
        return None
    review = _Review(table, ends, split, skipped, 0)
    theirs = review.share((one, other))
    if theirs < _SOME or any(review.cells[at].number_the_rows for at in skipped):
        return None
    letters = table.names[one] + table.names[other]
    if theirs > review.own_share * (1 if letters in _LETTER_PAIRS else 2):
        return one, other
    if theirs >= min(_MANY, review.own_share):
        _doubt_ends(table, ends, (one, other), "come first, and also share their labels")
    return None


def doubt_coarse_ends(table: Columns, ends: Ends, split: Split) -> None:
    """Notice ends such as chr1 and chr2 beside a pair such as gene1 and gene2."""
    plain = {table.names[at].lower() for at in ends} in ({"source", "target"}, {"from", "to"})
    if plain or len(split.labels) > _MOST_GROUPS:
        return
    pairs = (pair for pair in paired_columns(table.header) if set(pair).isdisjoint(ends))
    for pair in islice(pairs, _RIVAL_PAIRS):
        if all(_may_label(split.others[at][:_JUDGED_ROWS]) for at in pair):
            review = _Review(table, ends, split, list(pair), 0)
            if review.share(pair) >= _SOME and review.edges(pair) > 2 * review.edges(ends):
                return _doubt_ends(table, ends, pair, "tell many more pairs apart")


def _doubt_ends(table: Columns, ends: Ends, rival: Ends, reason: str) -> None:
    (first, second), (source, target) = ([table.names[at] for at in pair] for pair in (ends, rival))
    warn(
        "other ends",
        f"Columns {first!r} and {second!r} are taken as the ends, but {source!r} and {target!r} "
        f'{reason}. Use `source="{source}"` and `target="{target}"`, or confirm the first pair in '
        "that way.",
    )


def _may_label(values: Array) -> bool:
    kind = values.dtype.kind
    return kind in "iuO" or (kind == "f" and evidence.are_whole(values))


class _Cells(NamedTuple):
    """The first rows of a column, seen as labels."""

    labels: list[str]
    distinct: set[str]
    numbers: Floats | None  # If all are numbers.

    @classmethod
    def of(cls, values: list[Any]) -> _Cells:
        texts = list(map(str, values))
        forms = {text: loose_form(text) for text in set(texts) - {"nan"}}
        labels = [forms.get(text, "") for text in texts]
        try:
            numbers = np.array([float(label) for label in labels if label])
        except ValueError:
            numbers = None
        return cls(labels, set(forms.values()) - {""}, numbers)

    @property
    def are_times(self) -> bool:
        if self.numbers is None:
            return evidence.are_dates(self.labels[:_TOY_ROWS])
        return evidence.are_clock_times(self.numbers)

    @property
    def are_ordered(self) -> bool:
        return self.numbers is not None and evidence.never_fall(self.numbers)

    @property
    def number_the_rows(self) -> bool:
        """Whether hardly any repeats, or they mostly count up, as where tables were joined."""
        if len(self.distinct) > _NEARLY_ALL * len(self.labels):
            return True
        return self.numbers is not None and bool(np.mean(np.diff(self.numbers) == 1) > _NEARLY_ALL)

    @property
    def are_fractions(self) -> bool:
        return self.numbers is not None and not evidence.are_whole(self.numbers)


class _Review:
    def __init__(
        self, table: Columns, ends: Ends, split: Split, others: list[int], share: float
    ) -> None:
        self.ends, self.headed = ends, bool(table.header)
        self.named = named_ends(table.header) is not None
        columns = {at: split.others[at][:_JUDGED_ROWS].tolist() for at in others}
        for at, codes in zip(ends, (split.sources, split.targets), strict=True):
            columns[at] = [split.labels[code] for code in codes[:_JUDGED_ROWS].tolist()]
        self.cells = {at: _Cells.of(columns[at]) for at in sorted(columns)}
        # The first rows of a sorted list can share nothing where the whole list does.
        self.own_share = self.share(ends) or share

    def shared(self, pair: Ends) -> int:
        return len(self.cells[pair[0]].distinct & self.cells[pair[1]].distinct)

    def edges(self, pair: Ends) -> int:
        return len(set(zip(*(self.cells[at].labels for at in pair), strict=True)))

    def share(self, pair: Ends) -> float:
        either = sum(len(self.cells[at].distinct) for at in pair) - self.shared(pair)
        return self.shared(pair) / max(either, 1)

    def _is_wordy(self, pair: Ends) -> bool:
        return all(self.cells[at].numbers is None for at in pair)

    def merit(self, pair: Ends) -> tuple[bool, bool, int]:
        return not set(pair).isdisjoint(self.ends), self._is_wordy(pair), self.shared(pair)

    def beats_the_guess(self, pair: Ends) -> bool:
        ours, theirs, wordy = self.own_share, self.share(pair), self._is_wordy(pair)
        displaced = [self.cells[at] for at in self.ends if at not in pair]
        # Small counts are also the ids of some nodes, so numbers must share more than words.
        fewer = max(min(len(self.cells[at].distinct) for at in pair), 1)
        if not displaced or (self.shared(pair) / fewer if wordy else theirs) < _SOME:
            return False
        if len(displaced[0].labels) > _TOY_ROWS and self.shared(pair) < _TELLING_NODES / 2:
            return False
        if not wordy and len(set().union(*(self.cells[at].distinct for at in pair))) < 3:
            return False  # Two columns of zeros, or of flags.
        timed = all(each.are_times for each in displaced)
        if max(pair) < min(self.ends) and (timed or not self.named):  # Only names chose the guess.
            return timed or self.shared(pair) > self.shared(self.ends)
        if wordy:
            return not ours
        if self.named or (self.headed and pair[1] != pair[0] + 1):
            return not ours and theirs >= _MANY
        if pair[1] != pair[0] + 1:  # Between the ends may stand a weight, a time or a layer.
            if self.ends != (pair[0], pair[1] - 1):
                return False
            few = all(4 * len(each.distinct) <= fewer for each in displaced)
            unfit = not ours and all(each.are_times or each.are_fractions for each in displaced)
            return (few or unfit) and theirs >= max(_MANY, 4 * ours)
        if timed or all(each.are_fractions for each in displaced):
            return theirs > ours
        if not all(each.are_ordered for each in displaced):
            telling = self.shared(pair) >= _TELLING_NODES or (
                not ours and len(displaced[0].distinct) > 1
            )
            return telling and theirs >= max(_MANY, 4 * ours)
        far_better = theirs >= _NEARLY_ALL > 1.6 * ours or theirs >= max(_MANY, 4 * ours)
        return not ours or far_better or self._follows_an_index(pair)

    def _follows_an_index(self, pair: Ends) -> bool:
        """Row numbers share labels with numbered nodes, but as an end they close no triangle."""
        first, second = (self.cells[at] for at in self.ends)
        if first.numbers is None or self.ends[0] in pair or not evidence.count_rows(first.numbers):
            return False
        if len(second.distinct) == len(second.labels):  # A path or a ring.
            return False
        if len(first.labels) > _TOY_ROWS or self.share(pair) > self.own_share:
            return self.share(pair) > self.own_share
        return self._closes_a_triangle(pair) and not self._closes_a_triangle(self.ends)

    def _closes_a_triangle(self, pair: Ends) -> bool:
        rows = zip(*(self.cells[at].labels for at in pair), strict=True)
        edges = {frozenset(row) for row in rows if row[0] != row[1]}
        return any(one ^ other in edges for one, other in combinations(edges, 2))

    def is_beyond_doubt(self, pair: Ends) -> bool:
        """Tell whether one guessed end cannot be a node beside those of a better pair."""
        at, *more = (at for at in self.ends if at not in pair)
        if more or self.own_share or self.named:
            return False
        cells = self.cells[at]
        if pair == (at - 1, at + 1) and not self.headed and cells.numbers is None:
            return True  # As in "a binds b".
        return self._is_wordy(pair) and (cells.numbers is not None or cells.are_times)
