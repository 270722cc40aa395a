"""Threads, forks, signals and crashes."""

import concurrent.futures
import multiprocessing
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import joblib
import networkx as nx
import pytest
from conftest import ENDLESS, children_of, command, is_running, start_python, wait_until

import epigpu
from epigpu._pool import MOST_IDLE

GRAPH = nx.barabasi_albert_graph(300, 2, seed=1)


def outbreak(seed):
    return epigpu.run("network", graph=GRAPH, beta=.3, gamma=.3, runs=50, seed=seed, backend=["cpu", "gpu"][seed % 2])


def in_threads(seeds):
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        return list(pool.map(outbreak, seeds))


def in_forks(seeds):
    with multiprocessing.get_context("fork").Pool(3) as pool:
        return pool.map(outbreak, seeds)


def in_joblib(seeds):
    graph = epigpu.Graph(GRAPH)
    call = joblib.delayed(epigpu.run)
    return joblib.Parallel(2)(call("network", graph=graph, beta=.3, gamma=.3, runs=50, seed=seed) for seed in seeds)


@pytest.mark.parametrize("spread", [in_threads, in_forks, in_joblib])
def test_parallel_calls_give_the_same_results(spread):
    seeds = range(12)
    with epigpu.open("gh", size=16, soup=True, seed=1) as bystander:
        expected = [outbreak(seed) for seed in seeds]
        results = spread(seeds)
        assert [result.digest for result in results] == [result.digest for result in expected]
        assert results[5].nodes.equals(expected[5].nodes)
        bystander.advance(3)
        assert bystander.digest == command("run gh --size 16 --soup --seed 1 --steps 3")["digest"]


class Enough(Exception):
    pass


def test_a_long_call_holds_up_no_other_thread_and_no_fork():
    has_begun, is_enough = threading.Event(), threading.Event()

    def watch(words, done, total):
        assert "of 1,000,000 runs" in words and 0 <= done < total == 10**6
        has_begun.set()
        if is_enough.is_set():
            raise Enough

    with concurrent.futures.ThreadPoolExecutor(1) as pool, epigpu.open("gh", size=16) as simulation:
        long_call = pool.submit(epigpu.run, "lattice", progress=watch, **ENDLESS)
        try:
            assert has_begun.wait(60)
            simulation.advance()
            assert in_forks([2])[0].digest == outbreak(2).digest
        finally:
            is_enough.set()
        assert isinstance(long_call.exception(), Enough)


def test_a_timeout_stops_the_call_and_spares_the_simulations():
    def time_out(*signaled):
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, time_out)
    with epigpu.open("gh", size=16) as simulation:
        with pytest.raises(TimeoutError):
            epigpu.run("lattice", progress=lambda *progress: signal.setitimer(signal.ITIMER_REAL, .02), **ENDLESS)
        signal.signal(signal.SIGALRM, before)
        simulation.advance()
        assert simulation.time == 1


def test_a_simulation_that_is_read_within_its_own_call_does_not_hang():
    with epigpu.open("gh", size=256, soup=True, progress=lambda *progress: simulation.digest) as simulation:
        with pytest.raises(epigpu.RunError, match="from within a call"):
            simulation.advance(10**9)


def test_spare_programs_are_stopped():
    threads = MOST_IDLE + 3
    all_are_open = threading.Barrier(threads)

    def step(_):
        with epigpu.open("gh", size=9):
            all_are_open.wait(60)

    with concurrent.futures.ThreadPoolExecutor(threads) as pool:
        list(pool.map(step, range(threads)))
    assert len(children_of(os.getpid())) == MOST_IDLE


def test_threads_can_share_a_simulation():
    with epigpu.open("gh", size=16, soup=True, seed=1) as simulation:
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            states = list(pool.map(lambda _: simulation.state.shape, range(40)))
        assert states == [(16, 16)] * 40


def test_a_fork_cannot_use_its_parents_simulation():
    with start_python("""
        simulation = epigpu.open("gh", size=16)
        if os.fork() == 0:
            try:
                simulation.advance()
            except epigpu.RunError as error:
                print(error)
            simulation.close()
            sys.exit()
        os.wait()
        simulation.advance()
        print(simulation.time)
    """) as python:
        assert python.stdout.read().splitlines() == [
            "the simulation belongs to the process that opened it; open one in this process", "1.0"]


def test_a_fork_from_c_gets_a_program_of_its_own():
    with start_python("""
        import ctypes
        first = epigpu.run("gh", size=16, seed=1).digest
        child = ctypes.PyDLL(None).fork()
        same = {epigpu.run("gh", size=16, seed=1).digest for _ in range(50)} == {first}
        if child == 0:
            os._exit(0 if same else 1)
        print(same, os.waitpid(child, 0)[1])
    """) as python:
        assert python.stdout.read() == "True 0\n"


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_ctrl_c_keeps_the_partial_result_and_python(send):
    with start_python("""
        def announce(*progress):
            if not announced:
                announced.append(print("running"))

        simulation = epigpu.open("gh", size=256, soup=True, seed=1)
        announced = []
        try:
            epigpu.run("lattice", progress=announce, **ENDLESS)
        except KeyboardInterrupt as interruption:
            result = interruption.result
        assert result is epigpu.last_interrupted() and result.partial
        assert 0 < len(result.outcomes) == result.summary["runs"] and len(result.series) == 1001
        assert result.digest == epigpu.run("lattice", **ENDLESS | {"runs": result.summary["runs"]}).digest

        simulation._progress, announced = announce, []
        try:
            simulation.advance(10**9)
        except KeyboardInterrupt:
            stopped = simulation.time
        simulation.advance(2)
        assert 0 < stopped == simulation.time - 2
        try:
            print("running")
            time.sleep(60)
        except KeyboardInterrupt:
            simulation.advance()
            print("usable")
    """) as python:
        for _ in range(3):
            assert python.stdout.readline() == "running\n"
            send(python.pid, signal.SIGINT)
        assert python.stdout.read() == "usable\n"


def test_an_interrupted_run_goes_on_from_its_checkpoint():
    def stop(*progress):
        os.kill(os.getpid(), signal.SIGINT)
        raise Enough

    keys = ENDLESS | {"checkpoint": "work.epigpu"}
    with pytest.raises(Enough):
        epigpu.run("lattice", progress=stop, **keys)
    with pytest.warns(epigpu.Note, match="going on from work.epigpu"), pytest.raises(epigpu.Interrupted) as raised:
        epigpu.run("lattice", progress=lambda *progress: os.kill(os.getpid(), signal.SIGINT), **keys)
    result = raised.value.result
    assert result.outcomes["run"].tolist() == list(range(result.summary["runs"]))
    with pytest.raises(ValueError, match="an interrupted run cannot be repeated"):
        result.trajectories


def test_a_second_ctrl_c_ends_a_program_that_hangs():
    with start_python("""
        def announce(*progress):
            print("running")
        try:
            epigpu.run("lattice", progress=announce, **ENDLESS)
        except KeyboardInterrupt:
            print("gave up", epigpu.run("gh", size=9).summary["model"])
    """) as python:
        python.stdout.readline()
        program, = children_of(python.pid)
        os.kill(program, signal.SIGSTOP)
        for _ in range(10):
            if is_running(program):
                python.send_signal(signal.SIGINT)
                time.sleep(1.5)
        assert not is_running(program)
        assert python.stdout.read().endswith("gave up gh\n")


@pytest.mark.parametrize("work", [
    "print('ready'); time.sleep(600)",
    "epigpu.run('lattice', progress=lambda *progress: print('ready'), **ENDLESS)",
    # The forked process keeps the pipes open, as no handler of Python's has run in it.
    "import ctypes; ctypes.PyDLL(None).fork() and print('ready'); sys.stdin.read()"])
def test_a_killed_python_leaves_no_process(work):
    with start_python("epigpu.open('gh', size=9, backend='gpu')\n" + work, stdin=subprocess.PIPE) as python:
        assert python.stdout.readline() == "ready\n"
        program, = children_of(python.pid)
        python.kill()
        wait_until(lambda: not is_running(program))


@pytest.mark.parametrize("cause, words", [(signal.SIGSEGV, "segmentation violation"), (signal.SIGKILL, "Killed")])
def test_a_crash_is_an_exception(cause, words):
    def crash(*progress):
        for program in children_of(os.getpid()):
            os.kill(program, cause)

    expected = outbreak(1).digest
    with epigpu.open("gh", size=9) as simulation:
        with pytest.raises(epigpu.CrashError, match=words):
            epigpu.run("lattice", backend="gpu", progress=crash, **ENDLESS)
        with pytest.raises(epigpu.CrashError):
            simulation.advance()
    assert outbreak(1).digest == expected


def test_a_program_that_died_while_idle_is_replaced():
    expected = outbreak(2).digest
    for program in children_of(os.getpid()):
        os.kill(program, signal.SIGKILL)
        wait_until(lambda: len(list(Path(f"/proc/{program}/task").iterdir())) == 1 and not is_running(program))
    assert outbreak(2).digest == expected


def test_the_program_opens_no_socket():
    outbreak(1)
    programs = children_of(os.getpid())
    files = [os.readlink(file) for program in programs for file in Path(f"/proc/{program}/fd").iterdir()]
    assert any(file.startswith("pipe:") for file in files)
    assert not any(file.startswith("socket:") for file in files)


def test_a_program_that_cannot_start_says_why(monkeypatch):
    monkeypatch.setenv("EPIGPU_PROGRAM", "./missing")
    with pytest.raises(epigpu.RunError, match="cannot start the program: .*No such file"):
        outbreak(1)
