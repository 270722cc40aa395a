"""Exact betweenness in graph-tool. Arguments: an edge list, and the number of nodes. The result is its sum."""

import graph_tool
import numpy as np
from graph_tool.centrality import betweenness
from timing import ARGUMENTS, report

graph = graph_tool.Graph(directed=False)
graph.add_vertex(int(ARGUMENTS[1]))
graph.add_edge_list(np.loadtxt(ARGUMENTS[0], dtype=np.int64))


def work() -> float:
    of_nodes, _ = betweenness(graph, norm=False)
    return float(of_nodes.a.sum())


report(work)
