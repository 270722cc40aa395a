"""Simulate epidemics on lattices, networks and populations, with the same bits on every back end.

    result = epigpu.run("network", graph=networkx_graph, beta=.3, gamma=.3, runs=1000, seed=1)
    result.series, result.outcomes, result.digest

Keyword arguments are the flags of the command `epigpu`, with _ for -. `keys` lists them.
"""

from ._calls import compare, devices, film, fit, graph_distance, graph_stats, keys, models, open, run, sweep, view
from ._display import Film, Picture
from ._errors import CrashError, Error, InputError, Interrupted, Note, RunError, UnavailableError
from ._graph import Graph
from ._results import Comparison, Devices, Fit, GraphReport, Report, Result, Sweep, last_interrupted
from ._simulation import Simulation

__version__ = "0.2.0"

__all__ = [
    "run", "open", "sweep", "fit", "compare", "view", "film", "devices", "graph_stats", "graph_distance",
    "keys", "models", "last_interrupted",
    "Graph", "Simulation", "Report", "Result", "Sweep", "Fit", "Comparison", "Devices", "GraphReport",
    "Film", "Picture",
    "Error", "InputError", "RunError", "CrashError", "UnavailableError", "Interrupted", "Note",
]
