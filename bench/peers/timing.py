"""What the peer scripts share. Each takes the number of repeats, then its own arguments."""

import json
import sys
import time
from collections.abc import Callable

REPEATS: int = int(sys.argv[1])
ARGUMENTS: list[str] = sys.argv[2:]


def report(version: str, work: Callable[[], float], warm_up: bool = True) -> None:
    """Times work, which returns the units that it did, and prints the rates as JSON."""
    if warm_up:
        work()
    rates: list[float] = []
    for _ in range(REPEATS if warm_up else 1):
        began = time.perf_counter()
        units = work()
        rates.append(units / (time.perf_counter() - began))
    json.dump({"version": version, "rates": rates}, sys.stdout)
