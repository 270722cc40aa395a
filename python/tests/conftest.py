"""The tests run the package in this checkout, with the program that `make build` leaves in bin/."""

import json
import os
import shlex
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.setdefault("EPIGPU_PROGRAM", str(ROOT / "bin" / "epigpu"))
os.environ["PYTHONPATH"] = str(ROOT / "python")

# This takes minutes, so a test can count on stopping it.
ENDLESS = dict(disease="sirs", size=256, beta=.3, gamma=.2, xi=.1, init={"I": "5%"}, steps=1000, runs=10**6, seed=1)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    report = (yield).get_result()
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"


def command(line):
    """Runs the command, and returns its JSON."""
    return json.loads(subprocess.check_output([PROGRAM, *shlex.split(line), "--json"]))


def complaint(line):
    """Runs a command with a mistake, and returns its message."""
    done = subprocess.run([PROGRAM, *line.split()], capture_output=True, text=True)
    assert done.returncode == 2, done.stderr
    return done.stderr.strip().removeprefix("epigpu: ")


def assert_is_file(frame, path):
    """Checks that a table has every digit of the command's CSV file."""
    written = pd.read_csv(path, float_precision="round_trip")
    pd.testing.assert_frame_equal(frame, written, check_dtype=False, check_exact=True)


def start_python(source, **options):
    """Starts a script as a terminal would, in a process group of its own."""
    script = f"import epigpu, os, sys, time\nENDLESS = {ENDLESS!r}\n" + textwrap.dedent(source)
    return subprocess.Popen(
        [sys.executable, "-u", "-c", script], stdout=subprocess.PIPE, text=True, start_new_session=True, **options)


def children_of(parent):
    """Returns the ids of the live processes of the program that a process has started."""
    found = []
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            fields = dict(line.split(":\t", 1) for line in status.read_text().splitlines() if ":\t" in line)
        except OSError:
            continue
        if int(fields["PPid"]) == parent and fields["Name"].startswith("epigpu") and fields["State"][0] != "Z":
            found.append(int(status.parent.name))
    return found


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(.02)
