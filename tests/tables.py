"""What the tests of tables share: known values, and following a message's advice."""

import ast
import re
from pathlib import Path

import pytest

import wclust

INPUTS = Path(__file__).parent / "inputs"
ZHANG = [2 / 11, 0.5, 1, 0]
BINARY = [1 / 3, 1, 1, 0]
ROWS = "a,b,8\na,c,4\nb,c,2\na,d,1\n"
CSV = "source,target,weight\n" + ROWS
GRID = "0,8,4,1\n8,0,2,0\n4,2,0,0\n1,0,0,0\n"


def assert_values(network, names="abcd", expected=ZHANG, **options):
    result = wclust.clustering(network, method="zhang", **options)
    assert result == pytest.approx(dict(zip(names, expected, strict=True)), rel=1e-14)


def advice(caught, *names):
    """Return the first value that a warning or an error offers for each of these options."""
    message = str(caught.value if hasattr(caught, "value") else caught[0].message)
    return {name: ast.literal_eval(_offered(name, message)) for name in names}


def _offered(name, message):
    """Find `name=value`, alone or within `wclust.read(..., name=value)`."""
    return re.search(rf"""(?:`|, ){name}=("[^"]*"|[\w.]+)[`,)]""", message)[1]


def with_columns(header, *columns, ends=("aaba", "bccd"), at=0):
    """Write the paw's edges as CSV, with their ends from column `at` on among these columns."""
    rows = zip(*columns[:at], *ends, *columns[at:], strict=True)
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
