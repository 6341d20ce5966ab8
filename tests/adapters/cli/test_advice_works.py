"""Follow the advice of graph and array readers and of the input rules, in Python and as flags."""

import ast
import io
import json
import re
import shlex
import zipfile

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import wclust
from files import INPUTS, NO_WARNINGS, PAW_VALUES, opened, read, saved, values
from hosts import PAW, build
from wclust import InputError, InputWarning
from wclust._cli import main
from wclust._cli.messages import keywords_to_flags

pytestmark = NO_WARNINGS

W = build("numpy", PAW)
CUT = np.where(W > 0, W, np.nan)
TWO_ARRAYS = saved(np.savez, W=W, mask=1 - np.eye(4))
LINKS = [{"source": u, "target": v, "weight": w} for u, v, w in PAW]
PAJEK = "*Vertices 4\n*Edges\n" + "".join(f"{u + 1} {v + 1} {w},000\n" for u, v, w in PAW)
RELATIONS = PAJEK.replace(",000", "").replace("*Edges", '*Edges :1 "x"') + '*Edges :2 "y"\n2 4 1\n'


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def links(edges=LINKS, **graph):
    return json.dumps({"links": edges, **graph})


def renamed(**names):
    return [{names.get(key, key): value for key, value in link.items()} for link in LINKS]


# For each: the file, the options that get a refusal or a warning, and the advice to follow. The
# message must spell that out, or name its keyword and its value. Every result is then the paw.
CASES = {
    "two arrays": (TWO_ARRAYS, {}, {"dataset": "W"}),
    "a struct": ((INPUTS / "struct_beside_mask.mat").read_bytes(), {}, {"dataset": "sc.W"}),
    "a cell": (
        saved(scipy.io.savemat, {"C": np.array(["x", W], object), "mask": np.eye(4)}),
        {},
        {"dataset": "C{2}"},
    ),
    "two members": (zipped(a=saved(np.save, W), b="x,y\n"), {}, {"dataset": "a"}),
    "two lists": (links(edges=LINKS)[:-1] + ', "edges": [{}]}', {}, {"dataset": "links"}),
    "two graphs": (
        json.dumps({"graphs": [{"id": "x", "links": LINKS}, {"id": "y"}]}),
        {},
        {"dataset": "x"},
    ),
    "two relations": (RELATIONS, {}, {"dataset": "x"}),
    "other ends": (links(renamed(source="i", target="j")), {}, {"source": "i", "target": "j"}),
    "decimal comma": (PAJEK, {}, {"decimal": ","}),
    "thousands": (PAJEK, {}, {"decimal": "."}),
    "no weight": (links([*LINKS, {"source": 1, "target": 3}]), {}, {"missing": "drop"}),
    "default weight": (links([*LINKS[:3], {"source": 0, "target": 3}]), {}, {"default_weight": 1}),
    "NaN as unmeasured": (saved(np.save, CUT), {}, {"missing": "drop"}),
    "NaN as no edge": (saved(np.save, CUT), {}, {"default_weight": 0}),
    "signs": (saved(np.save, -W), {}, {"negative": "absolute"}),
    "only negative": (saved(np.save, -W), {}, {"negative": "only"}),
    "some negative": (saved(np.save, np.where(W > 0, W, -1)), {}, {"negative": "drop"}),
    "scale": (saved(np.save, W), {"max_weight": 2}, {"max_weight": 8.0}),
    "half a matrix": (saved(np.save, np.triu(W)), {}, {"directed": False}),
    "both ways": (
        links([*LINKS[:3], *({"source": u, "target": 3 - u, "weight": 0.5} for u in (0, 3))]),
        {"directed": False, "parallel": "sum"},
        {"combine": "sum"},
    ),
}


def compute(data, options):
    reading = {
        name: options[name] for name in options if name not in wclust.Options.__annotations__
    }
    rules = {name: options[name] for name in options if name not in reading}
    return values(read(data, **reading), **rules)


def complaint(data, options):
    with pytest.raises((InputError, InputWarning)) as raised:
        compute(data, options)
    return str(raised.value)


def as_flags(options):
    keywords = " ".join(f"`{name}={value!r}`" for name, value in options.items())
    return shlex.split(keywords_to_flags(keywords))


@pytest.fixture
def run(tmp_path, capsys):
    def run_compute(data, flags):
        (tmp_path / "network").write_bytes(opened(data).read())
        code = main(["compute", str(tmp_path / "network"), *flags])
        return code, *capsys.readouterr()

    return run_compute


@pytest.mark.parametrize("case", CASES)
def test_in_python(case):
    data, options, advice = CASES[case]
    message = complaint(data, options)
    for name, value in advice.items():
        assert f"`{name}" in message
        assert str(value) in message
    assert compute(data, options | advice) == PAW_VALUES


@pytest.mark.parametrize("case", CASES)
def test_as_flags(run, case):
    data, options, advice = CASES[case]
    run(TWO_ARRAYS, [])  # Building the parser tells `keywords_to_flags` the flags.
    _, _, message = run(data, as_flags(options))
    assert "`" not in message
    assert all(flag in message for flag in as_flags(advice) if flag.startswith("--"))
    code, table, message = run(data, as_flags(options | advice))
    assert code == 0
    assert "wclust: " not in message
    assert pd.read_csv(io.StringIO(table))["clustering"].tolist() == pytest.approx(
        PAW_VALUES, abs=1e-6
    )


@pytest.mark.parametrize(
    ("data", "outer", "inner"),
    [
        (zipped(a=TWO_ARRAYS, b="x,y\n"), "a", "W"),
        (f"*Network p\n{RELATIONS}*Network q\n{RELATIONS}", "p", "x"),
        (zipped(a=f"*Network p\n{RELATIONS}*Network q\n{RELATIONS}", b="x,y\n"), "a:p", "x"),
    ],
    ids=["zip", "Pajek", "both"],
)
def test_a_choice_within_a_choice(data, outer, inner):
    template = re.search(r"`dataset=(.*?)`", complaint(data, {"dataset": outer}))[1]
    assert (
        compute(data, {"dataset": ast.literal_eval(template).replace("NAME", inner)}) == PAW_VALUES
    )


def test_the_flags_for_a_lost_node(run):
    data = saved(np.save, np.pad(CUT, (0, 1), constant_values=np.nan))
    _, _, message = run(data, ["--missing", "drop"])
    for flags, last_row in (("--default-weight 0", "4,0.0,0.0"), ("--undefined nan", "4,,")):
        assert flags in message
        keep_missing = ["--missing", "drop"] if "undefined" in flags else []
        _, table, second_message = run(data, [*flags.split(), *keep_missing])
        assert table.splitlines()[-1] == last_row
        assert "warning" not in second_message


def test_zeros_as_a_flag(run):
    flags = ["--method", "binary", "--zeros", "drop", "--weight", "advice_tie"]
    _, table, message = run((INPUTS / "all_pairs.csv").read_bytes(), flags)
    assert "warning" not in message
    mean = pd.read_csv(io.StringIO(table))["clustering_binary"].mean()
    assert mean == pytest.approx(0.293333, abs=1e-6)


def test_an_array_of_edges():
    array = np.array(PAW, float)
    assert "wclust.read(pandas.DataFrame(array))" in complaint(saved(np.save, array), {})
    assert values(wclust.read(pd.DataFrame(array))) == PAW_VALUES
    assert values(read(saved(np.savetxt, array, delimiter=",", fmt="%g"))) == PAW_VALUES


def test_a_cube():
    cube = np.random.default_rng(0).random((4, 4, 4))
    with pytest.raises(InputError, match="moveaxis"):
        read(saved(np.save, cube))
    table = wclust.cohort(np.moveaxis(cube, -1, 0))
    np.testing.assert_allclose(table["clustering"][:4], wclust.clustering(cube[..., 0]))


@pytest.mark.parametrize(
    ("array", "advice", "follow"),
    [
        (W.astype(object), "astype", lambda array: array.astype(float)),
        (W * 1j, "absolute values", np.abs),
    ],
    ids=["objects", "complex"],
)
def test_an_array_of_another_type(tmp_path, array, advice, follow):
    np.save(tmp_path / "W.npy", array)
    assert advice in complaint(saved(np.save, array), {})
    with pytest.raises(InputError, match=advice):
        wclust.read(tmp_path / "W.npy")
    assert values(read(saved(np.save, follow(array)))) == PAW_VALUES


def test_lists_at_one_end():
    path = INPUTS / "list_as_end.json"
    ends = {"source": "pre", "target": "post"}
    assert "explode" in complaint(path.read_bytes(), ends)
    network = wclust.read(pd.read_json(path).explode("post"), **ends)
    assert sorted(network.nodes) == list("pqrst")
    assert len(network.edges) == 6


EDGE_LINES = "".join(f"{u + 1} {v + 1} {w}\n" for u, v, w in PAW)
MATRIX_LINES = saved(np.savetxt, W, fmt="%g").decode()


@pytest.mark.parametrize(
    ("text", "advice", "follow"),
    [
        (
            "p edge 4 4\n" + re.sub("(?m)^(?=.)", "e ", EDGE_LINES),
            "Keep the lines that start with e",
            lambda text: "".join(re.findall("(?m)^e (.*\n)", text)),
        ),
        (f"1 a\n2 b\n3 c\n4 d\n#\n{EDGE_LINES}", "after the #", lambda text: text.split("#\n")[1]),
        (
            f"/NumWaves 4\n/Matrix\n{MATRIX_LINES}",
            "after /Matrix",
            lambda text: text.split("x\n")[1],
        ),
        (
            '<!DOCTYPE x [<!ENTITY w "8">]>' + "".join(nx.generate_graphml(build("networkx", PAW))),
            "remove its DOCTYPE",
            lambda text: text.partition("]>")[2],
        ),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n4 4 5\n" + EDGE_LINES + "2 1 8\n",
            "Remove those",
            lambda text: text.replace("4 4 5", "4 4 4").removesuffix("2 1 8\n"),
        ),
    ],
    ids=["DIMACS", "TGF", "FSL", "entities", "Matrix Market"],
)
def test_an_edit_to_the_file(text, advice, follow):
    assert advice in complaint(text, {})
    assert values(read(follow(text))) == PAW_VALUES


def test_a_file_that_is_not_metis():
    text = "1 2 8\n1 3 4\n2 3 2\n# the tail of it\n1 4 1\n"
    with pytest.raises(InputError, match='`layout="edges"`'):
        read(text, "paw.graph")
    assert values(read(text, "paw.graph", layout="edges")) == PAW_VALUES


def test_formats_that_another_library_loads(tmp_path):
    path = str(tmp_path / "paw.lgl")
    graph = build("igraph", PAW)
    graph.vs["name"] = list("abcd")
    graph.write_lgl(path)
    with pytest.raises(InputError, match="Read_Lgl"):
        wclust.read(path)
    assert wclust.clustering(igraph.Graph.Read_Lgl(path, directed=False)) == pytest.approx(
        PAW_VALUES, abs=1e-6
    )

    lines = "".join(json.dumps(link) + "\n" for link in LINKS)
    assert "lines=True" in complaint(lines, {})
    assert values(pd.read_json(io.StringIO(lines), lines=True)) == PAW_VALUES
