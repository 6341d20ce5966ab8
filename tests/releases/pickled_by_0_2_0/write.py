"""The results that are stored here. Release 0.2.0 ran this file, with pandas 2.1.1."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd

import wclust


def compute_results():
    rng = np.random.default_rng(0)
    halves = np.triu(rng.uniform(size=(8, 8, 8)) * (rng.uniform(size=(8, 8, 8)) < 0.7), 1)
    subjects = halves + halves.transpose(0, 2, 1)
    design = pd.DataFrame({"subject": range(8), "group": ["a", "b"] * 4})
    return [
        wclust.compare(subjects[0]),
        wclust.null_test(subjects[0], null="weights", samples=20, seed=1),
        wclust.shuffle_test(subjects[0], samples=20, seed=1),
        wclust.threshold_sweep(subjects[0], thresholds=[0.1, 0.3]),
        wclust.group_test(wclust.cohort(subjects, max_weight=1), design, "group", seed=1),
    ]


if __name__ == "__main__":
    for result in compute_results():
        Path(__file__).with_name(f"{type(result).__name__}.pickle").write_bytes(
            pickle.dumps(result)
        )
