"""Turns Ctrl-C into a request to stop, so that no exception cuts a frame in two."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable
from types import FrameType


class CtrlC:
    """Handles Ctrl-C within a with block. It leaves alone any thread but the main one, and a handler of the user's."""

    def __init__(self) -> None:
        self._pressed_at: float | None = None
        self._cancel: Callable[[], None] | None = None
        self._handles = False

    @property
    def pressed(self) -> bool:
        return self._pressed_at is not None

    def __enter__(self) -> CtrlC:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._handle)
            self._handles = True
        return self

    def __exit__(self, *exception: object) -> None:
        if self._handles:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def forward_to(self, cancel: Callable[[], None]) -> None:
        """Has cancel called on Ctrl-C, or at once if that has been pressed."""
        self._cancel = cancel
        if self.pressed:
            cancel()

    def _handle(self, number: int, frame: FrameType | None) -> None:
        if self._pressed_at is None:
            self._pressed_at = time.monotonic()
            if self._cancel is not None:
                self._cancel()
        elif time.monotonic() - self._pressed_at > 1:  # The command timeout sends its signal twice in a row.
            raise KeyboardInterrupt
