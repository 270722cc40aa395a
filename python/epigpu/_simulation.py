"""One run that Python steps."""

from __future__ import annotations

import dataclasses
import itertools
import os
import sys
import threading
import weakref
from collections.abc import Mapping
from typing import NoReturn

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._arguments import command_for_run
from ._cached import cached
from ._catalog import catalog
from ._command import Command
from ._display import Progress
from ._errors import InputError, RunError, warn
from ._exchange import Exchange, check
from ._labels import Labels
from ._messages import Answer, JsonObject, Paint, Request, Status
from ._pool import pool
from ._results import Result, run_command
from ._tables import node_labels
from ._values import to_json
from ._worker import Worker

_numbers = itertools.count(1)


class Simulation:
    """One run, which `epigpu.open` sets up at time 0. Any thread may use it, but no other process."""

    def __init__(self, command: Command, progress: bool | Progress) -> None:
        self._command = command
        self._progress = progress
        self._number = next(_numbers)
        exchange = Exchange(progress)
        self._notes = exchange.notes
        with pool.borrow() as worker:
            self._worker = worker
            worker.simulations[self._number] = threading.get_ident()
            self._abandon = weakref.finalize(self, _abandon, worker, self._number)
            try:
                answer = check(exchange.on_command(worker, command, self._number))
            except BaseException:
                self._abandon()
                raise
        opened = answer.summary()
        self._status: Status = answer.reply["status"]
        self._title = answer.reply["text"]
        self._shape: tuple[int, ...] = tuple(opened["shape"] or ())
        self.backend: str = opened["backend"]
        self.device: str = opened["device"]

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {count:.10g}" for name, count in self.counts.items())
        return f"<epigpu.Simulation of {self._title}; at time {self.time:g}: {counts}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a simulation cannot be copied or leave its process; open one from its scenario")

    def _call(self, request: Request) -> Answer:
        if not self._abandon.alive:
            raise InputError("the simulation is closed")
        if self._worker.is_inherited:
            raise RunError("the simulation belongs to the process that opened it; open one in this process")
        if self._worker.caller == threading.get_ident():
            raise RunError("a simulation cannot be used from within a call, as by a function for its progress")
        request["simulation"] = self._number
        with self._worker.lock:
            answer = Exchange(self._progress).on(self._worker, request, {})
            self._status = answer.reply.get("status", self._status)
        return check(answer)

    def close(self) -> None:
        """Releases the memory. The time and the counts can still be read."""
        was_open = self._abandon() is not None
        worker = self._worker
        if was_open and not worker.is_inherited and worker.lock.acquire(blocking=False):
            try:
                if worker.is_alive:
                    check(Exchange().on(worker, {"verb": "tidy"}, {}))
            finally:
                worker.lock.release()
            pool.stop_spare_workers()

    @property
    def time(self) -> float:
        """The steps made, or the time passed."""
        return float(self._status["time"])

    @property
    def compartments(self) -> list[str]:
        """Their names, in the order in which a state numbers them."""
        return list(self._status["compartments"])

    @property
    def counts(self) -> dict[str, float]:
        """The number of people in each compartment."""
        return dict(zip(self._status["compartments"], self._status["counts"]))

    def advance(self, time: float = 1) -> None:
        """Simulates so many steps, or so much continuous time. After Ctrl-C it can go on from where it stopped."""
        self._call({"verb": "advance", "time": _finite(time, "time")})

    def set(self, parameters: Mapping[str, float] | None = None, /, **named: float) -> None:
        """Changes parameters of the disease from now on. If one value is refused, none changes."""
        if parameters is not None and not isinstance(parameters, (Mapping, pd.Series)):
            raise InputError(f"expected parameters by their names, not {type(parameters).__name__}")
        given = [*(() if parameters is None else parameters.items()), *named.items()]
        values = {str(name): _finite(value, str(name)) for name, value in given}
        if values:
            self._call({"verb": "set", "parameters": values})

    def paint(self, compartment: str, at: object, *, radius: int = 0) -> None:
        """Moves cells or nodes into a compartment now.

        They are given as a Boolean mask with the shape of the places in `state`, as one cell (x, y) or a list of them,
        or as one node or a list of them. On a lattice, the paint reaches `radius` cells further.
        """
        reach = _finite(radius, "radius")
        if not isinstance(compartment, str) or not reach.is_integer() or abs(reach) >= 2**31:
            raise InputError("paint takes the name of a compartment, and a radius that is a whole number of cells")
        if _is_mask(at):
            strokes = self._strokes_of_mask(self._mask(at))
        elif len(self._shape) == 2:
            strokes = [[cell] for cell in _cells(at)]
        else:
            strokes = [self._nodes(at)]
        paints: list[Paint] = [
            {"compartment": compartment, "at": stroke, "radius": int(reach)} for stroke in strokes if stroke]
        self._call({"verb": "paint", "paints": paints})

    def _mask(self, at: object) -> npt.NDArray[np.bool_]:
        """A Series goes by its index, and anything else by position."""
        if isinstance(at, pd.Series):
            if not at.index.is_unique or not at.index.isin(self.nodes).all():
                raise InputError("the index of the mask must hold nodes, each once")
            at = at.reindex(self.nodes, fill_value=False)
        try:
            return np.asarray(at, dtype=bool)
        except (TypeError, ValueError) as error:
            raise InputError(f"the mask is no array of True and False: {error}") from None

    def _strokes_of_mask(self, mask: npt.NDArray[np.bool_]) -> list[list[str]]:
        """A stroke joins its points by straight lines, so each stretch of a row needs only its two ends."""
        if mask.shape != self._shape or not self._shape:
            raise InputError(f"the mask has the shape {mask.shape}, and the places have {self._shape}")
        if mask.ndim == 1:
            return [self._nodes(self.nodes[mask].tolist())]
        rows, columns = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
        stretches = zip(rows[0::2].tolist(), columns[0::2].tolist(), columns[1::2].tolist())
        return [[f"{first},{y}", f"{end - 1},{y}"] for y, first, end in stretches]

    def _nodes(self, at: object) -> list[str]:
        return (self._command.labels or Labels.of_cells([])).ids_of(at)

    @property
    def state(self) -> npt.NDArray[np.generic]:
        """A copy of the present state. It is read-only, since only `paint` changes the simulation.

        Where each place is one person, it has the number of each one's compartment: rows by columns on a lattice, and
        in the order of `nodes` on a graph. For gh it has each one's stage. Otherwise it has amounts, with an axis of
        compartments first.
        """
        answer = self._call({"verb": "state"})
        array = answer.reply["array"]
        state = np.frombuffer(answer.parts[array["values"]], array["dtype"]).reshape(array["shape"] or ())
        state.flags.writeable = False
        return state

    @cached
    def nodes(self) -> pd.Index:
        """The labels of the nodes or cities, in the order of `state`."""
        return node_labels(self._call({"verb": "nodes"}).summary()["ids"], self._command.labels)

    @property
    def digest(self) -> str:
        """The hash of the present state, which is that of a run that ends here."""
        return self._call({"verb": "digest"}).reply["text"]

    @property
    def scenario(self) -> JsonObject:
        """The keys that repeat what has happened: the seed, each change and paint, and the time as the length."""
        return self._call({"verb": "scenario"}).summary()

    def replay(self, *, progress: bool | Progress = True, **options: object) -> Result:
        """Runs what has happened again, for its series, its figure or its film. The options are those of `run`."""
        given = command_for_run(None, options, self._command.labels)
        machine = {name: self._command.options[name] for name in ("device", "threads") if name in self._command.options}
        if "backend" not in given.options:
            given.options = {"backend": self.backend, **machine, **given.options}
        self._command.check_files(but=self._command.argument)  # The scenario's own file is not read again.
        scenario = self.scenario
        scenario["change"] = [change for change in scenario.get("change", []) if change["time"] < self.time] or None
        # The scenario's paths count from the folder in which it was opened, and new outputs from the present one.
        for name, value in given.options.items():
            if name in catalog().outputs and isinstance(value, str):
                given.options[name] = os.path.join(given.folder, value)
        command = dataclasses.replace(
            given, scenario=scenario, inputs=self._command.inputs | given.inputs, folder=self._command.folder)
        result = run_command(command, progress, quiet=True)
        for note in result.notes:
            if note not in self._notes:
                warn(note)
        return result


def _abandon(worker: Worker, number: int) -> int:
    """Has the worker's next call close a simulation. The garbage collector may call this, so it takes no lock."""
    worker.abandoned.append(number)
    return worker.simulations.pop(number)


def _finite(value: object, name: str) -> float:
    number = to_json(value, name)
    if isinstance(number, bool) or not isinstance(number, (int, float)) or abs(number) > sys.float_info.max:
        raise InputError(f"{name}: {value!r} is not a finite number")
    return float(number)


def _is_mask(at: object) -> bool:
    if isinstance(at, (np.ndarray, pd.Series)):
        return bool(at.dtype.kind == "b")
    if isinstance(at, pd.DataFrame):
        return all(dtype.kind == "b" for dtype in at.dtypes)
    return isinstance(at, list) and len(at) > 0 and (isinstance(at[0], (bool, np.bool_)) or _is_mask(at[0]))


def _cells(at: object) -> list[str]:
    cells = to_json(at, "--paint")
    if not isinstance(cells, list) or cells and isinstance(cells[0], (int, float)):
        cells = [cells]
    return [",".join(map(str, cell)) if isinstance(cell, list) else str(cell) for cell in cells]
