"""What a notebook or a terminal shows: pictures, films and progress."""

from __future__ import annotations

import base64
import contextlib
import html
import multiprocessing
import os
import shutil
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from ._errors import InputError

# A Progress is given some words, how much is done, and of what total. A total of 0 is not known.
Progress = Callable[[str, float, float], object]


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def text_html(text: str) -> str:
    """Returns HTML that shows a text as it is. The classes keep a notebook from taking a part of it for mathematics."""
    return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(text)}</pre>'


def _image_html(media_type: str, content: bytes, description: str) -> str:
    source = f"data:{media_type};base64,{base64.b64encode(content).decode()}"
    return f'<img src="{source}" alt="{description}" style="max-width:100%">'


@dataclass(frozen=True, repr=False)
class Picture:
    """A figure, which a notebook shows. `png` is the content of its file."""

    png: bytes

    def _repr_png_(self) -> bytes:
        return self.png

    def html(self) -> str:
        return _image_html("image/png", self.png, "A figure of the result")


@dataclass(frozen=True, repr=False)
class Film:
    """A film, which a notebook plays. `gif` is the content of its file."""

    gif: bytes

    def _repr_html_(self) -> str:
        return _image_html("image/gif", self.gif, "A film of the run")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the film as a GIF file, whole or not at all."""
        target = Path(path).expanduser()
        unfinished = target.with_name(f".epigpu-{os.urandom(8).hex()}.tmp")
        try:
            unfinished.write_bytes(self.gif)
            unfinished.replace(target)
        except OSError as error:
            raise InputError(f"cannot write {target}: {error.strerror}") from None
        finally:
            with contextlib.suppress(OSError):
                unfinished.unlink()


class _DisplayHandle(Protocol):
    def update(self, bundle: dict[str, str], *, raw: bool) -> None: ...


class ProgressBar:
    """Shows progress in a notebook or on a terminal. Calls in other threads and processes would garble that."""

    def __init__(self) -> None:
        self._handle: _DisplayHandle | None = None
        self._printed = 0

    def show(self, words: str, done: float, total: float) -> None:
        if threading.current_thread() is not threading.main_thread() or multiprocessing.parent_process() is not None:
            return
        if in_notebook():
            extent = f' value="{done}" max="{total}"' if total else ""
            self._display({"text/html": f"<progress{extent}></progress> {html.escape(words)}", "text/plain": words})
        elif sys.stderr is not None and sys.stderr.isatty():
            share = f"{done / total:4.0%} " if total else ""
            self._print((share + words)[:shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._handle is not None:
            self._display({"text/html": "", "text/plain": ""})
        if self._printed:
            self._print("")

    def _display(self, bundle: dict[str, str]) -> None:
        if self._handle is None:
            self._handle = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
        else:
            self._handle.update(bundle, raw=True)

    def _print(self, line: str) -> None:
        print("\r" + line.ljust(self._printed), end="\r", file=sys.stderr, flush=True)
        self._printed = len(line)
