"""Sweeps, fits, comparisons and devices."""

import datetime

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import assert_is_file, command

import epigpu


def test_a_sweep_is_the_commands():
    sweep = epigpu.sweep(
        "mixed", population=100, gamma=.2, runs=20, time=10, every=5, seed=1, minimize="peak",
        vary={"beta": np.linspace(.1, .4, 4), "init.I": "1:3:1"})
    values = ",".join(map(str, np.linspace(.1, .4, 4).tolist()))
    expected = command(
        "sweep mixed --population 100 --gamma .2 --runs 20 --time 10 --every 5 --seed 1 --minimize peak "
        f"--vary beta={values} --vary init.I=1:3:1 --csv points.csv --series series.csv --outcomes outcomes.csv")
    assert sweep.summary["best"]["values"] == expected["best"]["values"]
    assert_is_file(sweep.points, "points.csv")
    assert_is_file(sweep.series, "series.csv")
    assert_is_file(sweep.outcomes, "outcomes.csv")
    assert sweep.points["beta"].unique().tolist() == np.linspace(.1, .4, 4).tolist()
    assert sweep.points["init.I"].dtype == np.int64


def test_a_sweep_varies_graphs_nodes_and_sizes():
    keys = dict(beta=1, gamma=1, seed=1)
    graphs = {"line": nx.path_graph(9), "star": nx.star_graph(8)}
    by_graph = epigpu.sweep("network", source=0, vary={"graph": graphs}, **keys).points
    assert by_graph.set_index("graph")["peak"].to_dict() == {"line": 1, "star": 8}
    by_source = epigpu.sweep("network", graph=nx.grid_2d_graph(1, 5), vary={"source": [(0, 0), (0, 2)]}, **keys).points
    assert by_source.set_index("source")["duration"].to_dict() == {(0, 0): 5, (0, 2): 3}
    by_size = epigpu.sweep("lattice", vary={"size": [(3, 5), 4]}, **keys).points
    assert by_size["final_size"].tolist() == [15, 16]
    vary = {"graph": ["ba:n=20,m=2"], "quarantine_delay": [1]}
    by_spec = epigpu.sweep("network", vary=vary, quarantine="traced", **keys).points
    assert by_spec[list(vary)].to_dict("list") == vary


def test_a_point_that_cannot_run_has_an_empty_row():
    with pytest.warns(epigpu.Note, match="cannot run"):
        points = epigpu.sweep("mixed", population=10, beta=1, gamma=1, seed=1, vary={"init.R": [0, 10]}).points
    assert points["final_size"].isna().tolist() == [False, True]


def test_a_sweep_with_too_many_lines_has_no_figure():
    many = [.1, .2, .3, .4, .5]
    sweep = epigpu.sweep("ode", population=10, time=1, disease="sirs", vary={"beta": many, "gamma": many, "xi": many})
    assert len(sweep.points) == 125 and "<img" not in sweep._repr_html_()
    with pytest.raises(ValueError, match="three or more varied keys"):
        sweep.figure


@pytest.mark.parametrize("vary", [None, {"beta": []}, {"beta": [.1, None]}, {"beta": [.1, .1]}, {"betta": [1]}, 7,
                                  {"beta": {1: .1}}])
def test_a_wrong_axis_is_refused(vary):
    with pytest.raises(epigpu.InputError, match="--vary"):
        epigpu.sweep("ode", population=10, gamma=.1, vary=vary)


OUTBREAK = dict(population=763, init={"I": 3})


def counts():
    series = epigpu.run("ode", beta=1.7, gamma=.45, time=13, every=1, **OUTBREAK).series
    return pd.DataFrame({"day": series["time"].astype(int), "in bed, ill": series["I"]})


def dated(frame, **options):
    return frame.drop(columns="day").set_index(pd.date_range("2021-03-20", periods=len(frame), **options))


@pytest.mark.parametrize("convert", [
    lambda f: f, lambda f: f.set_index("day"), lambda f: f["in bed, ill"], lambda f: f.to_dict("list"),
    lambda f: f.sample(frac=1, random_state=1), lambda f: f.set_index("day", drop=False), lambda f: f.convert_dtypes(),
    dated, lambda f: dated(f, tz="Europe/Berlin"), lambda f: dated(f).to_period("D"),
    lambda f: dated(f).rename_axis("date").reset_index(), lambda f: f.assign(day=pd.to_timedelta(f["day"], "D")),
    lambda f: f.assign(day=[datetime.date(2021, 3, 1 + day) for day in f["day"]]),
    lambda f: f.assign(remark="# a; b\tc")[["remark", "day", "in bed, ill"]]])
def test_a_fit_takes_any_table_and_loses_no_digit(convert):
    fit = epigpu.fit("ode", data=convert(counts()), observe={"I": "in bed, ill"}, free=["beta", "gamma"], **OUTBREAK)
    assert fit.converged
    assert fit.parameters["value"].to_dict() == pytest.approx({"beta": 1.7, "gamma": .45}, rel=1e-6)
    assert sorted(fit.fitted["observed"]) == sorted(counts()["in bed, ill"])


def test_a_fit_is_the_commands():
    cases = dated(counts().round()).set_axis(["ill"], axis=1).rename_axis("date")
    regions = pd.concat([cases.assign(region="North"), (2 * cases).assign(region="South")])
    regions.iloc[5, 0] = np.nan
    regions.to_csv("cases.csv")
    fit = epigpu.fit(
        "ode", data=regions, where={"region": "North"}, until=pd.Timestamp("2021-03-30"), observe="I=ill",
        free="beta,gamma", **OUTBREAK)
    expected = command(
        "fit ode --population 763 --init I=3 --data cases.csv --where region=North --until 2021-03-30 --observe I=ill "
        "--free beta,gamma --csv fitted.csv")
    assert fit.summary["parameters"] == expected["parameters"]
    assert fit.parameters.loc["beta"].tolist() == [
        expected["parameters"]["beta"]["value"], expected["parameters"]["beta"]["se"],
        *expected["parameters"]["beta"]["ci"]]
    assert_is_file(fit.fitted, "fitted.csv")


def test_a_fit_that_fails_is_a_warning_and_a_result():
    with pytest.warns(epigpu.Note, match="did not converge|flat line"):
        fit = epigpu.fit("ode", data={"time": [1, 2, 3, 4], "I": [0, 0, 0, 0]}, free=["beta", "gamma"], **OUTBREAK)
    assert not fit.converged and len(fit.fitted) == 4


@pytest.mark.parametrize("data, message", [
    (pd.DataFrame({"time": [1, 2, 3], "I": [1, "many", 3]}), "<data>:3"),
    (pd.DataFrame({"time": [], "I": []}), "<data>"),
    (pd.DataFrame(np.ones((3, 2))), "one name"),
    (np.ones((3, 2)), "expected a path or a DataFrame"),
    ({"time": [1, 2], "I": [1]}, "a dict of columns")])
def test_a_wrong_table_is_refused(data, message):
    with pytest.raises(epigpu.InputError, match=message):
        epigpu.fit("ode", data=data, free="beta", gamma=.4, **OUTBREAK)


def test_the_back_ends_agree_on_a_graph_in_memory():
    comparison = epigpu.compare("network", graph=nx.barabasi_albert_graph(99, 2, seed=1), beta=.3, gamma=.3, seed=1)
    assert comparison.agree
    assert comparison.backends["backend"].tolist() == ["gpu", "cpu", "reference"]
    assert comparison.backends["digest"].nunique() == 1
    assert "The back ends agree" in comparison._repr_html_()


def test_the_devices_are_the_commands():
    devices = epigpu.devices()
    assert devices.summary == command("devices")
    assert devices.gpus["name"].tolist() == [device["name"] for device in devices.summary["devices"]] != []


def test_a_machine_with_no_driver_has_only_the_cpu(monkeypatch):
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", "none.json")
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.warns(epigpu.Note, match="no OpenGL 4.3 device"):
        assert epigpu.devices().gpus.empty
    with pytest.raises(epigpu.UnavailableError):
        epigpu.run("gh", size=8, backend="gpu")
