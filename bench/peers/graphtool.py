"""What the scripts that use graph-tool share."""

import graph_tool
import numpy as np

VERSION: str = f"graph-tool {graph_tool.__version__.split()[0]}, {graph_tool.openmp_get_num_threads()} threads"


def load(edges: str, nodes: str) -> graph_tool.Graph:
    """Reads a list of edges between numbered nodes."""
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(int(nodes))
    graph.add_edge_list(np.loadtxt(edges, dtype=np.int64))
    return graph
