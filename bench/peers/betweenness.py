"""Exact betweenness in graph-tool, once. Arguments: an edge list, and the number of nodes."""

from graph_tool.centrality import betweenness
from graphtool import VERSION, load
from timing import ARGUMENTS, report

graph = load(*ARGUMENTS)


def work() -> float:
    betweenness(graph, norm=False)
    return float(graph.num_vertices())


report(VERSION, work, warm_up=False)
