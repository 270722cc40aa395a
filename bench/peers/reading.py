"""Reading GML in igraph. Argument: the file."""

import igraph
from timing import ARGUMENTS, report


def work() -> float:
    return float(igraph.Graph.Read_GML(ARGUMENTS[0]).ecount())


report(f"igraph {igraph.__version__}, 1 thread", work)
