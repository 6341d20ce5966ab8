"""Choose the ends and the weights of a Dask DataFrame, by the rules for a table in memory."""

from __future__ import annotations

from typing import Any

import pandas as pd

from wclust_core._engine import InputError, Settings, parts, warn

from ..._hosts.host import DEFAULT_WEIGHT_NAME
from ..columns.ends import choose_ends
from ..columns.in_memory import FrameColumns
from ..content import EdgeTable
from ..options import ReadOptions
from ..weights import choose_weight
from .rows import RowReader

_SAMPLE_ROWS = 10_000


def read_sample(frame: Any, cluster: parts.Cluster) -> pd.DataFrame:
    """Return the first rows of the first partition that has any."""
    for number in range(frame.npartitions):
        first_rows = frame.partitions[number].map_partitions(_take_first_rows, meta=frame._meta)
        sample: pd.DataFrame = cluster.track(cluster.client.compute(first_rows)).result()
        if len(sample):
            break
    return sample


def _take_first_rows(partition: pd.DataFrame) -> pd.DataFrame:
    rows = partition.head(_SAMPLE_ROWS).copy()
    for name in rows.select_dtypes("category"):  # Or all its labels would come along.
        rows[name] = rows[name].cat.remove_unused_categories()
    return rows


def choose_columns(
    sample: pd.DataFrame, weight: Any, options: ReadOptions, settings: Settings
) -> RowReader:
    table = FrameColumns(sample, options.get("decimal") or ".", False)
    ends, parsed = choose_ends(table, options)
    attributes = {table.names[column]: values for column, values in parsed.attributes.items()}
    leading = tuple(table.names[column] for column in parsed.attributes if column < min(ends))
    edges = EdgeTable(parsed.sources, parsed.targets, attributes, True, leading=leading)
    source, target = (sample.columns[column] for column in ends)

    uses_weights = weight is not None and settings.parallel != "count"
    choice = choose_weight(edges, DEFAULT_WEIGHT_NAME if weight is None else weight)
    if uses_weights and choice.refusal is not None:
        raise InputError(choice.refusal)
    if uses_weights and choice.warning is not None:
        warn(*choice.warning)
    column = None if choice.name is None else sample.columns[table.names.index(choice.name)]
    return RowReader(source, target, column, uses_weights, options.get("decimal"), settings)
