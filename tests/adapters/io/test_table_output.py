"""The text and the types of written tables."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

from wclust._io import table_output
from wclust._io.table_output import TABLE_FORMATS, float_cells

MIXED = {
    "=name": np.array(["a", 7, None, 'é "b"', np.int64(3)], dtype=object),
    "count": np.arange(5) - 1,
    "kept": np.arange(5) > 2,
    "value": np.array([0.1, np.nan, 1e-5, np.inf, 1]),
}


def written(suffix, columns):
    TABLE_FORMATS[suffix].write(columns, file := io.BytesIO())
    return file.getvalue()


def test_floats_are_spelt_as_python_does():
    rng = np.random.default_rng(0)
    tens = np.array([float(f"1e{power}") for power in range(-323, 309)])
    any_bits = rng.integers(0, 0x7FF0 << 48, 20_000).view(np.float64)
    small = rng.random(20_000) * 10.0 ** rng.integers(-11, 2, 20_000)
    short = np.outer([1, 2.5, 1.01], tens[300:345]).ravel()
    near = [np.nextafter(tens, 0), np.nextafter(tens, np.inf)]
    values = np.concatenate([[0, np.inf, 10.00001], tens, *near, any_bits, small, short])
    for each in (values, -values):
        assert float_cells(each, "") == list(map(repr, each.tolist()))


@pytest.mark.parametrize("cells_at_once", [1, 9, 100])
def test_any_column_as_text(monkeypatch, cells_at_once):
    monkeypatch.setattr(table_output, "_CELLS_AT_ONCE", cells_at_once)
    assert written(".csv", MIXED).decode() == (
        "'=name,count,kept,value\na,-1,False,0.1\n7,0,False,\n,1,False,1e-05\n"
        '"é ""b""",2,True,inf\n3,3,True,1.0\n'
    )
    rows = zip(
        ["a", 7, None, 'é "b"', 3], range(-1, 4), [False] * 3 + [True] * 2,
        [0.1, None, 1e-5, None, 1.0], strict=True,
    )  # fmt: skip
    lines = (json.dumps(dict(zip(MIXED, row, strict=True))) for row in rows)
    assert written(".json", MIXED).decode() == "[\n" + ",\n".join(lines) + "\n]\n"


@pytest.mark.parametrize("label", ["=1", " +1", "'@a", "\tx", "-a"])
@pytest.mark.parametrize("place", [0, 2])
def test_one_formula_among_plain_labels(label, place):
    labels = ["a-b", "c=d"]
    labels.insert(place, label)
    rows = list(csv.reader(io.StringIO(written(".csv", {"node": np.array(labels)}).decode())))
    assert rows[1:] == [["'" + each if each == label else each] for each in labels]


def test_no_rows():
    assert written(".tsv", {"a": np.empty(0), "b": np.empty(0, object)}) == b"a\tb\n"
    assert written(".json", {"a": np.empty(0)}) == b"[\n]\n"


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_columnar_files_keep_types(kind):
    pytest.importorskip("pyarrow")
    frame = getattr(pd, f"read_{kind}")(io.BytesIO(written(f".{kind}", MIXED)))
    pd.testing.assert_frame_equal(frame.iloc[:, 1:], pd.DataFrame(MIXED).iloc[:, 1:])
    assert frame["=name"].dropna().tolist() == ["a", "7", 'é "b"', "3"]
