"""A dense matrix as a grid of tiles. Only those on and above the diagonal are ever read."""

from __future__ import annotations

import math
import mmap
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any, TypeVar

import numpy as np

from .._model.arrays import Array
from .._model.numbers import as_weights
from .._model.options import Settings
from .._runtime.threads import thread_map
from .tile import Step, Tile, TileReader

Result = TypeVar("Result")
Position = tuple[int, int]

# Wide enough for BLAS to near its peak speed, and narrow enough to share out evenly.
TILE_WIDTH = 512
# A grid of 2 x 2 tiles saves a quarter of the products. From this size, that pays its overhead.
_MIN_NODES_TO_SPLIT = 360
# Wider tiles are read less often, but one product would then hold up Ctrl-C.
MAX_TILE_WIDTH = 2048
# The most tile-sized arrays that a task holds at once: Barrat by motif, on three tiles.
ARRAYS_PER_TASK = 20
# The most that any in-memory algorithm needs for an entry, even one that lists the edges.
_BYTES_PER_ENTRY = 80
# Below this, the overhead of each tile would swamp its arithmetic.
_MIN_TILE_WIDTH = 16


def make_tiles(array: Array, settings: Settings) -> Tiles:
    """Choose how to read a NumPy array: from its file, as one tile, or a tile at a time."""
    if array.size * _BYTES_PER_ENTRY > settings.memory and _is_mapped(array):
        return MappedTiles(array, settings.threads, settings.memory)
    if 0 < len(array) <= TILE_WIDTH:
        nodes = slice(0, len(array))
        return SingleTile(TileReader().read(nodes, nodes, array, None), settings.threads)
    if array.dtype.kind == "O":
        array = as_weights(array)
    return ArrayTiles(array, settings.threads)


def tile_width_for(memory: int) -> int:
    """Return the widest tile that lets one task stay within this many bytes."""
    width = math.isqrt(memory // (8 * ARRAYS_PER_TASK))
    return min(MAX_TILE_WIDTH, max(_MIN_TILE_WIDTH, width))


def _unchanged(tile: Tile) -> Tile:
    return tile


class Tiles(ABC):
    """A matrix cut into a square grid."""

    in_memory = True
    reader = TileReader()

    def __init__(self, size: int, max_width: int) -> None:
        count = math.ceil(size / max_width)
        self.size = size
        self.ranges = [slice(size * i // count, size * (i + 1) // count) for i in range(count)]

    def with_step(self, step: Step) -> Tiles:
        """Return a copy that also applies `step` to each tile that it reads."""
        tiles = copy(self)
        tiles.reader = replace(self.reader, steps=(*self.reader.steps, step))
        return tiles

    def as_symmetric(self) -> Tiles:
        """Return a copy that reads nothing below the diagonal."""
        tiles = copy(self)
        tiles.reader = replace(self.reader, symmetric=True)
        return tiles

    def each(self, task: Callable[[Tile], Result]) -> Iterator[Result]:
        """Yield the result of `task` on each tile on or above the diagonal."""
        positions = combinations_with_replacement(range(len(self.ranges)), 2)
        return self.map(task, [[(i, j)] for i, j in positions], _unchanged)

    @abstractmethod
    def map(
        self,
        task: Callable[..., Result],
        groups: Sequence[Sequence[Position]],
        prepare: Callable[[Tile], Tile],
    ) -> Iterator[Result]:
        """Yield, in order, the result of `task` on each group of prepared tiles."""


class LocalTiles(Tiles):
    """Tiles that are read and processed on this process's threads."""

    def __init__(self, size: int, max_width: int, threads: int) -> None:
        super().__init__(size, max_width)
        self.threads = threads

    @abstractmethod
    def read(self, rows: slice, columns: slice) -> Tile: ...

    def map(
        self,
        task: Callable[..., Result],
        groups: Sequence[Sequence[Position]],
        prepare: Callable[[Tile], Tile],
    ) -> Iterator[Result]:
        def load(position: Position) -> Tile:
            return prepare(self.read(self.ranges[position[0]], self.ranges[position[1]]))

        # Groups of several tiles overlap, so load each tile once if memory allows.
        loaded: dict[Position, Tile] = {}
        if self.in_memory and any(len(group) > 1 for group in groups):
            positions = list(dict.fromkeys(position for group in groups for position in group))
            loaded = dict(zip(positions, thread_map(load, positions, self.threads), strict=True))

        def run(group: Sequence[Position]) -> Result:
            tiles = loaded or {position: load(position) for position in set(group)}
            return task(*(tiles[position] for position in group))

        return thread_map(run, groups, self.threads)


class SingleTile(LocalTiles):
    """A small matrix, held as one tile and changed at once. Only matrix products split it."""

    def __init__(self, tile: Tile, threads: int) -> None:
        size = len(tile.outgoing)
        max_width = TILE_WIDTH if size < _MIN_NODES_TO_SPLIT else min(TILE_WIDTH, size - 1)
        # On one tile's worth of work, waking a second thread costs what it gains.
        super().__init__(size, max_width, threads if size > TILE_WIDTH else 1)
        self.tile = tile

    def with_step(self, step: Step) -> Tiles:
        return SingleTile(step(self.tile), self.threads)

    def as_symmetric(self) -> Tiles:
        tile = self.tile
        return SingleTile(Tile(tile.rows, tile.columns, tile.outgoing, None), self.threads)

    def each(self, task: Callable[[Tile], Result]) -> Iterator[Result]:
        return iter([task(self.tile)])

    def read(self, rows: slice, columns: slice) -> Tile:
        incoming = self.tile.incoming
        if incoming is not None:
            incoming = incoming[rows, columns]
        return Tile(rows, columns, self.tile.outgoing[rows, columns], incoming)


class ArrayTiles(LocalTiles):
    """Tiles that are copied out of the caller's array as they are needed."""

    def __init__(self, array: Array, threads: int, max_width: int | None = None) -> None:
        super().__init__(len(array), max_width or TILE_WIDTH, threads)
        self.array = array

    def _read_block(self, rows: slice, columns: slice) -> Array:
        return self.array[rows, columns]

    def read(self, rows: slice, columns: slice) -> Tile:
        upper_only = self.reader.symmetric or rows == columns
        lower = None if upper_only else self._read_block(columns, rows)
        return self.reader.read(rows, columns, self._read_block(rows, columns), lower)


class MappedTiles(ArrayTiles):
    """Tiles of a mapped file, read anew for each use so that memory stays within a budget."""

    in_memory = False

    def __init__(self, array: Array, threads: int, memory: int) -> None:
        # A quarter of the budget is for the file's pages, and the rest for tiles.
        super().__init__(array, threads, tile_width_for(memory * 3 // 4 // threads))
        # Releasing the pages of a copy-on-write map would discard the caller's changes.
        shared = getattr(array, "mode", None) in ("r", "r+", "w+")
        self.mapping = _find_mapping(array) if shared and hasattr(mmap, "MADV_DONTNEED") else None
        row_bytes = max(map(abs, array.strides))
        self.strip_rows = max(1, memory // 4 // threads // row_bytes)

    def _read_block(self, rows: slice, columns: slice) -> Array:
        """Copy a tile in strips, handing each strip's pages back to the system."""
        source = np.asarray(self.array)[rows, columns]
        by_column = abs(source.strides[0]) < abs(source.strides[1])
        source = source.T if by_column else source
        tile = np.empty(source.shape, source.dtype)
        for start in range(0, len(source), self.strip_rows):
            tile[start : start + self.strip_rows] = source[start : start + self.strip_rows]
            if self.mapping is not None:
                self.mapping.madvise(mmap.MADV_DONTNEED)
        return tile.T if by_column else tile


def _is_mapped(array: Array) -> bool:
    return (
        isinstance(array, np.memmap) and _find_mapping(array) is not None
    )  # A copy has no mapping.


def _find_mapping(array: Any) -> mmap.mmap | None:
    while isinstance(array, np.ndarray):
        array = array.base
    return array if isinstance(array, mmap.mmap) else None
