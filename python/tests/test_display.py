"""Notebooks, films and the window."""

import base64
import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import networkx as nx
import pytest
from conftest import ENDLESS, PROGRAM, ROOT, start_python, wait_until

import epigpu


def execute(notebook, **options):
    nbclient.NotebookClient(notebook, timeout=300, **options).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def notebook_of(*sources):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])


def images_in(html):
    return [base64.b64decode(content) for content in re.findall(r'<img src="data:image/\w+;base64,([^"]*)"', html)]


def test_the_tour_runs_and_shows_what_it_says():
    notebook = nbformat.read(ROOT / "python" / "tour.ipynb", as_version=4)
    code = "\n\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code") + "\n"
    lint = [sys.executable, "-m", "flake8", "--max-line-length=120", "--extend-ignore=E303", "-"]
    subprocess.run(lint, input=code, text=True, check=True)
    notebook.cells += notebook_of("""
        assert abs(beta - .5) < .02 and abs(gamma - .2) < .02
        assert steered.outcomes.final_size[0] < unchecked.outcomes.final_size[0]
        sizes = campaigns.points.groupby("immunize").final_size.sum()
        assert sizes["degree"] < sizes["random"]
    """).cells
    outputs = execute(notebook)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = "".join(output.data.get("text/html", "") for output in outputs if "data" in output)
    assert [image[:4] for image in images_in(shown)] == [b"\x89PNG", b"GIF8", b"\x89PNG"]
    assert "1,000 runs" in shown and "person 0" in shown


def test_a_notebook_shows_progress_and_takes_it_away():
    updates = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, cell, index):
            if message["msg_type"].endswith("display_data"):
                updates.append(message["content"]["data"]["text/html"])
                if len(updates) == 2:
                    os.killpg(self.km.provisioner.pid, signal.SIGINT)  # Jupyter interrupts a kernel in this way.
            return super().process_message(message, cell, index)

    notebook = notebook_of(f"import epigpu; epigpu.run('lattice', **{ENDLESS})", "epigpu.last_interrupted()")
    Client(notebook, timeout=300, allow_errors=True).execute()
    assert re.match(r'<progress value="\d+" max="1000000"></progress> cpu: [\d,]+ of 1,000,000 runs', updates[0])
    assert updates[-1] == ""
    assert notebook.cells[0].outputs[-1].ename == "Interrupted"
    assert len(images_in(notebook.cells[1].outputs[0].data["text/html"])) == 1


def test_a_terminal_shows_progress():
    terminal, for_python = pty.openpty()
    with start_python("epigpu.run('lattice', **ENDLESS)", stderr=for_python) as python:
        shown = b""
        while b"of 1,000,000 runs" not in shown:
            shown += os.read(terminal, 1000)
        python.kill()
    os.close(terminal)
    os.close(for_python)
    assert re.match(rb"\r +0% cpu: ", shown)


def test_the_users_text_stays_text():
    graph = nx.star_graph(["<script>alert(1)</script>", "a", "b"])
    html = epigpu.graph_stats(graph, betweenness=True)._repr_html_()
    assert "&lt;script&gt;" in html and "<script>" not in html


def test_a_film_is_the_commands():
    keys = dict(size=32, soup=True, steps=9, seed=1)
    line = "run gh --size 32 --soup --steps 9 --seed 1 --frames 4 --window 480x360 --record expected.gif"
    subprocess.run([PROGRAM, *line.split()], check=True)
    expected = Path("expected.gif").read_bytes()
    framing = dict(frames=4, window=(480, 360))
    assert images_in(epigpu.film("gh", **keys, **framing)._repr_html_()) == [expected]
    epigpu.run("gh", **keys).film(**framing).save("saved.gif")
    recorded = epigpu.run("gh", record="recorded.gif", **keys, **framing)
    assert images_in(recorded._repr_html_())[1] == Path("saved.gif").read_bytes() == expected
    assert sorted(os.listdir()) == ["expected.gif", "recorded.gif", "saved.gif"]


def test_with_no_display_only_a_notebook_gets_a_film(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(epigpu.UnavailableError, match="there is no display"):
        epigpu.view("gh", size=16)
    note, film = execute(notebook_of("import epigpu; epigpu.view('gh', size=16, steps=3, paused=True)"))
    assert "so this is a film" in note.text
    assert images_in(film.data["text/html"])[0].startswith(b"GIF8")


def test_the_window_returns_what_was_watched(monkeypatch):
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"], stdout=subprocess.PIPE) as xvfb:
        try:
            monkeypatch.setenv("DISPLAY", ":" + xvfb.stdout.readline().decode().strip())
            with start_python("""
                import networkx
                graph = networkx.grid_2d_graph(5, 5)
                watched = epigpu.view("network", graph=graph, source=(2, 2), beta=1, gamma=1, csv="watched.csv")
                print(watched["source"], epigpu.run(watched, graph=graph).series.to_csv(index=False).count("\\n"))
            """) as python:
                def close_window():
                    subprocess.run("xdotool search --onlyvisible --name epigpu windowfocus key q".split())
                    return python.poll() is not None

                wait_until(close_window)
                assert python.stdout.read() == f"['(2, 2)'] {len(Path('watched.csv').read_text().splitlines())}\n"
        finally:
            xvfb.terminate()
