"""Reading GML in igraph. Argument: the file. The result is the number of edges."""

import igraph
from timing import ARGUMENTS, report


def work() -> float:
    return float(igraph.Graph.Read_GML(ARGUMENTS[0]).ecount())


report(work)
