"""Stochastic SIRS on a wrapped square lattice, in graph-tool, from a third of the cells in each state.

Arguments: the side, the steps, beta, gamma and xi. The result is the number infectious at the end.
"""

import graph_tool
import numpy as np
from graph_tool.dynamics import SIRSState
from graph_tool.generation import lattice
from timing import ARGUMENTS, report

INFECTIOUS = 1
side, steps = map(int, ARGUMENTS[:2])
beta, gamma, xi = map(float, ARGUMENTS[2:])
graph_tool.seed_rng(1)
graph = lattice([side, side], periodic=True)
start = graph.new_vertex_property("int32_t")
start.a = np.random.default_rng(1).integers(0, 3, side * side)
state = SIRSState(graph, beta=beta, gamma=gamma, mu=xi, s=start)


def work() -> float:
    state.iterate_sync(niter=steps)
    return float((state.get_state().a == INFECTIOUS).sum())


report(work)
