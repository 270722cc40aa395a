"""The command `epigpu`, run from the builds in this package."""

import os
import subprocess
import sys

from ._errors import Error
from ._worker import Worker


def main() -> int:
    """Passes the command line to the best build that can start here."""
    try:
        probe = Worker.start()
    except Error as error:
        print("epigpu:", error, file=sys.stderr)
        return 1
    probe.stop()
    command = [probe.program, *sys.argv[1:]]
    if os.name == "posix":
        os.execvp(probe.program, command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
