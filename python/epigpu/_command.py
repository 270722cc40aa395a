"""A command for the program."""

from __future__ import annotations

import dataclasses
import os
import stat
from collections.abc import Mapping
from dataclasses import dataclass, field

from ._catalog import catalog
from ._errors import RunError
from ._labels import Labels
from ._messages import Json, Request
from ._worker import Input

# These options are for a film or a checkpoint, and have no bearing on a result.
_ASIDES = ("record", "frames", "window", "radial", "checkpoint", "checkpoint-every")


@dataclass
class Command:
    """All that the program needs for a call. It holds copies, so it can be made again later or in another process."""

    verb: str
    folder: str
    argument: str = ""
    scenario: Json = None
    options: dict[str, Json] = field(default_factory=dict)
    inputs: dict[str, Input] = field(default_factory=dict)
    # notes has the remarks on the inputs, and stamps the size and the time of each file that is named as one.
    notes: list[str] = field(default_factory=list)
    stamps: dict[str, tuple[int, int] | None] = field(default_factory=dict)
    # labels has those of the nodes. varied has, by axis, what the user calls a sweep's inputs and nodes.
    labels: Labels | None = None
    varied: dict[str, dict[str, object]] = field(default_factory=dict)
    # axis_names has the user's spelling of each axis.
    axis_names: dict[str, str] = field(default_factory=dict)

    def request(self) -> Request:
        request: Request = {"verb": self.verb, "folder": self.folder, "argument": self.argument}
        request["options"] = [{"name": name, "value": value} for name, value in self.options.items()]
        if self.scenario is not None:
            request["scenario"] = self.scenario
        return request

    def stamp_of(self, path: str) -> tuple[int, int] | None:
        try:
            status = os.stat(os.path.join(self.folder, path))
        except (OSError, ValueError):
            return None
        return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None

    def check_files(self, but: str = "") -> None:
        """Refuses to go on from inputs that have changed since the command was put together."""
        for path, stamp in self.stamps.items():
            if path != but and self.stamp_of(path) != stamp:
                raise RunError(f"the runs cannot be repeated for this, since {path} has changed")

    def again(self, options: Mapping[str, Json]) -> Command:
        """Returns the command with some other options. It keeps in memory what this one wrote to files."""
        outputs = catalog().outputs
        kept: dict[str, Json] = {
            name: True if name in outputs and isinstance(value, str) else value
            for name, value in self.options.items() if name not in _ASIDES}
        return dataclasses.replace(self, options={**kept, **options})
