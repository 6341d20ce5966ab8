"""What graph and array files say, or fail to: direction, ends, variables and their own length."""

import io
import json
import struct
import tracemalloc
import zlib

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import wclust
from files import INPUTS, NO_WARNINGS, PAW_VALUES, opened, read, saved, values
from hosts import PAW, build
from wclust import InputError, InputWarning
from wclust._io.arrays.variables import SeveralArraysError
from wclust._io.read import open_file

pytestmark = NO_WARNINGS

ARC_VALUES = [0.095372, 0.25, 0.353553, 0]
EDGES = [{"source": "abcd"[u], "target": "abcd"[v], "weight": w} for u, v, w in PAW]
KEYS = [{"key": node} for node in "abcd"]
W = build("numpy", PAW)
MASK = 1 - np.eye(4)


def each_edge(**attributes):
    return [edge | attributes for edge in EDGES]


def test_mixed_means_arcs():
    assert values(wclust.read(INPUTS / "mixed_means_arcs.json")) == ARC_VALUES


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        ({"nodes": KEYS, "edges": EDGES}, ARC_VALUES),
        ({"options": {"multi": False}, "edges": EDGES}, ARC_VALUES),
        ({"options": {"type": "mixed"}, "edges": each_edge(undirected=None)}, ARC_VALUES),
        ({"options": {"type": "mixed"}, "edges": each_edge(undirected=True)}, PAW_VALUES),
        ({"options": {"directed": True}, "edges": EDGES}, ARC_VALUES),
        ({"options": {"physics": True}, "edges": EDGES}, PAW_VALUES),
        ({"graph": {"edges": EDGES}}, ARC_VALUES),
        ({"graphs": [{"edges": EDGES}]}, ARC_VALUES),
        ({"graph": {"directed": None, "edges": each_edge(directed=None)}}, ARC_VALUES),
        ({"graph": {"edges": each_edge(directed=False)}}, PAW_VALUES),
        ({"graph": {"directed": False, "edges": EDGES}}, PAW_VALUES),
        ({"graph": {"links": EDGES}}, PAW_VALUES),
        ({"graph": {"name": "paw"}, "links": EDGES}, PAW_VALUES),
    ],
)
def test_the_default_direction_of_each_json_dialect(document, expected):
    assert values(read(json.dumps(document))) == expected


@pytest.mark.parametrize(
    ("on_graph", "on_edges", "expected"),
    [
        ('type="static" edges="directed"', "", ARC_VALUES),
        ('defaultEdgeType="directed"', "", ARC_VALUES),
        ("", 'defaultedgetype="dir"', ARC_VALUES),
        ('edges="simple"', "", PAW_VALUES),
        ('edges="4"', 'count="4"', PAW_VALUES),
    ],
)
def test_the_default_direction_of_gexf(on_graph, on_edges, expected):
    edges = "".join(f'<edge source="{u}" target="{v}" weight="{w}"/>' for u, v, w in PAW)
    text = f"<gexf><graph {on_graph}><edges {on_edges}>{edges}</edges></graph></gexf>"
    assert values(read(text)) == expected


@pytest.mark.parametrize("options", [{}, {"source": "pre", "target": "post"}])
def test_list_as_end(options):
    with pytest.raises(InputError, match=r"`source` and `target`|not one node's name"):
        wclust.read(INPUTS / "list_as_end.json", **options)


@pytest.mark.parametrize("end", [["x"], [], {"name": "x"}, {"id": None}, True, np.nan, " ", None])
@pytest.mark.parametrize("nodes", [[], list("abcd")])
def test_nothing_but_a_label_becomes_a_node(nodes, end):
    with pytest.raises(InputError):
        read(json.dumps({"nodes": nodes, "edges": [*EDGES, {"source": "a", "target": end}]}))


def test_a_blank_end_in_xml():
    with pytest.raises(InputError, match=r"Edge number 1 .* lacks a source or a target"):
        read('<graphml><graph><edge source="a" target=""/></graph></graphml>')


def test_lists_that_name_nodes():
    edges = [{"source": [0, 0], "target": [0, 1]}]
    with pytest.warns(InputWarning, match="name of one node"):
        assert read(json.dumps(edges)).nodes == ["[0, 0]", "[0, 1]"]
    nodes = [{"id": [0, 0]}, {"id": [0, 1]}]
    assert read(json.dumps({"nodes": nodes, "edges": edges})).nodes == ["[0, 0]", "[0, 1]"]


def test_hyperedges_are_not_passed_over():
    with pytest.raises(InputError, match="hyperedges"):
        read(json.dumps({"graph": {"edges": EDGES, "hyperedges": [{"nodes": list("abc")}]}}))


def test_cx_is_refused_by_name():
    aspects = json.loads((INPUTS / "ndex.cx").read_text())
    for document in (aspects, aspects[1:], [{"CXVersion": "2.0"}, *aspects[1:]]):
        with pytest.raises(InputError, match="This is CX"):
            read(json.dumps(document, indent=1))
    with pytest.raises(InputError, match="This is CX"):
        wclust.read(INPUTS / "ndex.cx")


def test_struct_beside_mask():
    path = INPUTS / "struct_beside_mask.mat"
    with pytest.raises(SeveralArraysError, match=r"'mask', 'sc\.W'") as refusal:
        wclust.read(path)
    assert refusal.value.top_level == "mask"
    network = wclust.read(path, dataset="sc.W")
    assert values(network) == PAW_VALUES
    assert "variable 'sc.W'" in repr(network)


def cells(*items):
    array = np.empty(len(items), object)
    for position, item in enumerate(items):
        array[position] = item
    return array


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize(
    ("container", "name"),
    [
        (cells("title", W), "x{2}"),
        (cells(cells(sparse.csc_matrix(W))), "x{1}{1}"),
        (cells("a", "b", W, "d").reshape(2, 2), "x{2}"),  # MATLAB counts down the columns.
        ({"runs": cells({"W": W}), "empty": {}}, "x.runs{1}.W"),
        (np.array([(1.0,), (W,)], [("W", object)]), "x(2).W"),
    ],
)
def test_a_nested_matrix_is_found(container, name, compress):
    alone = read(saved(scipy.io.savemat, {"x": container}, do_compression=compress))
    assert values(alone) == PAW_VALUES
    assert f"variable {name!r}" in repr(alone)
    data = saved(scipy.io.savemat, {"x": container, "mask": MASK}, do_compression=compress)
    with pytest.raises(InputError) as refusal:
        read(data)
    assert f"'mask', {name!r}" in str(refusal.value)
    assert values(read(data, dataset=name)) == PAW_VALUES


def test_nested_matrices_of_version_7_3():
    h5py = pytest.importorskip("h5py")
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:

        def add(path, matlab_class, data=None, dtype=None):
            if data is None:
                item = file.create_group(path)
            else:
                item = file.create_dataset(path, data=data, dtype=dtype)
            if matlab_class:
                item.attrs["MATLAB_class"] = np.bytes_(matlab_class)
            return item

        matrix = add("#refs#/a", "double", W).ref
        number = add("#refs#/b", "double", [[1.0]]).ref
        cell = add("C", "cell", [[number, matrix, matrix]], h5py.ref_dtype)
        cell[0, 2] = cell.ref
        add("s", "struct")
        add("s/W", "", [[number, matrix]], h5py.ref_dtype)
        add("mask", "double", MASK)
        add("names", "string", np.ones((6, 6), np.uint32))
        file["elsewhere"] = h5py.ExternalLink("absent.h5", "/W")
    data = b"MATLAB 7.3 MAT-file".ljust(512, b"\0") + buffer.getvalue()[512:]
    with pytest.raises(InputError, match=r"array: 'mask', 'C\{2\}', 's\(2\).W'\. Pick"):
        read(data)
    for name in ("C{2}", "s(2).W"):
        assert values(read(data, dataset=name)) == PAW_VALUES


def test_object_beside_matrix():
    network = wclust.read(INPUTS / "object_beside_matrix.mat")
    assert wclust.average_clustering(network) == pytest.approx(0.2485, abs=5e-5)
    assert "variable 'W'" in repr(network)


def test_a_struct_that_is_too_large_is_not_loaded():
    packed = saved(scipy.io.savemat, {"big": {"x": 1}})[128:]
    packed = zlib.compress(packed[:4] + struct.pack("I", 4 * 10**9) + packed[8:])
    data = saved(scipy.io.savemat, {"W": W}) + struct.pack("II", 15, len(packed)) + packed
    with pytest.warns(InputWarning, match="'big' is damaged or too large"):
        assert values(read(data)) == PAW_VALUES
    assert values(read(data, dataset="W")) == PAW_VALUES


def test_the_variable_of_a_npz_or_a_stack_is_named():
    assert "variable 'sc'" in repr(read(saved(np.savez, sc=W, ages=np.arange(4))))
    stack = open_file(opened(saved(scipy.io.savemat, {"fc": np.stack([W] * 3)})))
    assert stack.notes == ["variable 'fc'"]


@pytest.mark.parametrize("layout", [np.asarray, sparse.coo_matrix])
def test_matrix_market_cut_inside_its_last_number(layout):
    data = saved(scipy.io.mmwrite, layout(W + np.eye(4) / 3), precision=12).rstrip()
    assert values(read(data)) == PAW_VALUES
    for lost in (1, 4, 6, 10):
        with pytest.raises(InputError, match="cut short inside its last number"):
            read(data[:-lost])


@pytest.mark.parametrize(
    "text", ["real general\n3 3 2\n1 2 4\n2 3 1", "pattern general\n20 20 1\n1 1"]
)
def test_matrix_market_that_may_be_cut(text):
    text = f"%%MatrixMarket matrix coordinate {text}"
    with pytest.warns(InputWarning, match="end that line with a line break"):
        read(text)
    assert read(text + "\n").nodes == read(text + " % done").nodes


def many_attributes(kind, names, nodes):
    listed = "".join(f'<node id="{node}"/>' for node in range(nodes))
    if kind == "GraphML":
        keys = "".join(f'<key id="k{i}"><default>1</default></key>' for i in range(names))
        return f"<graphml>{keys}<graph>{listed}</graph></graphml>"
    if kind == "GEXF":
        keys = "".join(f'<attribute id="k{i}" default="1"/>' for i in range(names))
        declared = f'<attributes class="node">{keys}</attributes>'
        return f"<gexf><graph>{declared}<nodes>{listed}</nodes></graph></gexf>"
    pairs = " ".join(f"k{i} 1" for i in range(names))
    if kind == "Pajek":
        return f'*Vertices {nodes}\n1 "a" {pairs}\n*Edges\n1 2\n'
    if kind == "GML":
        rest = " ".join(f"node [ id {node} ]" for node in range(1, nodes))
        return f"graph [ node [ id 0 {pairs} ] {rest} ]"
    first = {"id": 0} | {f"k{i}": 1 for i in range(names)}
    return json.dumps({"nodes": [first, *range(1, nodes)], "edges": []})


@pytest.mark.parametrize("kind", ["GraphML", "GEXF", "Pajek", "GML", "JSON"])
def test_attributes_times_records_is_bounded(kind):
    text = many_attributes(kind, 1500, 8000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="different attributes for 8,000 nodes or edges"):
            read(text)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 30e6
    assert len(read(many_attributes(kind, 20, 8000)).node_attributes["k19"]) in (1, 8000)
