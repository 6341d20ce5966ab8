"""Tiles of a Dask array. Tasks run where the tiles are, and only vectors come back."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from dask.base import compute
from dask.delayed import delayed

from .._model.options import Settings
from .._runtime.executors import worker_count
from .tile import Tile, TileReader
from .tiles import ARRAYS_PER_TASK, Position, Tiles, tile_width_for

Result = TypeVar("Result")

# With this many tiles a side, the six that a task reads are a small part of the matrix.
_MIN_TILES_PER_SIDE = 4


class DaskTiles(Tiles):
    in_memory = False

    def __init__(self, array: Any, settings: Settings) -> None:
        size = array.shape[0]
        max_width = min(tile_width_for(settings.memory // 2), math.ceil(size / _MIN_TILES_PER_SIDE))
        super().__init__(size, max(max_width, 1))
        widths = tuple(part.stop - part.start for part in self.ranges)
        self.blocks = array.rechunk((widths, widths)).to_delayed() if size else None
        self.scheduler = settings.executor
        self.threads = settings.threads
        # Dask keeps a tile until its last use, so one graph of all tasks would load the
        # whole matrix. Batches stay within the workers' budgets, and below half of the matrix,
        # but must hold the three tiles of one task.
        affordable = ARRAYS_PER_TASK // 2 * worker_count(settings)
        self.batch_tiles = max(3, min(affordable, len(self.ranges) ** 2 // 4))

    def map(
        self,
        task: Callable[..., Result],
        groups: Sequence[Sequence[Position]],
        prepare: Callable[[Tile], Tile],
    ) -> Iterator[Result]:
        tiles: dict[Position, Any] = {}
        batch: list[Any] = []
        for group in groups:
            if len(tiles.keys() | group) > self.batch_tiles:
                yield from self._compute(batch)
                tiles = {}
                batch = []
            for position in set(group) - tiles.keys():
                tiles[position] = self._delayed_tile(position, prepare)
            batch.append(delayed(task, name="tile-task")(*(tiles[position] for position in group)))
        yield from self._compute(batch)

    def _delayed_tile(self, position: Position, prepare: Callable[[Tile], Tile]) -> Any:
        i, j = position
        blocks: Any = self.blocks
        lower = None if self.reader.symmetric or i == j else blocks[j, i]
        load = _Loader(self.reader, prepare, self.ranges[i], self.ranges[j])
        return delayed(load, name="tile")(blocks[i, j], lower)

    def _compute(self, batch: list[Any]) -> tuple[Any, ...]:
        options = {"scheduler": self.scheduler} if self.scheduler else {"num_workers": self.threads}
        results: tuple[Any, ...] = compute(*batch, **options)
        return results


class _Loader:
    """Reads and prepares one tile. It is a class because Dask would mistake a tuple for a task."""

    def __init__(
        self, reader: TileReader, prepare: Callable[[Tile], Tile], rows: slice, columns: slice
    ) -> None:
        self.reader = reader
        self.prepare = prepare
        self.rows = rows
        self.columns = columns

    def __call__(self, upper: Any, lower: Any) -> Tile:
        return self.prepare(self.reader.read(self.rows, self.columns, upper, lower))
