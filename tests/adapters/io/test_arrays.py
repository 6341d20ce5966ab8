"""Stacks of matrices, MATLAB's formats and Matrix Market."""

import io
import sys

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import wclust
from files import NO_WARNINGS, PAW_VALUES, assert_same, opened, read, saved, values
from hosts import PAW, build, random_edges
from wclust import InputError, InputWarning
from wclust._io.read import open_file

pytestmark = NO_WARNINGS

DIGRAPH = build("numpy", random_edges(5, 0.7, directed=True), directed=True)


def mat_7_3(**variables):
    """Lay arrays out as MATLAB does: axes reversed, and a group for a sparse matrix."""
    h5py = pytest.importorskip("h5py")
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if sparse.issparse(value):
                item = file.create_group(name)
                value = value.tocsc()
                item.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
                item["jc"] = value.indptr.astype(np.uint64)
                if value.nnz:
                    item["data"], item["ir"] = value.data, value.indices.astype(np.uint64)
            else:
                item = file.create_dataset(name, data=value.T, compression="gzip")
            item.attrs["MATLAB_class"] = np.bytes_("char" if value.dtype == np.uint16 else "double")
    return b"MATLAB 7.3 MAT-file".ljust(512, b"\0") + buffer.getvalue()[512:]


STACK_WRITERS = {
    "npy": lambda array: saved(np.save, array),
    "npz": lambda array: saved(np.savez, fc=array, ages=np.arange(3), notes=np.array([{}])),
    "mat": lambda array: saved(scipy.io.savemat, {"fc": array, "n": 3}),
    "mat 7.3": lambda array: mat_7_3(fc=array),
}


@pytest.mark.parametrize("last", [False, True])
@pytest.mark.parametrize("subjects", [1, 3, 5])
@pytest.mark.parametrize("form", STACK_WRITERS)
def test_a_stack_is_read_with_subjects_first(form, subjects, last):
    stack = np.stack([DIGRAPH**power for power in range(1, subjects + 1)]).astype(np.float32)
    actual = open_file(opened(STACK_WRITERS[form](np.moveaxis(stack, 0, -1) if last else stack)))
    assert actual.matrices.dtype == np.float32
    np.testing.assert_array_equal(actual.matrices, stack)


def test_a_npy_stack_is_memory_mapped(tmp_path):
    np.save(tmp_path / "stack.npy", np.ones((4, 4, 3)))
    assert isinstance(open_file(tmp_path / "stack.npy").matrices, np.memmap)


def test_symmetry_decides_the_subject_axis_of_a_cube():
    noise = np.random.default_rng(0).random((4, 4, 4))
    with pytest.raises(InputError, match="could come first or last"):
        open_file(opened(saved(np.save, noise)))
    last = noise + noise.transpose(1, 0, 2)
    np.testing.assert_array_equal(open_file(opened(saved(np.save, last))).matrices[1], last[..., 1])


def test_name_arrays_label_a_stack(tmp_path):
    names = {"sites": list("xyz"), "subject_ids": ["s1", "s2", "s3"], "region_names": list("abcd")}
    np.savez(tmp_path / "study.npz", fc=np.ones((3, 4, 4)), **names)
    table = wclust.cohort(tmp_path / "study.npz")
    assert table["subject"].unique().tolist() == names["subject_ids"]
    assert table["node"].unique().tolist() == names["region_names"]


def test_a_matrix_is_preferred_to_a_stack_with_a_warning():
    data = saved(np.savez, mean=DIGRAPH, each=np.stack([DIGRAPH] * 2))
    with pytest.warns(InputWarning, match="not the stack 'each'"):
        assert_same(read(data), DIGRAPH)
    assert_same(read(data, dataset="mean"), DIGRAPH)
    assert len(open_file(opened(data), dataset="each").matrices) == 2


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix])
def test_matlab_7_3_keeps_the_direction(kind):
    network = read(mat_7_3(W=kind(DIGRAPH), text=np.ones((5, 5), np.uint16), n=np.ones((1, 1))))
    assert_same(network, DIGRAPH)


def test_matlab_7_3_that_calls_itself_7_0():
    header = b"MATLAB 7.0 MAT-file".ljust(124) + b"\0\x02IM"
    assert_same(read(header + mat_7_3(W=DIGRAPH)[128:]), DIGRAPH)


def test_matlab_7_3_zeros_structs_complex_values_and_missing_h5py(monkeypatch):
    assert values(read(mat_7_3(W=sparse.csr_matrix((3, 3))))) == [0, 0, 0]
    data = mat_7_3(**{"study/W": DIGRAPH, "other": np.eye(2)})
    assert_same(read(data, dataset="study.W"), DIGRAPH)
    with pytest.raises(InputError, match="complex"):
        read(mat_7_3(W=np.zeros((2, 2), [("real", float), ("imag", float)])))
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"wclust\[files\]"):
        read(data)


def test_matlab_structs_cells_and_version_4():
    data = saved(scipy.io.savemat, {"study": {"name": "x", "W": DIGRAPH}, "xyz": np.ones((5, 3))})
    assert_same(read(data), DIGRAPH)
    assert_same(read(saved(scipy.io.savemat, {"W": DIGRAPH}, format="4")), DIGRAPH)
    cells = np.empty(2, object)
    cells[:] = [DIGRAPH, DIGRAPH]
    with pytest.raises(InputError, match=r"cat\(3"):
        read(saved(scipy.io.savemat, {"cells": cells}))


def matrix_market(kind, body):
    return f"%%MatrixMarket matrix {kind}\n% about\n\n{body}"


@pytest.mark.parametrize("layout", [np.asarray, sparse.coo_matrix])
@pytest.mark.parametrize("sign", [1, -1])
def test_matrix_market_symmetries(layout, sign):
    matrix = DIGRAPH + sign * DIGRAPH.T
    if sign > 0:  # A skew-symmetric matrix has no diagonal.
        matrix += np.eye(5)
    data = saved(scipy.io.mmwrite, layout(matrix), precision=17)
    assert b"symmetric" in data
    actual = np.zeros((5, 5))
    for u, v, w in read(data).edges.itertuples(index=False):
        actual[int(u) - 1, int(v) - 1] = w
    np.testing.assert_allclose(actual, matrix, rtol=1e-15)


def test_matrix_market_numbers():
    body = "4 4 4\n2 1 +8.0\n3 1 0.4D+01\n\n3 2 2.\n4 1 1e0 % aside\n"
    assert values(read(matrix_market("coordinate real symmetric", body))) == PAW_VALUES
    whole = read(matrix_market("coordinate real symmetric", "2 2 2\n1 2 3\n2 1 3\n"))
    assert whole.edges["weight"].tolist() == [3, 3]
    assert read(matrix_market("coordinate pattern general", "2 2 0\n")).edges.empty


@pytest.mark.parametrize(
    ("kind", "body", "message"),
    [
        ("coordinate real general", "2 2 2\n1 2 1\n", "more entries"),
        ("coordinate real general", "2 2 1\n1 2 1\n2 1 1\n", "fewer entries"),
        ("coordinate real general", "2 2 3\n1 2 1\n2 1\n1 1 1\n", "'2 1' is no entry"),
        ("coordinate real general", "2 2 1\n1 2 " + "1" * 16_000 + "x\n", "is no entry"),
        ("coordinate pattern general", "2 2 1\n1 2 5\n", "'1 2 5' is no entry"),
        ("coordinate real general", "2 2 1\n0 1 1\n", "from 1 to 2"),
        ("coordinate real general", "2 2 1\n1.5 1 1\n", "from 1 to 2"),
        ("coordinate real general", "2 3 1\n1 1 1\n", "must be square"),
        ("coordinate real general", "", "does not give its size"),
        ("coordinate real symmetric", "3 3 3\n1 2 1\n2 1 1\n3 1 1\n", "listed both ways"),
        ("array real general", "2 2\n0\n1\n1\n", "more entries"),
        ("array real skew-symmetric", "3 3\n1\n1\n", "more entries"),
        ("array complex general", "1 1\n1 1\n", "complex"),
    ],
    ids=lambda text: text[:30],
)
def test_matrix_market_accounts_for_every_entry(kind, body, message):
    with pytest.raises(InputError, match=message):
        read(matrix_market(kind, body))


def test_a_npy_header_larger_than_its_file_is_refused():
    data = saved(np.save, build("numpy", PAW)).replace(b"(4, 4), }      ", b"(9999, 9999), }")
    with pytest.raises(InputError, match="too short"):
        read(data)
