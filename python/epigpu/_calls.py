"""The functions of the package. Each takes the flags of its command as keyword arguments, with _ for -."""

from __future__ import annotations

import pandas as pd

from ._arguments import Model, command_for_graph, command_for_model, command_for_run, flag_names
from ._catalog import catalog
from ._display import Film, Progress, in_notebook
from ._errors import InputError, warn
from ._exchange import Exchange, check
from ._messages import JsonObject
from ._pool import pool
from ._results import Comparison, Devices, Fit, GraphReport, Result, Sweep, carry_out, run_command
from ._simulation import Simulation


def run(model: Model, /, *, progress: bool | Progress = True, **keys: object) -> Result:
    """Simulates a model, an example, or a scenario that is a file or a dict.

        run("lattice", size=512, beta=.5, gamma=.2, init={"I": "1%"}, seed=1)

    An output such as `events` takes a path, or True to keep it in the result. `series` and `outcomes` are kept unless
    they are False or very long. `progress` is False for none, or a function of some words, the work done and the total.
    """
    return run_command(command_for_run(model, keys), progress)


def open(model: Model, /, *, progress: bool | Progress = True, **keys: object) -> Simulation:
    """Sets up one run at time 0, for the caller to step, read and change.

        with open("lattice", load=array, beta=.3, gamma=.2) as simulation:
            simulation.advance(10)
    """
    return Simulation(command_for_model("open", model, keys), progress)


def sweep(model: Model, /, *, progress: bool | Progress = True, **keys: object) -> Sweep:
    """Runs a scenario at every combination of the values in `vary`, all with one seed.

        sweep("mixed", population=1000, gamma=.2, runs=100, vary={"beta": [.2, .3, .4], "init.I": "1:5:1"})
    """
    return carry_out(Sweep, command_for_model("sweep", model, keys), progress)


def fit(model: Model, /, *, progress: bool | Progress = True, **keys: object) -> Fit:
    """Finds the parameters that bring a model closest to a table of cases. A fit that fails is a warning.

        fit("ode", population=763, data=frame, observe={"I": "in_bed"}, free=["beta", "gamma"])
    """
    return carry_out(Fit, command_for_model("fit", model, keys), progress)


def compare(model: Model, /, *, progress: bool | Progress = True, **keys: object) -> Comparison:
    """Runs a scenario on several back ends, and checks that they agree. A difference is a warning."""
    return carry_out(Comparison, command_for_model("compare", model, keys), progress)


def film(model: Model, /, *, progress: bool | Progress = True, **keys: object) -> Film:
    """Films what the window would show of a run. That needs no display, and a notebook plays the film."""
    keys.setdefault("record", True)
    return run(model, progress=progress, **keys).film()


def view(model: Model | None = None, /, **keys: object) -> JsonObject | Film | None:
    """Shows a run in a window, or with no model the gallery, and waits until the window is closed.

    It returns the scenario that was last watched, with the changes and paints that were made, or None if there was
    none. In a notebook whose machine can open no window, it returns a film.
    """
    command = command_for_model("view", model, keys)
    with pool.borrow(fresh=True) as worker:
        answer = Exchange().on_command(worker, command)
    failure = answer.reply.get("failure")
    if failure is not None and failure["kind"] == "no window" and model is not None and in_notebook():
        warn("no window can be opened here, so this is a film")
        verbs = catalog().verbs
        of_window = {key["Name"] for key in verbs["view"]} - {key["Name"] for key in verbs["run"]}
        filmed = {name: value for name, value in flag_names(keys).items() if name not in of_window}
        return run_command(command_for_run(model, {**filmed, "record": True}), quiet=True).film()
    return answer.summary() if "summary" in check(answer).reply else None


def devices(**options: object) -> Devices:
    """Lists the devices that can run the back ends. With check=True, it tests every kernel against the reference."""
    return carry_out(Devices, command_for_model("devices", None, options))


def graph_stats(graph: object, /, *, progress: bool | Progress = True, **options: object) -> GraphReport:
    """Measures the structure of a graph. The slow measures are asked for, as with betweenness=True."""
    return carry_out(GraphReport, command_for_graph("graph stats", graph, options), progress)


def graph_distance(graph: object, /, *, progress: bool | Progress = True, **options: object) -> GraphReport:
    """Finds the effective distances from a `source`, or from `arrivals` the likely origin of an epidemic."""
    return carry_out(GraphReport, command_for_graph("graph distance", graph, options), progress)


def models() -> list[str]:
    """Returns the names of the models."""
    return list(catalog().models)


def keys(name: str) -> pd.DataFrame:
    """Describes the keyword arguments of a model, such as "network", or the further ones of a call, such as "fit"."""
    verbs = catalog().verbs
    of_machine = [key for key in verbs["run"] if key["Name"] in ("backend", "device", "threads", "variant")]
    listed = {**verbs, "film": verbs["run"], "open": of_machine, **catalog().models}.get(str(name).replace("_", " "))
    if listed is None:
        raise InputError(f"there is no model or call {name!r}; the models are {', '.join(models())}")
    rows = {key["Name"].replace("-", "_"): [key["Value"], key["Help"]] for key in listed}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["value", "help"])
