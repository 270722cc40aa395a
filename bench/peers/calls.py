"""Times calls of the Python package, beside other ways to the same DataFrame or array.

The arguments are the program, a lattice's side, a graph's edges and the number of turns. It prints a JSON list of
measurements, and fails if a result differs from the command's.
"""

import io
import json
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import numpy.typing as npt
import pandas as pd
from timing import ARGUMENTS

import epigpu

PROGRAM = ARGUMENTS[0]
SIDE, EDGES, TURNS = map(int, ARGUMENTS[1:])
measurements: list[dict[str, object]] = []


def record(work: str, engine: str, values: list[float]) -> None:
    measurements.append({"work": work, "engine": engine, "values": values})


def milliseconds(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - began)


def take_turns(work: str, calls: dict[str, Callable[[], object]], repeats: int = 1) -> None:
    times: dict[str, list[float]] = {engine: [] for engine in calls}
    for _ in range(TURNS):
        for engine, call in calls.items():
            times[engine] += [milliseconds(call) for _ in range(repeats)]
    for engine, values in times.items():
        record(work, engine, values)


def command(line: str) -> bytes:
    return subprocess.run([PROGRAM, *line.split()], check=True, capture_output=True).stdout


def check_digest(digest: str, line: str) -> None:
    if digest != json.loads(command(line + " --json"))["digest"]:
        raise SystemExit("the digest differs from that of: epigpu " + line)


def small_ode() -> None:
    line = "run ode --population 1000 --beta .5 --gamma .2 --time 100"

    def package() -> epigpu.Result:
        return epigpu.run("ode", population=1000, beta=.5, gamma=.2, time=100)

    calls: dict[str, Callable[[], object]] = {
        "package": lambda: package().series,
        "command": lambda: pd.read_csv(io.BytesIO(command(line + " --csv -")))}
    check_digest(package().digest, line)
    try:
        from scipy.integrate import odeint
    except ImportError:
        take_turns("ode", calls, 20)
        return

    def slopes(state: npt.NDArray[np.float64], time: float) -> tuple[float, float, float]:
        infections, recoveries = .5 * state[0] * state[1] / 1000, .2 * state[1]
        return -infections, infections - recoveries, recoveries

    def scipy() -> pd.DataFrame:
        return pd.DataFrame(odeint(slopes, [999, 1, 0], np.linspace(0, 100, 1001)), columns=["S", "I", "R"])

    if not np.allclose(scipy()["I"], package().series["I"], rtol=1e-4):
        raise SystemExit("the series differs from SciPy's")
    take_turns("ode", calls | {"SciPy": scipy}, 20)


def large_state() -> None:
    line = f"run lattice --size {SIDE} --init I=1% --beta .3 --gamma .2 --seed 1 --steps 5"
    with epigpu.open("lattice", size=SIDE, init={"I": "1%"}, beta=.3, gamma=.2, seed=1, backend="cpu") as simulation:
        simulation.advance(5)
        check_digest(simulation.digest, line + " --save state.npy")
        if not np.array_equal(simulation.state, np.load("state.npy")):
            raise SystemExit("the state differs from the command's")
        take_turns("state", {"package": lambda: simulation.state, "np.load": lambda: np.load("state.npy")}, 5)


def bytes_written() -> float:
    """Only Linux counts them."""
    counters = Path("/proc/self/io")
    return float(counters.read_text().split()[3]) if counters.exists() else 0


def large_graph() -> None:
    line = "run network --graph edges.csv --beta .01 --gamma .3 --seed 1"
    command(f"graph convert er:n={EDGES // 5},m={EDGES} edges.csv --seed 1")
    table = pd.read_csv("edges.csv", comment="#").dropna().astype(int)
    table.to_csv("edges.csv", index=False)

    def run(graph: object) -> str:
        return epigpu.run("network", graph=graph, beta=.01, gamma=.3, seed=1).digest

    graph = epigpu.Graph(table.to_numpy())
    for engine in ("first call", "later call"):
        before = bytes_written()
        duration = milliseconds(lambda: run(graph))
        record("graph bytes", engine, [bytes_written() - before])
        if engine == "first call":
            record("graph", engine, [duration])
    check_digest(run(graph), line)
    check_digest(run(table), line)
    calls: dict[str, Callable[[], object]] = {
        "later call": lambda: run(graph), "DataFrame": lambda: run(table), "command": lambda: command(line)}
    try:
        import networkx
    except ImportError:
        take_turns("graph", calls)
        return
    source = networkx.Graph(list(table.itertuples(index=False)))
    check_digest(run(source), line)
    take_turns("graph", calls | {"NetworkX": lambda: run(source)})


small_ode()
large_state()
large_graph()
print(json.dumps(measurements))
