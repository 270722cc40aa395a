"""The exceptions and the warning of the package."""

from __future__ import annotations

import inspect
import os
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Report


class Error(Exception):
    """Anything that goes wrong in epigpu. If the work was done all the same, `result` has it."""

    result: Report | None = None


class InputError(Error, ValueError):
    """A mistake in what was given. The message is the command's, so it names a key by its flag."""


class RunError(Error, RuntimeError):
    """A failure of the machine, such as a full disk, too little memory or a faulty GPU."""


class CrashError(RunError):
    """The program died, as it does when a driver crashes. The next call starts it again."""


class UnavailableError(RunError):
    """This machine has no GPU driver, or can open no window."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a call. `result` has what there was by then, or is None."""

    result: Report | None = None


class Note(UserWarning):
    """A remark on what was guessed or left out."""


def warn(text: str) -> None:
    """Issues a Note, at the line outside this package that led to it."""
    folder = os.path.dirname(__file__)
    level = 1
    frame = inspect.currentframe()
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == folder:
        level += 1
        frame = frame.f_back
    warnings.warn(text, Note, stacklevel=level)
