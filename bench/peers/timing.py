"""What the peer scripts share."""

import sys
import time
from collections.abc import Callable

ARGUMENTS: list[str] = sys.argv[1:]


def report(work: Callable[[], float]) -> None:
    """Does the work once. Prints its seconds, and then its result, which is held against epigpu's."""
    began = time.perf_counter()
    result = work()
    print(time.perf_counter() - began, result)
