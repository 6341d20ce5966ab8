"""Tiles of a Dask array. Tasks run where the tiles are, and only vectors come back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from dask.base import compute
from dask.delayed import delayed

from .._model.options import Settings
from .._runtime.executors import worker_count
from .tile import Cleaning, Tile
from .tiles import ARRAYS_PER_TASK, Place, Tiles, width_within

Result = TypeVar("Result")

# With this many tiles a side, the six that a task reads are a small part of the matrix.
_FEWEST_TILES = 4


class DaskTiles(Tiles):
    in_memory = False

    def __init__(self, array: Any, settings: Settings) -> None:
        size = array.shape[0]
        widest = min(width_within(settings.memory // 2), -(-size // _FEWEST_TILES))
        super().__init__(size, max(widest, 1))
        widths = tuple(part.stop - part.start for part in self.ranges)
        self.blocks = array.rechunk((widths, widths)).to_delayed() if size else None
        self.scheduler, self.threads = settings.executor, settings.threads
        # Dask keeps a tile until its last use, so one graph of all tasks would load the
        # whole matrix. Batches stay within the workers' budgets, and below half of it.
        affordable = ARRAYS_PER_TASK // 2 * worker_count(settings)
        self.batch_tiles = max(3, min(affordable, len(self.ranges) ** 2 // 4))

    def map(
        self,
        task: Callable[..., Result],
        groups: Sequence[Sequence[Place]],
        prepare: Callable[[Tile], Tile],
    ) -> Iterator[Result]:
        tiles: dict[Place, Any] = {}
        batch: list[Any] = []
        for group in groups:
            if len(tiles.keys() | group) > self.batch_tiles:
                yield from self._compute(batch)
                tiles, batch = {}, []
            for place in set(group) - tiles.keys():
                tiles[place] = self._tile(place, prepare)
            batch.append(delayed(task, name="tile-task")(*(tiles[place] for place in group)))
        yield from self._compute(batch)

    def _tile(self, place: Place, prepare: Callable[[Tile], Tile]) -> Any:
        i, j = place
        blocks: Any = self.blocks
        lower = None if self.cleaning.symmetric or i == j else blocks[j, i]
        load = _Loader(self.cleaning, prepare, self.ranges[i], self.ranges[j])
        return delayed(load, name="tile")(blocks[i, j], lower)

    def _compute(self, batch: list[Any]) -> tuple[Any, ...]:
        how = {"scheduler": self.scheduler} if self.scheduler else {"num_workers": self.threads}
        results: tuple[Any, ...] = compute(*batch, **how)
        return results


class _Loader:
    """Cleans and prepares one tile. Dask would take a tuple of these parts for a task."""

    def __init__(
        self, cleaning: Cleaning, prepare: Callable[[Tile], Tile], rows: slice, columns: slice
    ) -> None:
        self.cleaning, self.prepare, self.rows, self.columns = cleaning, prepare, rows, columns

    def __call__(self, upper: Any, lower: Any) -> Tile:
        return self.prepare(self.cleaning(self.rows, self.columns, upper, lower))
