"""Long lists of Python numbers are converted in parts."""

import numpy as np
import pytest

from wclust_core._model import numbers


@pytest.mark.parametrize("extra", [-1, 0, 1])
def test_no_value_is_lost_between_parts(extra):
    values = [i / 2 if i % 2 else i for i in range(2 * numbers._FLOATS_PER_PACK + extra)]
    np.testing.assert_array_equal(numbers.as_floats(values), values)
