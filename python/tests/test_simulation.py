"""Runs that Python steps."""

import copy
import gc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import command

import epigpu

SIR = dict(beta=.3, gamma=.2, seed=1)


@pytest.mark.parametrize("backend", ["gpu", "cpu", "reference"])
def test_a_policy_repeats_as_a_scenario(backend):
    cells = (np.random.default_rng(1).random((40, 70)) < .02).astype(int)
    with epigpu.open("lattice", load=cells, backend=backend, **SIR) as simulation:
        assert simulation.backend == backend and np.array_equal(simulation.state, cells)
        simulation.advance(5)
        simulation.set(beta=.1, gamma=.3)
        before = simulation.state
        is_chosen = (before == 0) & (np.random.default_rng(2).random(cells.shape) < .5)
        simulation.paint("R", is_chosen)
        assert np.array_equal(simulation.state, np.where(is_chosen, 2, before))
        simulation.advance()
        simulation.paint("I", (69, 0))
        assert simulation.state[0, 69] == 1
        simulation.advance(4)
        assert simulation.time == 10
        assert list(simulation.counts.values()) == np.bincount(simulation.state.ravel()).tolist()
        replayed = simulation.replay(backend="reference")
        assert replayed.digest == simulation.digest
        assert np.array_equal(replayed.state, simulation.state)


def test_the_digest_is_the_commands():
    with epigpu.open("lattice", size=50, **SIR) as simulation:
        simulation.advance(7)
        assert simulation.digest == command("run lattice --size 50 --beta .3 --gamma .2 --seed 1 --steps 7")["digest"]


@pytest.mark.parametrize("model, keys, shape", [
    ("network", dict(graph="ba:n=30,m=2", **SIR), (30,)),
    ("contact", dict(graph="ba:n=30,m=2", **SIR), (30,)),
    ("reedfrost", dict(population=16, p=.2, individuals=True, seed=1), (4, 4)),
    ("mixed", dict(population=30, **SIR), (3,)),
    ("ode", dict(population=30, beta=.3, gamma=.2), (3,)),
    ("diffusion", dict(size=(6, 5), diffusion={"I": 1}, **SIR), (3, 5, 6)),
    ("metapop", dict(graph="cities:n=4", **SIR), (3, 4))])
def test_a_state_has_the_shape_of_its_model(model, keys, shape):
    with epigpu.open(model, **keys) as simulation:
        simulation.advance(2)
        state = simulation.state
        assert state.shape == shape
        amounts = np.bincount(state.ravel(), minlength=3) if state.dtype == np.uint8 else state.reshape(3, -1).sum(1)
        assert amounts == pytest.approx(list(simulation.counts.values()), rel=1e-5)
        assert simulation.replay().digest == simulation.digest


def test_shares_go_back_in():
    keys = dict(diffusion={"I": 1}, dt=.125, **SIR)
    with epigpu.open("diffusion", size=(6, 5), **keys) as first:
        first.advance(1)
        with epigpu.open("diffusion", load=first.state, **keys) as second:
            first.advance(1)
            second.advance(1)
            assert np.array_equal(second.state, first.state)


@pytest.mark.parametrize("model", ["network", "contact"])
def test_nodes_are_painted_by_label_or_by_mask(model):
    with epigpu.open(model, graph=nx.grid_2d_graph(1, 6), source=(0, 2), beta=1, gamma=0, seed=1) as simulation:
        simulation.paint("R", (0, 1))
        simulation.paint("R", np.arange(6) == 4)
        simulation.advance(50)
        states = dict(zip(simulation.nodes, simulation.state))
        assert states == {(0, 0): 0, (0, 1): 2, (0, 2): 1, (0, 3): 1, (0, 4): 2, (0, 5): 0}
        assert simulation.replay().digest == simulation.digest


@pytest.mark.parametrize("at", [
    [False] * 3 + [True] * 2, pd.Series([True, False, True], index=[5, 1, 4]), np.array([4., 5.]), {4, 5},
    pd.Series([False] * 3 + [True] * 2, index=range(1, 6), dtype="boolean")])
def test_any_mask_paints_its_nodes(at):
    with epigpu.open("network", graph=nx.path_graph(range(1, 6)), source=1, **SIR) as simulation:
        for mistake in [pd.Series([True] * 5), {4: True}, [True]]:
            with pytest.raises(epigpu.InputError):
                simulation.paint("R", mistake)
        simulation.paint("R", at)
        simulation.set(pd.Series({"beta": .1}))
        assert simulation.state.tolist() == [1, 0, 0, 2, 2]
        assert simulation.replay(series=False, progress=False).digest == simulation.digest


def test_what_is_refused_changes_nothing():
    with epigpu.open("lattice", size=9, **SIR) as simulation:
        scenario, digest = simulation.scenario, simulation.digest
        for mistake in [
            lambda: simulation.advance(.5), lambda: simulation.advance(-1), lambda: simulation.advance("soon"),
            lambda: simulation.set(beta=.1, gamma=2), lambda: simulation.set(betta=.1),
            lambda: simulation.set(beta=np.nan), lambda: simulation.paint("R", [(1, 1), (9, 9)]),
            lambda: simulation.paint("X", (1, 1)), lambda: simulation.paint("R", np.ones((9, 8), bool)),
            lambda: simulation.paint("R", (1, 1), radius=-1), lambda: simulation.paint("R", np.ones((9, 9), int)),
        ]:
            with pytest.raises(epigpu.InputError):
                mistake()
        with pytest.raises(ValueError, match="read-only"):
            simulation.state[0, 0] = 1
        with pytest.raises(TypeError, match="cannot be copied"):
            copy.deepcopy(simulation)
        assert (simulation.scenario, simulation.digest) == (scenario, digest)
    simulation.close()
    with pytest.raises(ValueError, match="closed"):
        simulation.advance()


@pytest.mark.parametrize("model, keys, message", [
    ("reedfrost", dict(population=9, p=.1), "no single run"),
    ("lattice", dict(runs=5), "--runs: open would ignore this"),
    ("lattice", dict(csv="a.csv"), "--csv: unknown flag")])
def test_what_cannot_be_stepped_is_refused(model, keys, message):
    with pytest.raises(epigpu.InputError, match=message):
        epigpu.open(model, **keys)


def test_a_simulation_that_is_dropped_is_closed():
    simulation = epigpu.open("gh", size=9)
    worker, number = simulation._worker, simulation._number
    del simulation
    gc.collect()
    with worker.lock:
        answer = worker.call({"verb": "digest", "simulation": number}, {}, print)
    assert "no simulation" in answer.reply["failure"]["message"]
