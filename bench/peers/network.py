"""Stepped SIR to its end in graph-tool. Arguments: an edge list, the number of nodes, and the first case."""

from graph_tool.dynamics import SIRState
from graphtool import VERSION, load
from timing import ARGUMENTS, report

RUNS = 50
graph = load(*ARGUMENTS[:2])


def work() -> float:
    for _ in range(RUNS):
        start = graph.new_vertex_property("int32_t")
        start.a[int(ARGUMENTS[2])] = 1
        state = SIRState(graph, beta=0.7, gamma=0.3, s=start)
        while (state.get_state().a == 1).any():
            state.iterate_sync(niter=4)
    return RUNS


report(VERSION, work)
