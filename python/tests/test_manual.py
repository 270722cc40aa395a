"""The Python of the manual runs, and so does its benchmark."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT, command


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page_run_in_order(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    assert blocks
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", "\n".join(blocks)], check=True)


def test_the_benchmark_measures_its_targets():
    report = command("bench --only python --quick --backend cpu")
    assert "the digests of the Python package and of the command" in report["checks"]
    ratios = {ratio["name"]: ratio["value"] for ratio in report["ratios"]}
    assert ratios["bytes of the first call on a graph over a later one"] > 10
    assert {"a small ode call from Python over 5 ms", "reading a state from Python over 0.1 s"} <= set(ratios)
