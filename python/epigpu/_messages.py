"""What the package and the program say to each other. cmd/epigpu/serve_messages.go describes each field.

A frame is the number of its parts, the length of each, and then the parts. Part 0 is a JSON object, which refers to the
others by their indices.
"""

from __future__ import annotations

import io
import json
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict, Union

PROTOCOL_VERSION = 1

Json = Union[None, bool, int, float, str, Sequence["Json"], dict[str, "Json"]]

# A summary is the program's JSON, whose fields go by the model. A caller indexes it freely, as with json.loads.
JsonObject = dict[str, Any]


class Option(TypedDict):
    name: str
    value: Json


class SentInput(TypedDict, total=False):
    content: int
    hash: str
    reading: int
    nodes: int
    starts: int
    ends: int
    weights: int


class Paint(TypedDict):
    compartment: str
    at: list[str]
    radius: int


class Request(TypedDict, total=False):
    verb: str
    folder: str
    argument: str
    scenario: Json
    options: list[Option]
    inputs: dict[str, SentInput]
    forget: list[str]
    close: list[int]
    simulation: int
    time: float
    parameters: dict[str, float]
    paints: list[Paint]
    figure: int


class Column(TypedDict, total=False):
    name: str
    numbers: int
    codes: int
    levels: list[str]


class File(TypedDict, total=False):
    columns: list[Column]
    content: int


class Failure(TypedDict):
    kind: str
    message: str


class Status(TypedDict):
    time: float
    compartments: list[str]
    counts: list[float]


class Array(TypedDict):
    dtype: str
    shape: list[int] | None
    values: int


class Reply(TypedDict, total=False):
    kind: str
    protocol: int
    text: str
    done: float
    total: float
    failure: Failure
    held: list[str]
    summary: int
    figure: int
    no_figure: str
    files: dict[str, File]
    status: Status
    array: Array


@dataclass
class Answer:
    """A reply, with the parts of its frame."""

    reply: Reply
    parts: list[bytearray]

    def summary(self) -> JsonObject:
        summary: JsonObject = json.loads(self.parts[self.reply["summary"]])
        return summary


def write_frame(pipe: io.RawIOBase, request: Request, parts: Sequence[bytes] = ()) -> None:
    """Writes a request. The parts are those from index 1 on."""
    header = json.dumps(request, allow_nan=False).encode()
    lengths = [len(header), *map(len, parts)]
    head = struct.pack(f"<{1 + len(lengths)}Q", len(lengths), *lengths)
    for content in (head + header, *parts):
        rest = memoryview(content)
        while rest:
            rest = rest[pipe.write(rest):]


def read_frame(pipe: io.RawIOBase) -> Answer:
    """Reads a reply. It raises EOFError if the program has ended."""
    count, = struct.unpack("<Q", _read(pipe, 8))
    if count > 1 << 20:
        raise EOFError("this is not a frame")
    lengths = struct.unpack(f"<{count}Q", _read(pipe, 8 * count))
    parts = [_read(pipe, length) for length in lengths]
    return Answer(json.loads(parts[0]), parts)


def _read(pipe: io.RawIOBase, length: int) -> bytearray:
    content = bytearray(length)
    rest = memoryview(content)
    while rest:
        received = pipe.readinto(rest)
        if not received:
            raise EOFError("the pipe is closed")
        rest = rest[received:]
    return content
