"""Graphs in memory are the graphs of the same files, and keep their labels."""

import os
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import command

import epigpu

CONTACT = dict(beta=.3, gamma=.5, runs=200, seed=1)
FLAGS = "--beta .3 --gamma .5 --runs 200 --seed 1"


def weighted_graph():
    graph = nx.barabasi_albert_graph(60, 2, seed=1)
    graph.add_node(60)
    for (u, v), weight in zip(graph.edges, np.random.default_rng(1).exponential(size=1000)):
        graph[u][v]["weight"] = float(weight)
    return graph


def digest_of_file(graph, line):
    nx.write_graphml(graph, "graph.graphml")
    return command(f"{line} --graph graph.graphml")["digest"]


@pytest.mark.parametrize("convert", [
    lambda g: g, nx.MultiGraph, lambda g: g.subgraph(g), nx.freeze, epigpu.Graph, igraph.Graph.from_networkx,
    nx.to_scipy_sparse_array, lambda g: scipy.sparse.dok_matrix(nx.to_numpy_array(g)), nx.to_numpy_array,
    lambda g: nx.to_numpy_array(g).tolist(), nx.to_pandas_adjacency, lambda g: nx.to_pandas_adjacency(g).iloc[::-1],
    lambda g: nx.relabel_nodes(g, lambda node: ("person", -node))])
def test_every_kind_of_graph_gives_the_files_digest(convert):
    graph = weighted_graph()
    result = epigpu.run("contact", graph=convert(graph), **CONTACT)
    assert result.digest == digest_of_file(graph, f"run contact {FLAGS}")
    assert result.digest != epigpu.run("contact", graph=graph, weights="constant", **CONTACT).digest


@pytest.mark.parametrize("convert, keys", [
    (lambda t: t, {}),
    (lambda t: t[["weight", "source", "target"]], {}),
    (lambda t: t.set_axis(["a", "b", "rate"], axis=1), dict(weight_attr="rate")),
    (lambda t: t.set_axis(["a", "b", "rate"], axis=1).assign(day=1), dict(columns=["a", "b", "rate"])),
    (lambda t: t.astype({"source": "category", "target": "category"}).set_axis(t.index + 7), {}),
    pytest.param(lambda t: t.set_axis(["a", "b", "rate"], axis=1), {}, marks=pytest.mark.filterwarnings("ignore")),
    (lambda t: t.assign(year=2020).iloc[:, [3, 0, 1, 2]].set_axis(["year", "origin", "dest", "weight"], axis=1), {}),
    (lambda t: t.set_index(["source", "target"]), {}),
    (lambda t: t.set_index(["source", "target"])["weight"], {}),
    (lambda t: t.astype({"target": np.uint64}), dict(columns="1,2,3")),
    (lambda t: t.to_csv("copy.csv", index=False) or epigpu.Graph("copy.csv"), {}),
    (lambda t: [(u, v, {"weight": weight}) for u, v, weight in t.itertuples(index=False)], {}),
    (lambda t: t.to_numpy(), {}),
    (lambda t: list(t.itertuples(index=False)), {})])
def test_every_kind_of_edge_table_gives_the_files_digest(convert, keys):
    table = nx.to_pandas_edgelist(weighted_graph()).sample(frac=1, random_state=1)
    table.to_csv("edges.csv", index=False)
    result = epigpu.run("contact", graph=convert(table), **keys, **CONTACT)
    assert result.digest == command(f"run contact --graph edges.csv {FLAGS}")["digest"]
    assert result.nodes["node"].tolist() == pd.unique(table[["source", "target"]].to_numpy().ravel()).tolist()


@pytest.mark.parametrize("labels", [
    [(0, 0), (0, 1), (1, 1), (2, 2)], ["=1+1", "a,b", "", "é\n<b>"], [1, "1", 1.5, frozenset([2])], [3, 2, 1, 0],
    [10**30, -1, 7, 0], ["007", "7", "7.0", " 7"], [pd.Timestamp(2020, 1, day) for day in (4, 3, 2, 1)]])
def test_nodes_keep_their_labels(labels):
    path = nx.path_graph(labels)
    result = epigpu.run("contact", graph=path, source=labels[3], beta=1, gamma=0, time=100, seed=1)
    assert [(type(node), node) for node in result.nodes["node"]] == [(type(label), label) for label in labels]
    assert result.events["infected"].tolist() == labels[::-1]
    assert result.events["infector"].tolist()[1:] == labels[:0:-1]
    assert result.events["infector"].isna().tolist() == [True, False, False, False]
    both_ends = epigpu.run("network", graph=path, source=[labels[0], labels[3]], beta=1, gamma=1, seed=1)
    assert both_ends.nodes["mean_infection_time"].tolist() == [0, 1, 1, 0]


def test_the_nodes_of_a_table_keep_their_labels():
    table = pd.DataFrame({"from": [(0, 0), "7", "#a"], "to": ["7", "#a", 9]})
    result = epigpu.run("network", graph=table, source=(0, 0), beta=1, gamma=1, seed=1)
    assert result.nodes["node"].tolist() == [(0, 0), "7", "#a", 9]
    table.iloc[2, 1] = 10
    assert epigpu.graph_stats(table).nodes["node"].tolist() == [(0, 0), "7", "#a", 10]


@pytest.mark.parametrize("content", [",1,2,3\n1,0,5,4\n2,5,,3\n3,9,3,0\n", ",A,B,C\nA,0,5,4\nB,7,0,3\n"])
def test_a_matrix_that_pandas_has_read_is_its_file(content):
    Path("matrix.csv").write_text(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stats = epigpu.graph_stats(pd.read_csv("matrix.csv", index_col=0))
    assert stats.summary == command("graph stats matrix.csv") and stats.summary["nodes"] == 3


def test_an_index_of_integers_names_nodes():
    line = nx.path_graph(6)
    arrivals = pd.Series({0: 2, 1: 3, 2: 4, 3: 5})
    assert epigpu.graph_distance(line, arrivals=arrivals).nodes["arrival_time"].dropna().to_dict() == arrivals.to_dict()
    people = pd.DataFrame({"population": {3: 100, 2: 200, 1: 300, 0: 400}}).assign(rank=range(4))
    with pytest.warns(epigpu.Note, match="index is taken for the nodes"):
        cities = epigpu.run("metapop", graph=nx.path_graph(4), node_table=people, beta=1, gamma=1, time=1).nodes
    assert cities["population"].tolist() == [400, 300, 200, 100]


def test_labels_serve_in_paints_and_in_varied_graphs():
    keys = dict(source=(0, 0), beta=1, gamma=1, seed=1)
    wall = [dict(time=0, compartment="R", at=[(0, 3)])]
    graphs = {"short": nx.grid_2d_graph(1, 2), "long": nx.grid_2d_graph(1, 9)}
    assert epigpu.run("network", graph=graphs["long"], paint=wall, **keys).outcomes["final_size"][0] == 3
    for graph in graphs.values():
        nx.set_edge_attributes(graph, 1e6, "rate")
    points = epigpu.sweep("contact", vary={"graph": graphs}, weight_attr="rate", **keys).points
    assert points["final_size"].tolist() == [2, 9]


def test_igraph_nodes_go_by_their_names():
    graph = igraph.Graph.Formula("b-a, a-c")
    result = epigpu.run("network", graph=graph, source="c", beta=1, gamma=1, seed=1)
    assert result.nodes.set_index("node")["mean_infection_time"].to_dict() == {"c": 0, "a": 1, "b": 2}


def test_a_graph_that_has_changed_is_read_again():
    graph = weighted_graph()
    frozen = epigpu.Graph(graph)
    digests = [epigpu.run("contact", graph=graph, **CONTACT).digest]
    graph[0][1]["weight"] = 50
    digests.append(epigpu.run("contact", graph=graph, **CONTACT).digest)
    nx.double_edge_swap(graph, 5, seed=1)  # This keeps every degree.
    nx.set_edge_attributes(graph, 1, "weight")
    digests.append(epigpu.run("contact", graph=graph, **CONTACT).digest)
    assert len(set(digests)) == 3
    assert digests[2] == digest_of_file(graph, f"run contact {FLAGS}")
    measures = epigpu.graph_stats(frozen).summary
    assert epigpu.graph_stats(frozen, mean_weight=100).summary != measures == epigpu.graph_stats(frozen).summary
    assert epigpu.run("contact", graph=frozen, **CONTACT).digest == digests[0]


def test_rewiring_is_seen_though_it_keeps_every_degree():
    graph = nx.cycle_graph(30)
    keys = dict(graph=graph, source=0, beta=1, gamma=1, seed=1)
    for swap in range(3):
        times = epigpu.run("network", **keys).nodes.set_index("node")["mean_infection_time"]
        assert times.dropna().to_dict() == nx.shortest_path_length(graph, 0)
        nx.double_edge_swap(graph, 3, seed=swap)


def bytes_written():
    return int(Path(f"/proc/{os.getpid()}/io").read_text().split()[3])


def test_a_graph_is_sent_once_and_again_only_if_it_was_forgotten():
    graph = scipy.sparse.eye(100_000, k=1)

    def bytes_of_run(source, model="network"):
        before = bytes_written()
        epigpu.run(model, graph=source, undirected=True, **CONTACT)
        return bytes_written() - before

    assert bytes_of_run(graph) > 800_000
    assert bytes_of_run(graph) < 2000 and bytes_of_run(graph.tocsr(), "contact") < 2000
    for nodes in range(2, 20):
        bytes_of_run(nx.path_graph(nodes))
    assert bytes_of_run(graph) > 800_000


def test_cities_have_their_directions_and_attributes():
    traffic = nx.DiGraph([("Oslo", "Rome", {"weight": 90}), ("Rome", "Oslo", {"weight": 80}),
                          ("Rome", "Bern", {"weight": 70}), ("Bern", "Rome", {"weight": 65.5})])
    people = {"Oslo": 7000, "Rome": 28000.0, "Bern": np.int64(1300)}
    bare, table = traffic.copy(), pd.Series(people, name="population")
    nx.set_node_attributes(traffic, {city: int(count) for city, count in people.items()}, "population")
    keys = dict(source="Oslo", init={"I": 9}, beta=.5, gamma=.2, time=40, runs=5, seed=1)
    flags = "--source Oslo --init I=9 --beta .5 --gamma .2 --time 40 --runs 5 --seed 1"
    expected = digest_of_file(traffic, f"run metapop {flags}")
    nx.set_node_attributes(traffic, people, "population")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert epigpu.run("metapop", graph=traffic, **keys).digest == expected
        assert epigpu.run("metapop", graph=bare, node_table=table, **keys).digest == expected
        assert epigpu.run("metapop", graph=bare, node_table=2 * table, **keys).digest != expected
        assert epigpu.run("metapop", graph=nx.to_pandas_adjacency(bare), node_table=table, **keys).digest == expected
        assert epigpu.run("metapop", graph=traffic, undirected=True, **keys).digest != expected
    with pytest.warns(epigpu.Note, match="lists Oslo and Rome both ways"):
        assert epigpu.run("metapop", graph=nx.to_pandas_edgelist(bare), node_table=table, **keys).digest == expected


@pytest.mark.parametrize("graph, note", [
    (nx.DiGraph([(0, 1), (1, 1)]), "directions are ignored, 1 loop dropped"),
    (nx.Graph([(0, 1, {"weight": 2}), (1, 2)]), "1 of the edges have no weight"),
    (np.array([[0, 1], [1, 0]]), "it could be 2 edges"),
    (nx.MultiGraph([(0, 1)]).edges, "gives 1 of the edges the weight 0"),
    ([(0, 1), (1, 0)], "list 0 and 1 both ways")])
def test_a_guess_is_a_warning(graph, note):
    with pytest.warns(epigpu.Note, match=note):
        result = epigpu.run("contact", graph=graph, **CONTACT)
    assert note in "".join(result.notes)


@pytest.mark.parametrize("graph, keys, message", [
    (nx.Graph(), dict(source=(1, 2)), "--graph: the graph has no nodes"),
    ({0: [1]}, {}, "not dict"),
    ([], {}, "holds no edges"),
    ([1, 2], {}, "a list of edges"),
    (np.ones((4, 5)), {}, "must be square"),
    (scipy.sparse.eye(3, 4), {}, "must be square"),
    (scipy.sparse.coo_matrix((10**12, 10**12)), {}, "past the limit"),
    (np.ones((4, 4)) * 1j, {}, "does not hold numbers"),
    (np.full((4, 4), np.nan), {}, "the weight NaN of the edge from 0 to 0"),
    (nx.Graph([("a", "b", {"weight": -1})]), {}, "<graph>: the weight -1 of the edge from a to b is negative"),
    (nx.Graph([(0, 1, {"weight": "heavy"})]), {}, "does not hold numbers"),
    (pd.DataFrame({"from": [0, 1], "to": [1, None]}), {}, "<graph>:3"),
    ([(0, 1), (1, None)], {}, "the row 1 lacks a node"),
    ([([0], [1])], {}, "unhashable"),
    (np.ma.masked_equal(np.eye(4), 1), {}, "masked"),
    (nx.path_graph(3), dict(source=[]), "the list is empty"),
    (nx.path_graph(3), dict(source=True), "not bool"),
    (nx.path_graph(3), dict(weight_attr="minutes"), "no edge has the attribute 'minutes'"),
    (nx.path_graph(3), dict(columns="a,b"), "--columns: this would be ignored"),
    (nx.path_graph(3), dict(header="yes"), "are for reading a file"),
    (nx.path_graph(3), dict(directed=True), "--directed"),
    (nx.path_graph(3), dict(source=3), '--source: the graph has no node "3"'),
    (nx.grid_2d_graph(2, 2), dict(source=(2, 2)), r'no node "\(2, 2\)"'),
    (epigpu.Graph(nx.path_graph(3)), dict(weight_attr="weight"), "are for reading a file")])
def test_a_wrong_graph_is_refused(graph, keys, message):
    with pytest.raises(epigpu.InputError, match=message):
        epigpu.run("contact", graph=graph, **keys, **CONTACT)


def test_the_measures_are_those_of_networkx():
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(80, 3, seed=1), lambda node: (node, "x"))
    stats = epigpu.graph_stats(graph, betweenness=True, paths=True)
    nodes = stats.nodes.set_index("node")
    assert nodes["degree"].to_dict() == dict(graph.degree)
    assert nodes["clustering"].to_dict() == pytest.approx(nx.clustering(graph))
    assert nodes["betweenness"].to_dict() == pytest.approx(nx.betweenness_centrality(graph, normalized=False))
    assert stats.summary["diameter"] == nx.diameter(graph)
    assert epigpu.graph_stats(graph).figure.png.startswith(b"\x89PNG")


def test_effective_distances_find_an_origin():
    line = nx.path_graph("abcde")
    distances = epigpu.graph_distance(line, source="a").nodes.set_index("node")
    assert distances.loc["c", "effective_distance"] == pytest.approx(2 + np.log(2))
    assert distances["parent"].tolist()[1:] == list("abcd")
    arrivals = (3 * distances["effective_distance"]).rename("time")
    assert epigpu.graph_distance(line, arrivals=arrivals).summary["sources"] == ["a"]
