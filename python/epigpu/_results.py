"""What the calls return."""

from __future__ import annotations

import dataclasses
import io
import os
import tempfile
from pathlib import Path
from typing import TypeVar

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._arguments import flag_names, working_folder
from ._cached import cached
from ._command import Command
from ._display import Film, Picture, Progress, text_html
from ._errors import Error, InputError, Interrupted, RunError
from ._exchange import Exchange, ask, exception_of
from ._messages import Answer, File, Json, JsonObject
from ._pool import pool
from ._tables import frame_of
from ._values import to_json

ReportType = TypeVar("ReportType", bound="Report")


class Report:
    """The outputs of a call. Printed, it is the command's summary. A notebook shows the figure too."""

    # These kinds of failure leave a whole report, and so are only warnings.
    _harmless_failures: tuple[str, ...] = ("verdict",)

    def __init__(self, command: Command, answer: Answer, notes: list[str]) -> None:
        self._command = command
        self._answer = answer
        self._frames: dict[str, pd.DataFrame] = {}
        self.notes = notes
        """The remarks that were issued as warnings."""

    @cached
    def summary(self) -> JsonObject:
        """What the command prints with --json."""
        return self._answer.summary()

    def __repr__(self) -> str:
        return self._answer.reply.get("text", "").rstrip()

    def _repr_html_(self) -> str:
        try:
            return text_html(repr(self)) + self.figure.html()
        except Error:  # There is no figure.
            return text_html(repr(self))

    @cached
    def figure(self) -> Picture:
        """The figure that --plot draws."""
        drawn = self._draw("")
        return Picture(bytes(drawn.parts[drawn.reply["files"]["plot"]["content"]]))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Saves the figure as .png, .svg or .pdf."""
        if not isinstance(path, (str, os.PathLike)) or not os.fspath(path):
            raise InputError(f"--plot: expected a path, not {path!r}")
        self._draw(os.path.expanduser(path))

    def _draw(self, path: str) -> Answer:
        answer = self._answer
        if "no_figure" in answer.reply:
            raise InputError(answer.reply["no_figure"])
        if "figure" not in answer.reply:
            answer = self._repeat({"plot": True})._answer
        figure = bytes(answer.parts[answer.reply["figure"]])
        return ask({"verb": "draw", "folder": working_folder(), "argument": path, "figure": 1}, figure)

    def table(self, flag: str) -> pd.DataFrame:
        """Returns the table that a flag such as "events" would write."""
        name, = flag_names({flag: True})
        if name not in self._frames:
            file, answer = self._output(name)
            if "columns" not in file:
                raise InputError(f"--{name}: this is no table")
            self._frames[name] = frame_of(file["columns"], answer.parts, self._command, self._axes())
        return self._frames[name]

    def _axes(self) -> list[str]:
        return []

    def _output(self, name: str) -> tuple[File, Answer]:
        """Returns the output of a flag, and the answer that has its parts."""
        answer = self._answer
        if name not in answer.reply.get("files", {}):
            answer = self._repeat({name: True})._answer
        if name not in answer.reply.get("files", {}):
            raise InputError(f"--{name}: this is no output")
        return answer.reply["files"][name], answer

    def _repeat(self, options: dict[str, Json]) -> Report:
        raise InputError(f"--{next(iter(options))}: this call has no such output, or has not kept it")


class _Repeatable(Report):
    """A report whose seed gives the same runs again, so that an output can be had after the call."""

    @property
    def partial(self) -> bool:
        """Whether the work was interrupted."""
        return bool(self.summary.get("partial"))

    def _identity(self) -> list[object]:
        """Returns what must repeat. The digest alone is the same for all outbreaks that end alike."""
        results = self.summary.get("points", [self.summary])
        return [result.get(field) for result in results for field in ("digest", "outcomes", "scenario")]

    def _again(self, options: dict[str, Json]) -> Command:
        if self.partial:
            raise InputError(f"--{next(iter(options))}: this was not kept, and an interrupted run cannot be repeated")
        self._command.check_files()
        return self._command.again({**options, "seed": self.summary["seed"]})

    def _check_same(self, repeated: _Repeatable) -> None:
        if repeated._identity() != self._identity():
            raise RunError("this was not kept, and the same call now gives another result; has an input file changed?")

    def _repeat(self, options: dict[str, Json]) -> Report:
        repeated = carry_out(type(self), self._again(options), quiet=True)
        self._check_same(repeated)
        return repeated


class Result(_Repeatable):
    """The result of `run`. A table that the call did not keep is made when it is first read, by repeating the runs."""

    _film: Film | None = None

    @property
    def digest(self) -> str:
        """The hash of the final states, which is the command's."""
        return str(self.summary["digest"])

    @property
    def series(self) -> pd.DataFrame:
        """A row for each time: the counts, or for an ensemble their means, spreads and quantiles."""
        return self.table("csv")

    @property
    def outcomes(self) -> pd.DataFrame:
        """A row for each run."""
        return self.table("outcomes")

    @property
    def trajectories(self) -> pd.DataFrame:
        """A row for each run and time."""
        return self.table("trajectories")

    @property
    def nodes(self) -> pd.DataFrame:
        """A row for each node or city: how likely and how soon it is infected."""
        return self.table("nodes")

    @property
    def place_series(self) -> pd.DataFrame:
        """A row for each time and city."""
        return self.table("place-series")

    @property
    def events(self) -> pd.DataFrame:
        """A row for each infection: who infected whom, and when."""
        return self.table("events")

    @cached
    def state(self) -> npt.NDArray[np.generic]:
        """The final cells of a single run, rows by columns. Those of diffusion have an axis of compartments first."""
        file, answer = self._output("save")
        state: npt.NDArray[np.generic] = np.load(io.BytesIO(answer.parts[file["content"]]))
        return state

    def film(self, *, frames: int | None = None, window: tuple[int, int] | None = None, radial: bool = False) -> Film:
        """Returns a film of the run, of at most so many pictures, each of some width and height."""
        framing = flag_names({"frames": frames, "window": window, "radial": radial or None})
        if self._film is not None and not framing:
            return self._film
        options = {name: to_json(value, "--" + name) for name, value in framing.items()}
        filmed = run_command(self._again({"record": True, **options}), quiet=True)
        self._check_same(filmed)
        return filmed.film()

    def _repr_html_(self) -> str:
        return super()._repr_html_() + ("" if self._film is None else self._film._repr_html_())


class Sweep(_Repeatable):
    """The result of `sweep`. Each of its tables starts with a column for each axis."""

    def _axes(self) -> list[str]:
        return [axis["name"] for axis in self.summary["vary"]]

    @property
    def points(self) -> pd.DataFrame:
        """A row for each point, with its outcomes and its digest."""
        return self.table("csv")

    @property
    def series(self) -> pd.DataFrame:
        """The time series of each point in turn."""
        return self.table("series")

    @property
    def outcomes(self) -> pd.DataFrame:
        """A row for each run of each point."""
        return self.table("outcomes")


class Fit(Report):
    """The result of `fit`."""

    @property
    def converged(self) -> bool:
        return bool(self.summary["converged"])

    @property
    def parameters(self) -> pd.DataFrame:
        """A row for each parameter. Its standard error and its interval are NaN if the data do not settle it."""
        rows = {
            name: [estimate["value"], estimate.get("se"), *estimate.get("ci", [None, None])]
            for name, estimate in self.summary["parameters"].items()}
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float, columns=["value", "se", "ci_low", "ci_high"])

    @property
    def fitted(self) -> pd.DataFrame:
        """Each point of the data, beside its fitted value."""
        return self.table("csv")


class Comparison(Report):
    """The result of `compare`."""

    @property
    def agree(self) -> bool:
        return bool(self.summary["agree"])

    @property
    def backends(self) -> pd.DataFrame:
        """A row for each back end, with its time and its digest."""
        return pd.DataFrame(self.summary["backends"])


class Devices(Report):
    """The result of `devices`."""

    _harmless_failures = ("verdict", "no device")

    @property
    def gpus(self) -> pd.DataFrame:
        """A row for each OpenGL device, by the number that `device` takes."""
        return pd.DataFrame(self.summary["devices"])


class GraphReport(Report):
    """The result of `graph_stats` or of `graph_distance`."""

    @property
    def nodes(self) -> pd.DataFrame:
        """A row for each node. Its betweenness is NaN unless the call asked for that."""
        return self.table("csv")


_interrupted: list[Report | None] = [None]


def last_interrupted() -> Report | None:
    """Returns the partial result of the last call that Ctrl-C stopped, if it had one."""
    return _interrupted[0]


def carry_out(
    kind: type[ReportType], command: Command, progress: bool | Progress = True, quiet: bool = False,
) -> ReportType:
    """Has the program do a command, and returns its report."""
    exchange = Exchange(progress, quiet)
    with pool.borrow() as worker:
        answer = exchange.on_command(worker, command)
    report = kind(command, answer, exchange.notes)
    exception = exception_of(answer)
    if exception is None:
        return report
    if "summary" in answer.reply:
        exception.result = report
        if answer.reply["failure"]["kind"] in kind._harmless_failures:
            exchange.note(str(exception))
            return report
    if isinstance(exception, Interrupted):
        _interrupted[0] = exception.result
        if exception.result is not None:
            exception.args = (f"{exception}; epigpu.last_interrupted() returns the result",)
    raise exception


def run_command(command: Command, progress: bool | Progress = True, quiet: bool = False) -> Result:
    """Is carry_out for the verb run, whose result gets any GIF that is recorded."""
    path = command.options.get("record")
    if path is False:
        del command.options["record"]
    if path is True:
        with tempfile.TemporaryDirectory(prefix="epigpu-") as folder:
            options = command.options.copy()
            options["record"] = os.path.join(folder, "film.gif")
            return run_command(dataclasses.replace(command, options=options), progress, quiet)
    result = carry_out(Result, command, progress, quiet)
    if isinstance(path, str) and path.lower().endswith(".gif") and Path(command.folder, path).is_file():
        result._film = Film(Path(command.folder, path).read_bytes())
    return result
