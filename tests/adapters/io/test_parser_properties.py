"""For each parser: what is written reads back the same, and damage never brings a traceback."""

import json
import random
import warnings
from collections import Counter
from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wclust
from files import listed_edges, read
from wclust import InputError, InputWarning


def graphml(labels, edges, directed):
    text = '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"/>\n'
    text += f'<graph edgedefault="{"un" * (not directed)}directed">\n'
    ids = list(map(quoteattr, labels))
    text += "".join(f"<node id={each}/>\n" for each in ids)
    for u, v, w in edges:
        text += f'<edge source={ids[u]} target={ids[v]}><data key="w">{w!r}</data></edge>\n'
    return text + "</graph></graphml>"


def gexf(labels, edges, directed):
    text = f'<gexf><graph defaultedgetype="{"un" * (not directed)}directed"><nodes>\n'
    text += "".join(
        f'<node id="{at}" label={quoteattr(each)}/>\n' for at, each in enumerate(labels)
    )
    text += "</nodes><edges>\n"
    text += "".join(f'<edge source="{u}" target="{v}" weight="{w!r}"/>\n' for u, v, w in edges)
    return text + "</edges></graph></gexf>"


def gml(labels, edges, directed):
    text = f"graph [\n directed {directed:d}\n"
    for at, label in enumerate(labels):
        escaped = label.replace("&", "&amp;").replace('"', "&quot;")
        text += f' node [ id {at} label "{escaped}" ]\n'
    text += "".join(f" edge [ source {u} target {v} weight {w!r} ]\n" for u, v, w in edges)
    return text + "]"


def node_link(labels, edges, directed):
    links = [{"source": labels[u], "target": labels[v], "weight": w} for u, v, w in edges]
    return json.dumps({"directed": directed, "nodes": [{"id": x} for x in labels], "links": links})


def pajek(labels, edges, directed, after=""):
    text = f"*Vertices {len(labels)}\n"
    text += "".join(f'{at} "{label}"\n' for at, label in enumerate(labels, 1))
    text += f"*{'Arcs' if directed else 'Edges'} {len(edges)}\n"
    return text + "".join(f"{u + 1} {v + 1} {w!r}{after}\n" for u, v, w in edges)


def drawn_pajek(labels, edges, directed):
    return pajek(labels, edges, directed, ' c Red l "a b" [1-*]')


def matrix_market(labels, edges, directed):
    text = "%%MatrixMarket matrix coordinate real general\n"
    text += f"{len(labels)} {len(labels)} {len(edges)}\n"
    return text + "".join(f"{u + 1} {v + 1} {w:+.17e}\n" for u, v, w in edges)


def metis(labels, edges, directed):
    arcs = [*edges, *((v, u, w) for u, v, w in edges)]
    rows = (" ".join(f"{v + 1} {w}" for u, v, w in arcs if u == at) for at in range(len(labels)))
    return f"{len(labels)} {len(edges)} 1\n" + "\n".join(rows) + "\n"


LABELLED = [graphml, gexf, gml, node_link, pajek, drawn_pajek]
WRITERS = [*LABELLED, matrix_market, metis]
LABELS = st.text("ab7 é中&<>'[]#%*.,;\\-", min_size=1, max_size=5)
WEIGHTS = st.floats(min_value=1e-300, max_value=1e300) | st.integers(1, 10**6)


@st.composite
def graphs(draw, weights=WEIGHTS):
    labels = draw(st.lists(LABELS, min_size=2, max_size=6, unique=True))
    node = st.integers(0, len(labels) - 1)
    edges = draw(st.lists(st.tuples(node, node, weights), min_size=1, max_size=12))
    return labels, edges, draw(st.booleans())


@pytest.mark.parametrize("write", LABELLED)
@given(graph=graphs())
def test_a_graph_reads_back(write, graph):
    labels, edges, directed = graph
    network = read(write(*graph))
    assert network.nodes == labels
    assert listed_edges(network, "weight") == Counter(
        (labels[u], labels[v], w) for u, v, w in edges
    )
    assert (", directed" in repr(network)) == directed


@given(graph=graphs())
def test_a_matrix_reads_back(graph):
    expected = Counter((str(u + 1), str(v + 1), w) for u, v, w in graph[1])
    assert listed_edges(read(matrix_market(*graph)), "weight") == expected


@given(graph=graphs(st.integers(1, 99)))
def test_metis_reads_back(graph):
    labels, edges, _ = graph
    edges = [(min(u, v), max(u, v), w) for u, v, w in [(0, 1, 5), *edges] if u != v]
    network = read(metis(labels, edges, False), "x.graph")
    assert len(network.nodes) == len(labels)
    assert listed_edges(network, "weight") == Counter(
        (str(u + 1), str(v + 1), w) for u, v, w in edges
    )


WHOLE = (["a", "é b", "c", "d"], [(0, 1, 8), (0, 2, 4), (1, 2, 2), (0, 3, 1)], False)


@pytest.mark.parametrize("write", WRITERS)
def test_a_cut_file_is_refused_or_right(write):
    text = write(*WHOLE)
    whole = listed_edges(read(text, "x.graph"))
    # Until its edges are declared, a Pajek file is a valid one with none.
    start = text.index("4\n1 2") + 1 if "pajek" in write.__name__ else text.find("\n", 20) + 1
    refused = 0
    for end in range(max(start, 2), len(text)):
        try:
            network = read(text[:end], "x.graph")
        except InputError:
            refused += 1
        else:
            assert listed_edges(network) == whole, text[:end]
    assert refused > 5


@pytest.mark.parametrize("write", WRITERS)
def test_a_damaged_file_is_refused_or_computed(write):
    rng, data = random.Random(0), write(*WHOLE).encode()
    pieces = [bytes([each]) for each in b"\"'<>[]{}*%#:,-.0 9e\n/&\xff"] + [b"", b"9" * 400, b"nan"]
    outcomes = Counter()
    for _ in range(150):
        damaged = bytearray(data)
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(pieces)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InputWarning)
                wclust.clustering(read(bytes(damaged), "x.graph"))
            outcomes["computed"] += 1
        except InputError:
            outcomes["refused"] += 1
    assert outcomes["refused"] > outcomes["computed"] / 4
