"""Stochastic SIRS on a wrapped square lattice, in graph-tool. Argument: the side."""

import numpy as np
from graph_tool.dynamics import SIRSState
from graph_tool.generation import lattice
from graphtool import VERSION
from timing import ARGUMENTS, report

STEPS = 10
side = int(ARGUMENTS[0])
graph = lattice([side, side], periodic=True)
start = graph.new_vertex_property("int32_t")
start.a = np.random.default_rng(1).integers(0, 3, side * side)
state = SIRSState(graph, beta=0.3, gamma=0.2, mu=0.1, s=start)


def work() -> float:
    state.iterate_sync(niter=STEPS)
    return STEPS * side * side


report(VERSION, work)
