"""Recycled memory must never be in two live arrays."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from wclust_core._model import buffers

SHAPE = (300, 300)


def test_memory_is_reused_once_the_array_is_gone():
    array = buffers.empty(SHAPE)
    buffer = array.base
    del array
    assert buffers.empty(SHAPE).base is buffer


@pytest.mark.parametrize(
    "make_view",
    [np.transpose, np.ravel, memoryview, lambda array: array[5:].T.view(np.int64)[::2]],
)
def test_a_view_keeps_its_memory(make_view):
    view = make_view(buffers.empty(SHAPE))
    others = [buffers.empty(SHAPE) for _ in range(20)]
    assert not any(np.may_share_memory(view, other) for other in others)


def test_threads_get_separate_memory():
    def keeps_its_value(value):
        array = buffers.empty(SHAPE)
        array[:] = value
        return (array == value).all()

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(keeps_its_value, range(400)))


def test_a_buffer_serves_a_smaller_array_of_any_type_but_no_larger_one():
    buffers.release_spare()
    buffer = buffers.empty(SHAPE).base
    assert buffers.empty(SHAPE, np.uint32).base is buffer
    assert buffers.empty((400, 400)).base is not buffer


def test_zeros_are_cleared():
    buffers.empty(SHAPE).fill(1.0)
    assert not buffers.zeros(SHAPE).any()


def test_the_layout_is_the_one_that_numpy_would_choose():
    """A product's last bits can depend on the layout of its operands."""
    matrix = np.ones((300, 400))
    for array in (matrix, matrix.T, matrix[:200, :250], matrix.T[:200, :250], matrix.ravel()):
        assert buffers.empty_like(array).strides == (array / 2).strides
