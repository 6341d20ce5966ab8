"""GraphML, GEXF, GML, JSON and METIS as other programs write them."""

import json

import networkx as nx
import pytest

import wclust
from files import NO_WARNINGS, PAW_VALUES, assert_same, listed_edges, read, values
from hosts import PAW, build, random_edges
from wclust import InputError, InputWarning

pytestmark = NO_WARNINGS


def gexf(*edge_tails, attributes="", graph='defaultedgetype="undirected"', nodes=""):
    """Return a triangle as GEXF. Each tail is the XML that follows one edge's source and target."""
    nodes = nodes or "".join(f'<node id="{node}"/>' for node in "abc")
    edges = (
        f'<edge source="{u}" target="{v}" {inside}</edge>'
        for (u, v), inside in zip(("ab", "ac", "bc", "ba"), edge_tails, strict=False)
    )
    return (
        f'<gexf xmlns="http://gexf.net/1.3"><graph {graph}>{attributes}<nodes>{nodes}</nodes>'
        f"<edges>{''.join(edges)}</edges></graph></gexf>"
    )


def over_time(key, *weights):
    items = (f'<attvalue for="{key}" value="{w}" timestamp="{t}"/>' for t, w in enumerate(weights))
    return f"><attvalues>{''.join(items)}</attvalues>"


def declare_attribute(key, title, inside="", mode="static", kind="edge", value_type="float"):
    attribute = f'<attribute id="{key}" title="{title}" type="{value_type}">{inside}</attribute>'
    return f'<attributes class="{kind}" mode="{mode}">{attribute}</attributes>'


def triangle(*weights):
    return build("networkx", [(u, v, w) for (u, v, _), w in zip(PAW, weights, strict=False)])


class TestGexf:
    def test_two_different_weights_raise_a_warning(self):
        def text(*own):
            pairs = zip(own, (8, 4, 2), strict=True)
            inside = 'weight="{}"><attvalues><attvalue for="0" value="{}"/></attvalues>'
            return gexf(
                *(inside.format(*pair) for pair in pairs),
                attributes=declare_attribute("0", "weight"),
            )

        with pytest.warns(InputWarning, match='weight="declared weight"'):
            network = read(text(1, 1, 1))
        assert values(network) == [1, 1, 1]
        assert values(network, weight="declared weight") == [0.353553, 0.5, 0.707107]
        assert "declared weight" not in read(text(8, 4, 2)).edges

    @pytest.mark.parametrize("time", ["double", "dateTime"])
    def test_times_are_not_taken_for_weights(self, time):
        times = ["1", "5", "3"] if time == "double" else [f"2020-01-0{d}T10:00:00" for d in "153"]
        network = read(
            gexf(*(f'start="{start}">' for start in times), graph=f'timeformat="{time}"')
        )
        assert values(network) == [1, 1, 1]
        assert "start" in network.edges

    def test_a_declared_default_fills_missing_weights(self):
        default = declare_attribute("weight", "Weight", "<default>4</default>")
        network = read(gexf('weight="8">', ">", 'weight="2">', attributes=default))
        assert network.edges["weight"].tolist() == [8, 4, 2]

    @pytest.mark.parametrize(("key", "title"), [("weight", "w"), ("0", "Weight"), ("0", "count")])
    def test_weights_over_time(self, key, title):
        static = "" if title == "count" else 'weight="99"'
        edge_tails = (static + over_time(key, *history) for history in ([2, 6], [4], [1, 1]))
        network = read(gexf(*edge_tails, attributes=declare_attribute(key, title, mode="dynamic")))
        with pytest.warns(InputWarning, match="changes over time"):
            assert_same(network, triangle(8, 4, 2))
        for parallel, merged in (("max", (6, 4, 1)), ("mean", (4, 4, 1)), ("min", (2, 4, 1))):
            expected = wclust.clustering(triangle(*merged)).values()
            assert values(network, parallel=parallel) == list(expected)
        assert values(network, weight=None) == [1, 1, 1]

    def test_another_attribute_over_time_leaves_the_weights_alone(self):
        edge_tails = (f'weight="{w}"' + over_time("0", *range(w)) for w in (8, 4, 2))
        network = read(
            gexf(*edge_tails, attributes=declare_attribute("0", "count", mode="dynamic"))
        )
        assert_same(network, triangle(8, 4, 2))

    @pytest.mark.parametrize(
        ("kind", "text", "value"),
        [
            ("short", "3", 3),
            ("bigdecimal", "0.5", 0.5),
            ("integer", "2.5", 2.5),
            ("integer", "thirty", "thirty"),
            ("boolean", "True", True),
            ("char", "c", "c"),
            ("listinteger", "[1, 2]", "[1, 2]"),
            ("date", "2020-01-01", "2020-01-01"),
        ],
    )
    def test_values_get_their_declared_type(self, kind, text, value):
        node = f'<node id="a"><attvalues><attvalue for="0" value="{text}"/></attvalues></node>'
        network = read(
            gexf(attributes=declare_attribute("0", "x", kind="node", value_type=kind), nodes=node)
        )
        assert network.node_attributes == {"x": {"a": value}}

    def test_nested_nodes_and_viz_attributes(self):
        nodes = (
            '<node id="a" label="A"><viz:size value="2"/><nodes><node id="b" label="B"/></nodes>'
        )
        network = read(gexf(nodes=nodes + '</node><node id="c"/>'))
        assert network.nodes == ["b", "a", "c"]
        assert network.node_attributes == {
            "label": {"a": "A", "b": "B"},
            "pid": {"b": "a"},
            "viz": {"a": {"size": 2}},
        }

    def test_kinds_are_relations(self):
        text = gexf('kind="x">', 'kind="x">', 'kind="y">')
        with pytest.warns(InputWarning, match="'x', 'y'"):
            assert values(read(text)) == [1, 1, 1]
        assert values(read(text, dataset="x")) == [0, 0, 0]


GML_BOTH_WAYS = "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] {} ]".format(
    " ".join(f"edge [ source {u} target {v} ]" for u, v in ("01", "02", "12", "10"))
)


@pytest.mark.parametrize("text", [gexf(*">>>>", graph=""), GML_BOTH_WAYS], ids=["gexf", "gml"])
def test_reciprocal_edges_without_a_direction_raise_a_warning(text):
    with pytest.warns(InputWarning, match="states no direction"):
        assert values(read(text)) == [1, 1, 1]
    assert values(read(text), directed=True) == [0.5, 0.5, 1]
    assert values(read(text, directed=False)) == [1, 1, 1]


def graphml(inside, keys=""):
    return f'<graphml>{keys}<graph edgedefault="undirected">{inside}</graph></graphml>'


class TestGraphml:
    def test_shared_untyped_and_undeclared_keys(self):
        keys = '<key id="k" for="node" attr.name="n" attr.type="long"/>'
        keys += '<key id="k" for="edge" attr.name="cost" attr.type="double"/><key id="bare"/>'
        network = read(
            graphml(
                '<node id="a"><port name="p"/><data key="k"> 7 </data><data key="bare">x</data>'
                '</node><edge source="a" target="b"><data key="k">0x1.8p+1</data>'
                '<data key="weight">2</data></edge>',
                keys,
            )
        )
        assert network.node_attributes == {"n": {"a": 7}, "bare": {"a": "x"}}
        assert listed_edges(network, "cost", "weight") == {("a", "b", 3, 2): 1}
        assert "1 nodes appear only as ends" in repr(network)

    def test_a_prefixed_document_from_yed(self):
        network = read(
            '<g:graphml xmlns:g="x"><g:graph edgedefault="directed"><g:node id="n0">'
            '<g:data key="d"><y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>A</y:NodeLabel>'
            "</y:ShapeNode></g:data></g:node></g:graph></g:graphml>"
        )
        assert network.node_attributes == {"x": {"n0": "1"}, "y": {"n0": "2"}, "label": {"n0": "A"}}

    def test_a_nested_graph_has_its_own_direction(self):
        inner = '<graph edgedefault="directed"><edge source="a" target="b"/></graph>'
        network = read(graphml(f'<node id="g">{inner}</node><edge source="a" target="g"/>'))
        assert set(listed_edges(network)) == {("a", "b"), ("a", "g"), ("g", "a")}

    def test_deep_nesting(self):
        opening = "".join(f'<node id="{number}"><graph>' for number in range(3000))
        assert len(read(graphml(opening + "</graph></node>" * 3000)).nodes) == 3000


def test_gml_with_comments_bare_words_and_several_graphs():
    network = read(
        '# by hand\ngraph\n[ Creator Gephi\n node [ id "a" my-key 2 graphics [ fill #ff0 ] ]\n'
        " node [ id b tag 1 tag 2 ] # aside\n node [ id 99999999999999999 ]\n"
        ' edge [ source "a" target b value 1e-05 directed 1 ] ]'
    )
    assert network.nodes == ["a", "b", "99999999999999999"]
    assert network.node_attributes == {"my-key": {"a": 2}, "tag": {"b": [1, 2]}}
    assert "directed, weight 'value'" in repr(network)
    assert "undirected" not in repr(network)
    two = 'graph [ label "x" node [ id 1 ] ]\ngraph [ label "y" node [ id 2 ] ]'
    assert read(two, dataset="y").nodes == read(two, dataset="2").nodes == ["2"]
    with pytest.warns(InputWarning, match="2 graphs, and the first was read"):
        assert read(two).nodes == ["1"]


LINKS = [{"source": "abcd"[u], "target": "abcd"[v], "weight": w} for u, v, w in PAW]
BY_POSITION = [{"source": u, "target": v, "value": w} for u, v, w in PAW]
JSON = {
    "D3 by position": {"nodes": [{"name": x} for x in "abcd"], "links": BY_POSITION},
    "networkx 1": {"nodes": [{"id": x} for x in "abcd"], "links": BY_POSITION},
    "D3 by name": {"nodes": [{"name": x} for x in "abcd"], "links": LINKS},
    "bare nodes": {"nodes": list("abcd"), "edges": LINKS},
    "edges alone": LINKS,
    "vis.js": {"edges": [{"from": "abcd"[u], "to": "abcd"[v], "value": w} for u, v, w in PAW]},
    "JSON Graph": {
        "graph": {"directed": False, "nodes": {x: {"metadata": {}} for x in "abcd"}, "edges": LINKS}
    },
    "graphology": {
        "options": {"type": "undirected"},
        "nodes": [{"key": x, "attributes": {"size": 1}} for x in "abcd"],
        "edges": [
            {"source": "abcd"[u], "target": "abcd"[v], "attributes": {"weight": w}}
            for u, v, w in PAW
        ],
    },
    "Cytoscape": {
        "elements": {
            "nodes": [{"data": {"id": str(number), "name": x}} for number, x in enumerate("abcd")],
            "edges": [
                {"data": item | {"SUID": 80 - number}} for number, item in enumerate(BY_POSITION)
            ],
        }
    },
    "Cytoscape.js": [{"data": item} for item in [*({"id": x} for x in "abcd"), *LINKS]],
}


@pytest.mark.parametrize("dialect", JSON)
def test_json_dialects(dialect):
    network = read(json.dumps(JSON[dialect]))
    assert network.nodes == list("abcd")
    assert values(network) == PAW_VALUES


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "export", [lambda graph: nx.node_link_data(graph, edges="edges"), nx.cytoscape_data]
)
def test_json_from_networkx(export, directed):
    edges = random_edges(6, 0.7, directed)
    graph = nx.relabel_nodes(build("networkx", edges + edges[:2], directed), lambda n: 5 - n)
    network = read(json.dumps(export(graph)))
    assert network.nodes == list("543210")
    assert_same(network, graph)


def test_json_null_weights_and_custom_end_keys():
    text = json.dumps([{"x": "a", "y": "b", "weight": None}, {"x": "b", "y": "c", "weight": 2}])
    with pytest.raises(InputError, match="`source` and `target`"):
        read(text)
    with pytest.raises(InputError, match=r"\('a', 'b'\) has no value for 'weight'"):
        wclust.clustering(read(text, source="x", target="y"))


def test_metis_is_told_from_an_edge_list():
    assert values(read("% paw\n5 4 11\n1 2 8 3 4 4 1\n1 1 8 3 2\n1 1 4 2 2\n1 1 1\n1\n")) == [
        *PAW_VALUES,
        0,
    ]
    assert read("3 1\n2\n1\n\n").nodes == ["1", "2", "3"]
    assert "edge list" in repr(read("3 3\n2 3\n1 3\n1 2\n", header=False))
    assert "edge list" in repr(read("1 2\n2 3\n3 4\n", "edges.graph"))
    assert "edge list" in repr(read("1 2 5\n2 3\n", "edges.graph", layout="edges"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml('<hyperedge><endpoint node="a"/></hyperedge>'), "hyperedge"),
        (graphml("", keys='<edge source="a" target="b"/>'), "outside any <graph>"),
        (graphml("<node/>"), "has no id"),
        (graphml('<edge source="a"/>'), "lacks a source or a target"),
        (graphml('<edge source="a" target="b" directed="maybe"/>'), "'maybe' is unknown"),
        ('<!DOCTYPE graphml SYSTEM "x.dtd">' + graphml('<node id="&x;"/>'), "undefined entity"),
        (
            graphml("".join(f'<node id="{n}"><data key="{n}"/></node>' for n in range(2001))),
            "2,001",
        ),
        ("graph [ node [ id 1 ] ]\nedge [ source 1 target 1 ]", "line 2 has edge .* elsewhere"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes have the id 1"),
        ("graph [ node [ id 1 edge [ source 1 target 1 ] ] ]", "elsewhere"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "ends at '2'"),
        ('{"nodes": ["a"], "links": [{"source": "a", "target": "b"}]}', "ends at 'b'"),
        ('{"nodes": [{"id": 1}, {"id": "1"}], "links": []}', "Two nodes have the id '1'"),
        ('{"nodes": [], "adjacency": []}', "no list of links or edges"),
        ('{"graphs": [1]}', "JSON"),
        ("[[0, 1], [1, 0]]", "not a node-link graph"),
        ("[" * 100_000, "not a valid JSON"),
    ],
    ids=lambda text: text[:30],
)
def test_a_malformed_file_is_an_error(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
