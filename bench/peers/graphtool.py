"""Imports graph-tool for the scripts that use it."""

import graph_tool

VERSION: str = f"graph-tool {graph_tool.__version__.split()[0]}, {graph_tool.openmp_get_num_threads()} threads"
