"""Sources of tiles on this machine. Only tiles on and above the diagonal are ever asked for."""

from __future__ import annotations

import math
import mmap
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from itertools import combinations_with_replacement
from typing import Any, TypeVar

import numpy as np

from .._model.arrays import Array
from .._model.numbers import as_weights
from .._model.options import Settings
from .._runtime.threads import thread_map
from .tile import Cleaning, Step, Tile

Result = TypeVar("Result")
Place = tuple[int, int]

# Wide enough for BLAS to near its peak, and narrow enough to keep the threads level.
TILE_WIDTH = 512
# From here two tiles a side, which spare a quarter of the work, pay for their handling.
_HALVED_FROM = 360
# Wider tiles are read less often, but one product would then hold up Ctrl-C.
WIDEST_TILE = 2048
# The most tile-sized arrays that a task holds at once: Barrat by motif, on three tiles.
ARRAYS_PER_TASK = 20
# The most that any in-memory route takes for each entry, even by way of an edge list.
_BYTES_PER_ENTRY = 80


def tiles_of(array: Any, settings: Settings) -> Tiles:
    if not isinstance(array, np.ndarray):
        from .dask_tiles import DaskTiles

        return DaskTiles(array, settings)
    if array.size * _BYTES_PER_ENTRY > settings.memory and _is_mapped(array):
        return MappedTiles(array, settings.threads, settings.memory)
    if 0 < len(array) <= TILE_WIDTH:
        nodes = slice(0, len(array))
        return HeldTile(Cleaning()(nodes, nodes, array, None), settings.threads)
    if array.dtype.kind == "O":
        array = as_weights(array)
    return ArrayTiles(array, settings.threads)


def width_within(memory: int) -> int:
    """Return the widest tile that lets one task stay within this many bytes."""
    return min(WIDEST_TILE, max(16, math.isqrt(memory // (8 * ARRAYS_PER_TASK))))


def unchanged(tile: Tile) -> Tile:
    return tile


class Tiles(ABC):
    """A matrix cut into a square grid."""

    in_memory = True
    cleaning = Cleaning()

    def __init__(self, size: int, widest: int) -> None:
        count = math.ceil(size / widest)
        self.size = size
        self.ranges = [slice(size * at // count, size * (at + 1) // count) for at in range(count)]

    def then(self, step: Step | None) -> Tiles:
        """Return these tiles with one more step of `Cleaning`."""
        tiles = copy(self)
        tiles.cleaning = self.cleaning.then(step)
        return tiles

    def each(self, task: Callable[[Tile], Result]) -> Iterator[Result]:
        places = combinations_with_replacement(range(len(self.ranges)), 2)
        return self.map(task, [[(i, j)] for i, j in places], unchanged)

    @abstractmethod
    def map(
        self,
        task: Callable[..., Result],
        groups: Sequence[Sequence[Place]],
        prepare: Callable[[Tile], Tile],
    ) -> Iterator[Result]:
        """Yield, in order, the result of `task` on each group of prepared tiles."""


class LocalTiles(Tiles):
    def __init__(self, size: int, widest: int, threads: int) -> None:
        super().__init__(size, widest)
        self.threads = threads

    @abstractmethod
    def read(self, rows: slice, columns: slice) -> Tile: ...

    def map(
        self,
        task: Callable[..., Result],
        groups: Sequence[Sequence[Place]],
        prepare: Callable[[Tile], Tile],
    ) -> Iterator[Result]:
        def load(place: Place) -> Tile:
            return prepare(self.read(self.ranges[place[0]], self.ranges[place[1]]))

        kept: dict[Place, Tile] = {}
        if self.in_memory and any(len(group) > 1 for group in groups):
            places = list(dict.fromkeys(place for group in groups for place in group))
            kept = dict(zip(places, thread_map(load, places, self.threads), strict=True))

        def run(group: Sequence[Place]) -> Result:
            tiles = kept or {place: load(place) for place in set(group)}
            return task(*(tiles[place] for place in group))

        return thread_map(run, groups, self.threads)


class HeldTile(LocalTiles):
    """A matrix that is read and cleaned once. Only its products are cut into tiles."""

    def __init__(self, tile: Tile, threads: int) -> None:
        size = len(tile.outgoing)
        widest = TILE_WIDTH if size < _HALVED_FROM else min(TILE_WIDTH, size - 1)
        # On one tile's worth of work, waking a second thread costs what it gains.
        super().__init__(size, widest, threads if size > TILE_WIDTH else 1)
        self.tile = tile

    def then(self, step: Step | None) -> Tiles:
        tile = self.tile
        return HeldTile(step(tile) if step else Tile(*tile[:3], None), self.threads)

    def each(self, task: Callable[[Tile], Result]) -> Iterator[Result]:
        return iter([task(self.tile)])

    def read(self, rows: slice, columns: slice) -> Tile:
        _, _, outgoing, incoming, _ = self.tile
        return Tile(
            rows,
            columns,
            outgoing[rows, columns],
            None if incoming is None else incoming[rows, columns],
        )


class ArrayTiles(LocalTiles):
    def __init__(self, array: Array, threads: int, widest: int = 0) -> None:
        super().__init__(len(array), widest or TILE_WIDTH, threads)
        self.array = array

    def raw(self, rows: slice, columns: slice) -> Array:
        return self.array[rows, columns]

    def read(self, rows: slice, columns: slice) -> Tile:
        upper_only = self.cleaning.symmetric or rows == columns
        lower = None if upper_only else self.raw(columns, rows)
        return self.cleaning(rows, columns, self.raw(rows, columns), lower)


class MappedTiles(ArrayTiles):
    """Tiles of a mapped file, read anew for each use so that memory stays within a budget."""

    in_memory = False

    def __init__(self, array: Array, threads: int, memory: int) -> None:
        # A quarter of the budget is for the file's pages, and the rest for tiles.
        super().__init__(array, threads, width_within(memory * 3 // 4 // threads))
        # Releasing the pages of a copy-on-write map would discard the caller's changes.
        releasable = getattr(array, "mode", None) in ("r", "r+", "w+") and hasattr(
            mmap, "MADV_DONTNEED"
        )
        self.mapping = _mapping(array) if releasable else None
        self.strip = max(1, memory // 4 // threads // max(map(abs, array.strides)))

    def raw(self, rows: slice, columns: slice) -> Array:
        """Copy a tile in strips, handing each strip's pages back to the system."""
        source = np.asarray(self.array)[rows, columns]
        by_column = abs(source.strides[0]) < abs(source.strides[1])
        source = source.T if by_column else source
        tile = np.empty(source.shape, source.dtype)
        for start in range(0, len(source), self.strip):
            tile[start : start + self.strip] = source[start : start + self.strip]
            if self.mapping is not None:
                self.mapping.madvise(mmap.MADV_DONTNEED)
        return tile.T if by_column else tile


def _is_mapped(array: Array) -> bool:
    return isinstance(array, np.memmap) and _mapping(array) is not None  # A copy has no mapping.


def _mapping(array: Any) -> mmap.mmap | None:
    while isinstance(array, np.ndarray):
        array = array.base
    return array if isinstance(array, mmap.mmap) else None
