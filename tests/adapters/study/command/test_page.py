"""What the page of `wclust study` says and draws."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wclust
from studies import DESIGN, FILES, TEST, folder_bytes, page_text, read, write_design
from wclust._cli import pages

RICH_DESIGN = DESIGN.assign(
    strain=np.repeat(["a", "b", "c"], 4),
    person=np.repeat(list("uvwxyz"), 2),
    time=["1st", "2nd"] * 6,
    arm=np.repeat(["drug", "placebo"], 6),
)
BY = "--design participants.tsv --permutations 99 --effect"


def methods():
    (paragraph,) = re.findall(r"We analysed .*", page_text())
    return " ".join(paragraph.split())


@pytest.fixture
def ax():
    figure = pytest.importorskip("matplotlib.figure")
    return figure.Figure().subplots()


def test_the_headline_and_the_methods_report_a_reversal(study):
    matrices = np.random.default_rng(0).uniform(1, 2, (12, 14, 14))
    matrices[1::2] *= 1.2
    matrices[1::2, 0, 1] *= 4
    for path, matrix in zip(FILES, matrices, strict=True):
        np.savetxt(path, matrix, delimiter=",")
    code, stderr = study(TEST)
    assert code == 0
    assert "warning: The finding depends on a choice" in stderr
    text = page_text()
    (headline,) = re.findall(r"clustering: higher in control .*", text)
    assert "it is reversed under the shared scale." in headline
    assert text.index("a check, not a menu") < text.index("density before any cut")
    assert "The result for clustering was reversed under the shared scale." in methods()
    with pytest.warns(wclust.InputWarning):
        expected = wclust.robustness(FILES, DESIGN, "group", permutations=99, seed=0)
    pd.testing.assert_frame_equal(read("robustness.csv"), expected, check_dtype=False)


@pytest.mark.parametrize(
    ("flags", "said", "not_said"),
    [
        (
            "strain --where strain=a,c",
            "selected by strain (a or c), which excluded 4 others",
            "incomplete",
        ),
        ("strain", "(a, b and c) was tested in a linear model. The statistic was F", "Two-sided"),
        ("strain:group", "interaction strain:group was tested", "Each two groups"),
        ("time --paired person", "in 6 pairs with the same person", "one variance"),
        ("arm:time --paired person", "permutations of the differences between 6", "sign flips"),
        ("arm --variances unequal", "sign flips of the residuals, which assumes", "permutations"),
        ("age --measure closure", "Only closure was tested", "groups"),
        ("age", "divided by each network's own largest weight", "one variance"),
        ("arm --method barrat", "Barrat's definition", "divided by"),
    ],
)
def test_the_methods_follow_the_design(study, flags, said, not_said):
    write_design(RICH_DESIGN)
    code, stderr = study(f"{BY} {flags}")
    assert code == 0, stderr
    assert said in methods()
    assert not_said not in methods()


@pytest.mark.parametrize("flags", ["--paired person", "--blocks person", ""])
def test_people_scanned_twice_are_not_counted_as_subjects(study, flags):
    write_design(RICH_DESIGN)
    assert study(f"{BY} time {flags}")[0] == 0
    assert "12 networks" in page_text()
    assert "12 subjects" not in page_text()


@pytest.mark.usefixtures("ax")
def test_each_figure_is_saved_as_svg_with_the_same_bytes(study, monkeypatch):
    monkeypatch.setattr(pages, "find_spec", lambda name: True)
    flags = f"{BY} age --densities 0.4,0.6 --method zhang --measure closure"
    assert study(flags)[0] == study(flags, output="again")[0] == 0
    figures = folder_bytes("out/figures")
    assert figures == folder_bytes("again/figures")
    assert len(figures) == Path("out/report.html").read_text(encoding="utf-8").count("<img") == 6
    labels = set(ElementTree.fromstring(figures["areas_closure_zhang.svg"]).itertext())
    assert {"age", "closure (Zhang),", "area under the curve"} <= labels


def test_a_numeric_effect_is_a_scatter(ax):
    table = wclust.cohort(FILES)
    wclust.plot.curves(table, "participants.tsv", "age", ax=ax)
    means = table.groupby("subject", sort=False)["clustering"].mean()
    assert_allclose(ax.collections[0].get_offsets(), np.column_stack([DESIGN["age"], means]))


@pytest.mark.parametrize("effect", ["time", "time:arm"])
def test_a_line_joins_each_pair(ax, effect):
    table = wclust.cohort(FILES)
    wclust.plot.curves(table, RICH_DESIGN, effect, paired="person", ax=ax)
    means = table.groupby("subject", sort=False)["clustering"].mean().to_numpy()
    lines = ax.lines[-6:]
    assert_allclose([line.get_ydata() for line in lines], means.reshape(6, 2))
    assert_allclose([np.diff(line.get_xdata()) for line in lines], 1)


def test_effects_draws_f_with_numbered_nodes_in_order(ax):
    table = wclust.cohort(FILES).sample(frac=1, random_state=0)
    design = RICH_DESIGN[["participant_id", "strain"]]
    test = wclust.group_test(table, design, "strain", variances="equal", seed=0)
    wclust.plot.effects(test, ax=ax)
    assert [label.get_text() for label in ax.get_xticklabels()] == list(map(str, range(14)))
    points = sorted(tuple(xy) for dots in ax.collections[1::2] for xy in dots.get_offsets())
    rows = test.nodes.query("coefficient == 'clustering'").astype({"node": int})
    assert_allclose(points, rows.sort_values("node")[["node", "F"]])
    assert ax.get_ylabel().startswith("F of clustering")
