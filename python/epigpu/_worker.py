"""One running copy of the program, and the exchange of a request for its answer."""

from __future__ import annotations

import contextlib
import io
import os
import selectors
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import cast

from ._ctrl_c import CtrlC
from ._errors import CrashError, RunError
from ._graph import Graph
from ._messages import PROTOCOL_VERSION, Answer, Reply, Request, SentInput, read_frame, write_frame

if sys.platform == "linux":
    import fcntl

# These are the builds that a wheel may hold. Each needs fewer libraries than the one before, and can do less.
BUILDS = ("epigpu", "epigpu-headless", "epigpu-static")

# A worker holds the graphs of its last calls, up to so many of them or of their bytes.
MOST_GRAPHS = 16
MOST_GRAPH_BYTES = 256 << 20

# A program that has been told to stop is killed if it says nothing for so long.
SECONDS_TO_STOP = 10

Input = Graph | bytes
Listener = Callable[[Reply], None]


def environment() -> object:
    """Returns a copy of the variables, to compare. CPython has them undecoded too, which is far quicker."""
    return dict(getattr(os.environ, "_data", os.environ))


def programs() -> list[str]:
    """Returns the paths of the builds to try, the best first."""
    chosen = os.environ.get("EPIGPU_PROGRAM")
    if chosen:
        return [chosen]
    ending = ".exe" if sys.platform == "win32" else ""
    paths = [Path(__file__).parent / "bin" / (build + ending) for build in BUILDS]
    return [str(path) for path in paths if path.exists()]


class Worker:
    """The program as a child process. Whoever holds its lock may make a call."""

    def __init__(self, program: str) -> None:
        self.program = program
        self.lock = threading.Lock()
        # caller is the thread whose call is under way.
        self.caller: int | None = None
        self.environment = environment()
        # passed_over says why the builds before this one could not start.
        self.passed_over: list[str] = []
        # simulations has the thread that opened each, by its number. abandoned has those that are to be closed.
        self.simulations: dict[int, int] = {}
        self.abandoned: list[int] = []
        # The graphs that the program holds are in the order of their last use, each with its size.
        self._graphs: dict[str, int] = {}
        self._parent = os.getpid()
        self._log = tempfile.TemporaryFile(buffering=0)
        try:
            # The pipes have no buffers, so that a forked process inherits no lock and no unsent bytes.
            self._process = subprocess.Popen(
                [program, "serve-python"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, bufsize=0)
        except BaseException:
            self._log.close()
            raise
        self._requests = cast(io.RawIOBase, self._process.stdin)
        self._replies = cast(io.RawIOBase, self._process.stdout)
        if sys.platform == "linux":
            for pipe in (self._requests, self._replies):
                with contextlib.suppress(OSError):  # A wide pipe only makes a large state quicker.
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)

    @classmethod
    def start(cls) -> Worker:
        """Starts the best build that this machine has the libraries for."""
        reasons: list[str] = []
        for program in programs():
            try:
                worker = cls(program)
                worker._await_hello()
            except (OSError, RunError) as error:
                reasons.append(str(error))
            else:
                worker.passed_over = reasons
                return worker
        advice = "this copy of the package holds none; install it with pip, or name a build in EPIGPU_PROGRAM"
        raise RunError("cannot start the program: " + ("; ".join(reasons) or advice))

    def _await_hello(self) -> None:
        try:
            version = read_frame(self._replies).reply.get("protocol")
        except EOFError:
            raise RunError(self._collect_remains(0) or f"{self.program} has ended without a word") from None
        except BaseException:
            self.kill()
            raise
        if version != PROTOCOL_VERSION:
            self.kill()
            raise RunError(f"{self.program} is of another version than this package")

    @property
    def is_inherited(self) -> bool:
        """Whether this process is a fork of the one that started the worker."""
        return os.getpid() != self._parent

    @property
    def is_alive(self) -> bool:
        return not self._requests.closed and self._process.poll() is None

    def call(self, request: Request, inputs: Mapping[str, Input], listen: Listener, *parts: bytes) -> Answer:
        """Sends a request, and returns its answer. Notes and progress go to listen on the way.

        After Ctrl-C, the answer has a failure of the kind "interrupted", even if the work was done.
        """
        all_parts = list(parts)
        request = request.copy()
        request["inputs"] = {name: self._describe(given, all_parts) for name, given in inputs.items()}
        request["forget"] = self._choose_graphs_to_forget(inputs)
        request["close"] = [self.abandoned.pop() for _ in range(len(self.abandoned))]
        if not self.is_alive:
            raise self._crash(0)
        log_start = os.fstat(self._log.fileno()).st_size
        with CtrlC() as ctrl_c:
            try:
                self.caller = threading.get_ident()
                write_frame(self._requests, request, all_parts)
                ctrl_c.forward_to(self._cancel)
                answer, interruption = self._await_answer(listen, ctrl_c)
            except (EOFError, BrokenPipeError):
                if ctrl_c.pressed:
                    self.kill()
                    raise KeyboardInterrupt from None
                raise self._crash(log_start) from None
            except BaseException:
                self.kill()  # The pipes may stand within a frame.
                raise
            finally:
                self.caller = None
        held = answer.reply.get("held", [])
        self._graphs = {digest: size for digest, size in self._graphs.items() if digest in held}
        if interruption is not None:
            raise interruption
        failure = answer.reply.get("failure")
        if ctrl_c.pressed and (failure is None or failure["kind"] != "interrupted"):
            message = "interrupted" if failure is None else "interrupted; " + failure["message"]
            answer.reply["failure"] = {"kind": "interrupted", "message": message}
        return answer

    def _await_answer(self, listen: Listener, ctrl_c: CtrlC) -> tuple[Answer, BaseException | None]:
        """An exception of the listener's or of a signal's handler stops the work, and is returned with the answer."""
        answer = None
        while answer is None or answer.reply["kind"] != "done":
            try:
                if answer is not None:
                    listen(answer.reply)
                self._has_reply(None)
            except BaseException as interruption:
                if ctrl_c.pressed and isinstance(interruption, KeyboardInterrupt):  # It is the second.
                    raise
                return self._stop_work(interruption), interruption
            answer = read_frame(self._replies)
        return answer, None

    def _stop_work(self, reason: BaseException) -> Answer:
        self._cancel()
        while self._has_reply(SECONDS_TO_STOP):
            answer = read_frame(self._replies)
            if answer.reply["kind"] == "done":
                return answer
        raise reason

    def _has_reply(self, seconds: float | None) -> bool:
        """Waits without reading, so that an exception loses nothing. Windows cannot, and leaves that to the read."""
        if sys.platform == "win32":
            return True
        with selectors.PollSelector() as selector:
            selector.register(self._replies, selectors.EVENT_READ)
            return bool(selector.select(seconds))

    def _cancel(self) -> None:
        with contextlib.suppress(OSError, ValueError):  # The next read finds a program that is gone.
            write_frame(self._requests, {"verb": "cancel"})

    def _describe(self, given: Input, parts: list[bytes]) -> SentInput:
        """Adds an input to the parts of a request, unless it is a graph that the program holds."""
        def add(part: bytes) -> int:
            parts.append(part)
            return len(parts)

        if isinstance(given, bytes):
            return {"content": add(given)}
        packed = given._packed
        sent = SentInput(hash=packed.digest)
        if self._graphs.pop(packed.digest, None) is None:
            sent.update(cast(SentInput, {field: add(part) for field, part in packed.parts.items()}))
        self._graphs[packed.digest] = packed.size
        return sent

    def _choose_graphs_to_forget(self, inputs: Mapping[str, Input]) -> list[str]:
        needed = {given._packed.digest for given in inputs.values() if isinstance(given, Graph)}
        forgotten = []
        for digest in list(self._graphs):
            is_full = len(self._graphs) > MOST_GRAPHS or sum(self._graphs.values()) > MOST_GRAPH_BYTES
            if is_full and needed and digest not in needed:
                del self._graphs[digest]
                forgotten.append(digest)
        return forgotten

    def _crash(self, log_start: int) -> CrashError:
        last_words = self._collect_remains(log_start)
        status = self._process.returncode
        how = f"has ended with status {status}"
        if status < 0:
            how = "was ended by the signal " + (signal.strsignal(-status) or str(-status))
        message = f"the program {how}, and its open simulations are lost; the next call starts it again"
        return CrashError(message + (f". It said:\n{last_words}" if last_words else ""))

    def _collect_remains(self, log_start: int) -> str:
        """Waits for a program that is ending, and returns the start of what it has printed from some place on."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        printed = b""
        if not self._log.closed:
            self._log.seek(log_start)
            printed = self._log.read(1500)
        self.kill()
        return printed.decode(errors="replace").strip()

    def stop(self) -> None:
        """Lets the program end, which it does at the end of its input."""
        self._requests.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        self.kill()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._close_files()

    def disown(self) -> None:
        """Lets go of an inherited worker, which stays its parent's."""
        self._process.returncode = 0  # Popen then neither waits for it nor warns of it.
        self._close_files()

    def _close_files(self) -> None:
        self._requests.close()
        self._replies.close()
        self._log.close()
