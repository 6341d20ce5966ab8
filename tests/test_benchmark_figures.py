"""The benchmark's check of its ratios against the documented ones. Nothing is timed here."""

import pytest

from benchmarks import figures

TARGETS = figures.read_table("Targets")


@pytest.mark.parametrize("row", TARGETS, ids=lambda row: row["work"])
def test_only_a_ratio_well_short_of_its_figure_fails(row):
    figure = figures.parse_ratio(row["measured"])
    worse = 2 if "at most" in row["target"] else 0.5
    assert not figures.find_shortfalls({row["work"]: figure})
    assert not figures.find_shortfalls({row["work"]: figure / worse})
    assert figures.find_shortfalls({row["work"]: figure * worse})


def test_a_ratio_with_no_figure_fails():
    assert "no figure" in figures.find_shortfalls({"something new": 1.0})[0]
