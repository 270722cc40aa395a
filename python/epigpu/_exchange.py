"""Makes a call on a worker: shows its progress, passes its notes on, and turns its failure into an exception."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ._display import Progress, ProgressBar
from ._errors import Error, InputError, Interrupted, RunError, UnavailableError, warn
from ._messages import Answer, Reply, Request
from ._pool import pool
from ._worker import Input, Worker

if TYPE_CHECKING:
    from ._command import Command

_EXCEPTIONS: dict[str, type[Error] | type[Interrupted]] = {
    "input": InputError,
    "interrupted": Interrupted,
    "no device": UnavailableError,
    "no window": UnavailableError,
}


@dataclass
class Exchange:
    """How to make a call, and the notes that it has brought. A quiet one does not issue them as warnings."""

    progress: bool | Progress = True
    quiet: bool = False
    notes: list[str] = field(default_factory=list)

    def on(self, worker: Worker, request: Request, inputs: Mapping[str, Input], *parts: bytes) -> Answer:
        """Makes the call on a worker whose lock is held."""
        bar = ProgressBar()

        def listen(reply: Reply) -> None:
            if reply["kind"] == "note":
                self.note(reply["text"])
            elif self.progress:
                show = self.progress if callable(self.progress) else bar.show
                show(reply["text"], reply.get("done", 0), reply.get("total", 0))

        try:
            answer = worker.call(request, inputs, listen, *parts)
        finally:
            bar.clear()
        failure = answer.reply.get("failure")
        if failure is not None and _EXCEPTIONS.get(failure["kind"]) is UnavailableError and worker.passed_over:
            failure["message"] += f" (a fuller build could not start: {worker.passed_over[-1]})"
        return answer

    def on_command(self, worker: Worker, command: Command, simulation: int = 0) -> Answer:
        """Is `on` for a command, whose inputs may have brought notes. One that opens a simulation gives its number."""
        for text in command.notes:
            self.note(text)
        request = command.request()
        request["simulation"] = simulation
        return self.on(worker, request, command.inputs)

    def note(self, text: str) -> None:
        self.notes.append(text)
        if not self.quiet:
            warn(text)


def exception_of(answer: Answer) -> Error | Interrupted | None:
    failure = answer.reply.get("failure")
    if failure is None:
        return None
    return _EXCEPTIONS.get(failure["kind"], RunError)(failure["message"])


def check(answer: Answer) -> Answer:
    """Raises the exception for an answer's failure, if it has one."""
    exception = exception_of(answer)
    if exception is not None:
        raise exception
    return answer


def ask(request: Request, *parts: bytes) -> Answer:
    """Makes a call that has no inputs, on any worker."""
    with pool.borrow() as worker:
        return check(Exchange().on(worker, request, {}, *parts))
