"""A call gives what the command gives."""

import datetime
import fractions
import pickle
import re
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PROGRAM, assert_is_file, command, complaint

import epigpu

SIR = dict(beta=.4, gamma=.2, seed=1)
FLAGS = "--beta .4 --gamma .2 --seed 1"

CALLS = [
    ("gh", dict(size=(40, 30), soup=True, steps=30, seed=1), "--size 40x30 --soup --steps 30 --seed 1"),
    ("lattice", dict(size=32, source=(3, 4), runs=20, **SIR), f"--size 32 --source 3,4 --runs 20 {FLAGS}"),
    ("lattice", dict(size=32, source=[(3, 4), (9, 1)], backend="gpu", **SIR),
     f"--size 32 --source 3,4 --source 9,1 --backend gpu {FLAGS}"),
    ("reedfrost", dict(population=500, p=fractions.Fraction(1, 200), runs=1e3, quantiles=np.array([.1, .9]), seed=2),
     "--population 500 --p .005 --runs 1000 --quantiles .1,.9 --seed 2"),
    ("network", dict(graph="ba:n=200,m=2", source=[3, 4], quarantine="traced", quarantine_factor=.2, runs=50, **SIR),
     f"--graph ba:n=200,m=2 --source 3 --source 4 --quarantine traced --quarantine-factor .2 --runs 50 {FLAGS}"),
    ("contact", dict(graph="ba:n=200,m=2", duration={"I": "gamma:shape=3"}, runs=np.int64(50), **SIR),
     f"--graph ba:n=200,m=2 --duration I=gamma:shape=3 --runs 50 {FLAGS}"),
    ("mixed", dict(population=300, init=pd.Series({"I": 5, "R": 9}), also=["new_cases", "rt"], runs=9, **SIR),
     f"--population 300 --init I=5,R=9 --also new_cases,rt --runs 9 {FLAGS}"),
    ("ode", dict(population=1e6, disease="seir", set={"sigma": 1 / 3}, beta=.4, gamma=.2, time=None),
     "--population 1000000 --disease seir --sigma 1/3 --beta .4 --gamma .2"),
    ("diffusion", dict(size=16, diffusion={"I": 1}, time=5, **SIR), f"--size 16 --diffusion I=1 --time 5 {FLAGS}"),
    ("metapop", dict(graph="cities:n=10", time=30, runs=3, **SIR), f"--graph cities:n=10 --time 30 --runs 3 {FLAGS}"),
]


@pytest.mark.parametrize("model, keys, flags", CALLS, ids=[call[0] for call in CALLS])
def test_a_run_is_the_commands(model, keys, flags):
    result = epigpu.run(model, **keys)
    expected = command(f"run {model} {flags} --csv series.csv --outcomes outcomes.csv --plot figure.png")
    assert result.digest == expected["digest"]
    assert result.summary | {"seconds": 0} == expected | {"seconds": 0}
    assert_is_file(result.series, "series.csv")
    assert_is_file(result.outcomes, "outcomes.csv")
    assert result.outcomes["run"].dtype == np.int64
    assert result.figure.png == Path("figure.png").read_bytes()
    bare = epigpu.run(model, series=False, outcomes=False, **keys | {"also": None})
    assert bare.series.equals(result.series[bare.series.columns])


def test_every_model_is_tried():
    assert {call[0] for call in CALLS} == set(epigpu.models())


@pytest.mark.parametrize("asks", [False, True])
def test_further_tables_are_kept_or_made_again(asks):
    wanted = dict(events=True, nodes=True, trajectories=True) if asks else dict(series=False, outcomes=False)
    result = epigpu.run("contact", graph="ba:n=50,m=2", beta=.4, gamma=.2, runs=5, **wanted)
    command(f"run contact --graph ba:n=50,m=2 --beta .4 --gamma .2 --runs 5 --seed {result.summary['seed']} "
            "--events events.csv --nodes nodes.csv --trajectories paths.csv --csv series.csv")
    assert_is_file(result.events.astype({"infector": float}), "events.csv")
    assert_is_file(result.nodes.astype({"label": int}), "nodes.csv")
    assert_is_file(result.trajectories, "paths.csv")
    assert_is_file(result.series, "series.csv")


def test_a_table_that_was_asked_for_needs_no_second_run():
    Path("graph.txt").write_text("0 1\n1 2\n2 3\n3 4\n")
    kept, unkept = (epigpu.run("network", graph="graph.txt", source=0, nodes=ask, **SIR) for ask in (True, None))
    Path("graph.txt").write_text("0 1\n1 2\n")
    assert len(kept.nodes) == 5
    with pytest.raises(epigpu.RunError, match="graph.txt has changed"):
        unkept.nodes


def test_a_repeat_that_only_ends_alike_is_refused():
    Path("run.toml").write_text('version = 1\nmodel = "contact"\ngraph = "graph.txt"\nsource = "a"\n')
    Path("graph.txt").write_text("a b\nb c\nc d\n")
    result = epigpu.run("run.toml", beta=1, gamma=.01, seed=1)
    Path("graph.txt").write_text("a b\na c\na d\n")
    assert epigpu.run("run.toml", beta=1, gamma=.01, seed=1).digest == result.digest
    with pytest.raises(epigpu.RunError, match="has an input file changed"):
        result.events


def test_a_result_outlives_its_folder(monkeypatch):
    Path("below").mkdir()
    monkeypatch.chdir("below")
    result = epigpu.run("mixed", population=50, runs=2, **SIR)
    Path("../below").rmdir()
    assert result.trajectories["run"].unique().tolist() == [0, 1]
    with pytest.raises(ValueError, match="cannot write"):
        result.plot("figure.png")


def test_the_cities_have_their_tables():
    result = epigpu.run("metapop", graph="cities:n=5", time=10, every=5, **SIR)
    command(f"run metapop --graph cities:n=5 --time 10 --every 5 {FLAGS} --nodes nodes.csv --place-series places.csv")
    assert result.nodes["at_risk"].dtype == bool
    assert_is_file(result.nodes.drop(columns="label"), _without_label("nodes.csv"))
    assert_is_file(result.place_series.drop(columns="label"), _without_label("places.csv"))


def _without_label(path):
    pd.read_csv(path, dtype=str).drop(columns="label").to_csv(path, index=False)
    return path


def test_files_are_written_in_the_present_folder_and_only_once(monkeypatch):
    epigpu.devices()
    Path("below").mkdir()
    monkeypatch.chdir("below")
    result = epigpu.run("lattice", size=20, csv=Path("series.csv"), save="end.npy", plot="figure.svg", **SIR)
    assert_is_file(result.series, "series.csv")
    saved = np.load("end.npy")
    for path in list(Path().iterdir()):
        path.unlink()
    assert np.array_equal(result.state, saved)
    result.plot("again.pdf")
    assert [path.name for path in Path().iterdir()] == ["again.pdf"]
    assert Path("again.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("convert", [
    lambda a: a, lambda a: a.astype(float), lambda a: a.astype(">i4"), lambda a: a.astype(np.float16),
    np.asfortranarray, lambda a: a.tolist(), pd.DataFrame, lambda a: np.repeat(a, 2, axis=1)[:, ::2], np.ma.array])
def test_a_state_goes_in_as_any_array(convert):
    cells = np.random.default_rng(1).integers(0, 3, (13, 71))
    np.save("cells.npy", cells)
    assert np.array_equal(epigpu.run("lattice", load=convert(cells), steps=0, **SIR).state, cells)
    expected = command(f"run lattice --load cells.npy {FLAGS}")
    assert epigpu.run("lattice", load=convert(cells), **SIR).digest == expected["digest"]


def test_a_scenario_and_its_disease_can_be_dicts():
    disease = {
        "compartments": ["S", "I", "R"], "parameters": ["contact_rate", "gamma"],
        "transition": [
            {"from": "S", "to": "I", "rate": "contact_rate", "by": ["I"]}, {"from": "I", "to": "R", "rate": "gamma"}]}
    scenario = dict(model="mixed", disease=disease, population=200, set={"contact_rate": .4}, runs=3, seed=1)
    result = epigpu.run(scenario, gamma=.2, runs=30, change=[{"time": 5, "contact_rate": .1}])
    preset = epigpu.run("mixed", population=200, runs=30, change=[{"time": 5, "beta": .1}], **SIR)
    assert result.digest == preset.digest != epigpu.run("mixed", population=200, runs=30, **SIR).digest
    assert epigpu.run(result.summary["scenario"]).digest == result.digest


def test_a_scenario_whose_input_was_in_memory_asks_for_it():
    cells = np.eye(9, dtype=bool)
    result = epigpu.run("lattice", load=cells, **SIR)
    with pytest.raises(ValueError, match="<load>: this was given in memory"):
        epigpu.run(result.summary["scenario"])
    assert epigpu.run(result.summary["scenario"], load=cells).digest == result.digest


def test_an_example_takes_a_variant():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        example = subprocess.check_output([PROGRAM, "examples", "policies"], text=True)
        variant = re.findall(r'name = "(.*)"', example)[-1]
        result = epigpu.run("policies", variant=variant, runs=3)
    assert result.digest == command(f"run policies --variant '{variant}' --runs 3")["digest"]


@pytest.mark.parametrize("model, keys, flags", [
    ("latice", {}, ""),
    ("lattice", dict(beta=2, gamma=.1), "--beta 2 --gamma .1"),
    ("lattice", dict(betta=.2), "--betta .2"),
    ("lattice", dict(population=9), "--population 9"),
    ("lattice", dict(beta=.2, gamma=.1, init={"X": 3}), "--beta .2 --gamma .1 --init X=3"),
    ("lattice", dict(beta=.2, gamma=.1, init={"I": -3}), "--beta .2 --gamma .1 --init I=-3"),
    ("lattice", dict(beta=.2, set={"beta": .3}), "--beta .2 --set beta=.3"),
    ("lattice", dict(beta=float("nan")), "--beta nan"),
    ("lattice", dict(threads=0), "--threads 0"),
    ("lattice", dict(frames=3, **SIR), f"--frames 3 {FLAGS}"),
    ("gh", dict(size=10**7), "--size 10000000"),
    ("gh", dict(csv="missing/a.csv"), "--csv missing/a.csv"),
    ("ode", dict(backend="gpu"), "--backend gpu"),
    ("network", dict(graph="missing.gml", **SIR), f"--graph missing.gml {FLAGS}"),
    ("reedfrost", dict(population=9, p=.1, events=True), "--population 9 --p .1 --events a.csv"),
])
def test_a_mistake_has_the_commands_message(model, keys, flags):
    with pytest.raises(ValueError) as raised:
        epigpu.run(model, **keys)
    assert isinstance(raised.value, epigpu.InputError)
    assert str(raised.value) == complaint(f"run {model} {flags}")


@pytest.mark.parametrize("keys, message", [
    (dict(steps=object()), "--steps: expected a number"),
    (dict(steps=datetime.timedelta(3)), "--steps: expected a number"),
    (dict(steps=[1, 2]), "--steps: expected a single value"),
    (dict(load=np.zeros(9)), "<load>: expected an array of numbers, rows by columns"),
    (dict(load=np.zeros((0, 4))), "<load>: "),
    (dict(load=np.array([["S", "I"]])), "--load: expected an array of numbers"),
    (dict(load=np.array([[0, 300]])), "cell 1,0 holds 300"),
    (dict(load=np.array([[0, .5]])), "cell 1,0 holds 0.5"),
    (dict(load=np.ma.masked_equal([[0, 1]], 1)), "masked"),
    (dict(load=7), "--load: expected a path or an array"),
    (dict(load=np.eye(4), checkpoint="work.epigpu"), "--checkpoint: a checkpoint refers to its inputs by their paths"),
    (dict(csv="-"), "--csv: a call has no standard output"),
    (dict(csv=7), "--csv: expected a path"),
    (dict(slurm=4), "--slurm: this is for the command line"),
    (dict(help=True), "--help: unknown flag"),
    (dict(plot=False, plot_log=True), "--plot-log: this would be ignored"),
])
def test_what_only_a_call_can_get_wrong(keys, message):
    with pytest.raises(epigpu.InputError, match=message):
        epigpu.run("gh", **keys)
    assert list(Path().iterdir()) == []


def test_a_note_is_a_warning_at_the_callers_line():
    with pytest.warns(epigpu.Note, match="^--seed: the equations draw nothing") as caught:
        result = epigpu.run("ode", population=100, **SIR)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.notes == [str(caught[0].message)]
    with pytest.raises(epigpu.Note):  # The tests make errors of warnings.
        epigpu.run("ode", population=100, **SIR)
    assert epigpu.run("ode", population=100, beta=.4, gamma=.2).digest == result.digest


def test_results_and_errors_can_be_pickled():
    result = epigpu.run("lattice", load=np.eye(9), **SIR)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.series.equals(result.series) and np.array_equal(copy.state, result.state)
    assert copy.figure == result.figure
    error = epigpu.InputError("wrong")
    error.result = result
    assert pickle.loads(pickle.dumps(error)).result.digest == result.digest


def test_keys_are_the_programs():
    help_text = subprocess.check_output([PROGRAM, "run", "network", "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^  --([\w-]+)", help_text, re.M)}
    listed = {*epigpu.keys("network").index, *epigpu.keys("run").index}
    assert flags - listed == {"json", "shard", "slurm", "dir", "sbatch", "dry_run", "help"}
    assert "betweenness" in epigpu.keys("graph_stats").index
    with pytest.raises(ValueError, match="no model or call"):
        epigpu.keys("nothing")
