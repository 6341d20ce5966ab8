"""Arrays that are mapped from a file."""

import tempfile
import tracemalloc

import numpy as np
import pytest

import wclust


@pytest.mark.parametrize("view", [lambda array: array, np.transpose])
def test_the_memory_limit_holds_for_a_map_of_an_unnamed_file(view):
    with tempfile.TemporaryFile() as file:
        voxels = np.memmap(file, "float32", "w+", shape=(700, 700))
        voxels[:] = 0.5
        wclust.average_clustering(np.ones((3, 3)))
        tracemalloc.start()
        value = wclust.average_clustering(view(voxels), memory="2MB")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert value == pytest.approx(1)
    assert peak < 2e6
