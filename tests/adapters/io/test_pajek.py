"""Pajek networks and projects."""

import pytest

import wclust
from files import NO_WARNINGS, listed_edges, read, values
from wclust import InputError, InputWarning

pytestmark = NO_WARNINGS

ABC = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'


def arcs(network):
    return sorted(u + v for u, v in listed_edges(network).elements())


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ("*Arcslist\n1 2 -3\n\n2\n*Edgeslist\n2 3\n", ["ab", "ac", "bc", "cb"]),
        ("*ARCS\n\n1 2\n% aside\n2 3 % aside\n*Edges\n*arcs\n3.0 1\n", ["ab", "bc", "ca"]),
        ("*Matrix\n0 1\n0 0 0\n1 1 0 0\n", ["ab", "bc", "ca"]),
        ('*Arcs\n1 2 l "x y" w 3\n2 3 1 [1, 3-*]\n3 1 [2]\n', ["ab", "bc", "ca"]),
        ('*Arcs :2 "only"\n*Arcs :1 "unused"\n*Arcs\n2: 1 2\n2:2 3\n', ["ab", "bc"]),
        ("*Links 2\n1 2 1\n2 1 1\n", ["ab", "ba"]),
        ("*Arcs\n1 2\n*Cluster c\n1\n*Permutation p\n*Vertices 3\n3\n2\n1\n", ["ab"]),
    ],
)
def test_every_kind_of_section(sections, expected):
    assert arcs(read("A title\n" + ABC + sections)) == expected


def test_weights_with_commas_parameters_and_nan():
    network = read(ABC + "*Edges\n1 2 0,5\n1 3 c Red\n2 3 +2e0 c Red\n")
    assert network.edges["weight"].tolist() == [0.5, 1, 2]
    assert read(ABC + "*Edges\n1 2 1,250\n", decimal=",").edges["weight"].tolist() == [1.25]
    unknown = read(ABC + "*Edges\n1 2 NaN\n1 3 1\n2 3 1\n")
    with pytest.raises(InputError, match='missing="drop"'):
        wclust.clustering(unknown)
    assert values(unknown, missing="drop") == [0, 0, 0]


@pytest.mark.parametrize("word", ["NA", "n/a", "?", "-", "NULL"])
def test_a_missing_weight_is_spelt_as_in_a_table(word):
    network = read(ABC + f"*Edges\n1 2 {word}\n1 3 1\n2 3 1\n")
    with pytest.raises(InputError, match=r"\('a', 'b'\) has no value for 'weight'"):
        wclust.clustering(network)
    assert values(network, default_weight=1) == [1, 1, 1]


def test_vertex_lines_partitions_and_vectors_become_attributes():
    network = read(
        '*Vertices 3\n3 O"Neil 1 2\n1 "the "A" team" 0.1 0.2 0.3 box ic Red tag "x y" [1-*]\n'
        "2 007\n*Edges\n*Partition side\n*Vertices 3\n1\n1\n2\n*Vector mass\n*Vertices 3\n.5\n1\n2"
    )
    assert network.nodes == ['the "A" team', "007", 'O"Neil']
    first = {name: by_node[network.nodes[0]] for name, by_node in network.node_attributes.items()}
    assert first == {
        "id": "1",
        "name": 'the "A" team',
        "x": 0.1,
        "y": 0.2,
        "z": 0.3,
        "shape": "box",
        "color": "Red",
        "tag": "x y",
        "side": 1,
        "mass": 0.5,
    }


def test_vertices_counted_from_zero():
    assert arcs(read("*Vertices 2\n0 a\n1 b\n*Arcs\n1 0\n")) == ["ba"]


def test_a_two_mode_matrix_joins_the_modes():
    network = read(ABC.replace("3\n", "3 1\n", 1) + "*Matrix\n2 3\n")
    assert arcs(network) == ["ab", "ac"]
    assert network.node_attributes["type"] == {"a": False, "b": True, "c": True}
    assert "two-mode" in repr(network)


RELATIONS = ABC + '*Edges :1 "likes"\n1 2\n2: 1 3\n*Arcs :2 "pays"\n2 3\n'


def test_dataset_selects_a_relation():
    with pytest.warns(InputWarning, match="'likes', 'pays'"):
        assert arcs(read(RELATIONS)) == ["ab", "ac", "ba", "bc", "ca"]
    likes = read(RELATIONS, dataset="likes")
    assert arcs(likes) == ["ab"]
    assert "undirected" in repr(likes)
    assert arcs(read(RELATIONS, dataset="2")) == ["ac", "bc", "ca"]
    with pytest.raises(InputError, match="Did you mean 'pays'"):
        read(RELATIONS, dataset="pay")


def test_dataset_selects_a_network_of_a_project():
    project = f"*Network one: old\n{ABC}*Arcs\n3 1\n*Network two\n{RELATIONS}"
    with pytest.raises(InputError, match=r"'one: old', 'two'.*`dataset`"):
        read(project)
    assert arcs(read(project, dataset="one: old")) == arcs(read(project, dataset="1")) == ["ca"]
    assert arcs(read(project, dataset="two:likes")) == ["ab"]
    with pytest.raises(InputError, match=r"'1', '2'.*`dataset`"):
        read(f"{ABC}*Arcs\n1 2\n" * 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ABC + "*Arcs\n1 2\n% x\n1\n", "line 8, '1', does not join"),
        (ABC + "*Arcs\n1 2\na b\n", "'a b', does not join"),
        (ABC + "*Arcs\n1 2.5\n", "does not join"),
        (ABC + "*Arcs\n1 2 3 1\n", "more numbers"),
        (ABC + "*Arcs\n1 2 heavy\n", "the weight 'heavy'"),
        (ABC + "*Arcs\n1 2 1,250\n", "the weight '1,250'"),
        (ABC + "*Arcs 3\n1 2\n", "declares 3 edges"),
        (ABC + "*Matrix\n0 1 1\n1 0 1\n", "6 entries, and needs 3 rows of 3"),
        (ABC + "*Triangles\n1 2 3\n", r"unknown section \*triangles"),
        (ABC + "4 d\n*Arcs\n", "not one of the 3 vertices"),
        (ABC + "1 2 1\n", "second time"),
        ('*Vertices 3\n1 "a"\n2 "b', "quote that is not closed"),
        ('*Vertices 3\n1 "a"\n', "ends after 1 of 3"),
        ("*Arcs\n1 2\n", r"before any \*Vertices"),
        ("*Vertices 3\n*Events\nTI 1\nAV 1\n", "time events"),
    ],
)
def test_a_malformed_file_is_an_error(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
