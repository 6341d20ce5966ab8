"""A small cohort for the tests of `wclust study`, and ways to read a results folder."""

import html
import re
from pathlib import Path

import numpy as np
import pandas as pd

UPPER = np.triu(np.random.default_rng(0).random((12, 14, 14)), 1)
MATRICES = UPPER + UPPER.transpose(0, 2, 1)
NAMES = [f"sub-{number}" for number in range(1, 13)]
FILES = [f"data/{name}_relmat.csv" for name in NAMES]
DESIGN = pd.DataFrame(
    {
        "participant_id": NAMES,
        "group": ["control", "patient"] * 6,
        "age": [23, 41, 35, 52, 29, 60, 47, 33, 26, 58, 44, 38],
        "site": np.repeat([1, 2, 3], 4),
        "hand": "n/a",
    }
)
TEST = "--design participants.tsv --effect group --permutations 99"
FULL = f"{TEST} --covariate age --densities 0.3:0.6:0.1 --null degrees --samples 3"


def write_design(design):
    design[::-1].to_csv("participants.tsv", sep="\t", index=False)


def read(name, folder="out"):
    return pd.read_csv(Path(folder, name))


def tables(folder):
    contents = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    assert contents
    return contents


def page_text(folder="out"):
    """Return the text as a browser shows it, with a line for each paragraph or list item."""
    page = Path(folder, "report.html").read_text(encoding="utf-8")
    page = re.sub(r"[ \n]+", " ", page)
    page = re.sub(r" ?</(p|li)>", "\n", page)
    return html.unescape(re.sub(r"<[^>]*>", "", page))


def folder_bytes(folder):
    """Return the contents of every file in a folder, by its path there."""
    paths = [path for path in Path(folder).rglob("*") if path.is_file()]
    assert paths
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
