"""The wheel and an installation from git, each in a fresh environment outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from conftest import ROOT, command

CHECK = """
import epigpu, warnings
warnings.simplefilter("ignore")
print(epigpu.__file__)
for backend in ("cpu", "gpu"):
    try:
        print(epigpu.run("gh", size=64, soup=True, steps=9, seed=1, backend=backend).digest)
    except epigpu.UnavailableError as error:
        print(error)
"""
SAME_RUN = "run gh --size 64 --soup --steps 9 --seed 1"


def outside(**variables):
    """Returns an environment that knows nothing of the checkout."""
    kept = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "EPIGPU_PROGRAM")}
    return kept | variables


def install(folder, source, **variables):
    """NumPy, pandas and pip are the system's, as no index of packages need be at hand."""
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder], check=True)
    pip = [folder / "bin" / "python", "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation", source]
    subprocess.run(pip, check=True, env=outside(**variables))
    return folder


def check(environment, **variables):
    python = environment / "bin" / "python"
    printed = subprocess.check_output([python, "-c", CHECK], env=outside(**variables), text=True)
    path, on_cpu, on_gpu = printed.splitlines()
    assert Path(path).is_relative_to(environment)
    assert on_cpu == command(SAME_RUN)["digest"]
    return on_gpu


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(["make", "wheel", f"PYTHON={sys.executable}", f"WHEELS={folder}"], cwd=ROOT, check=True)
    built, = folder.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    return install(tmp_path_factory.mktemp("environment"), wheel)


def test_the_wheel_is_typed_licensed_and_for_one_platform(wheel):
    assert "-py3-none-linux_" in wheel.name
    with zipfile.ZipFile(wheel) as archive:
        assert "epigpu/py.typed" in archive.namelist()
        assert b"==== gonum.org/v1/gonum ====\n\nCopyright" in archive.read("epigpu/bin/THIRD_PARTY_LICENSES")
        assert os.fsencode(ROOT / "cmd") not in archive.read("epigpu/bin/epigpu")


@pytest.mark.parametrize("missing, has_gpu", [
    ([], True), (["libX11.so.6", "libGL.so.1"], True), (["libX11.so.6", "libGL.so.1", "libEGL.so.1"], False)])
def test_the_wheel_does_what_the_machine_has_libraries_for(installed, missing, has_gpu):
    for library in missing:  # The loader takes an empty file as badly as none.
        Path(library).touch()
    on_gpu = check(installed, LD_LIBRARY_PATH=os.getcwd())
    if has_gpu:
        assert on_gpu == command(SAME_RUN)["digest"]
    else:
        assert "no OpenGL 4.3 device" in on_gpu and "libEGL.so.1" in on_gpu
    line = [installed / "bin" / "epigpu", *SAME_RUN.split()]
    assert command(SAME_RUN)["digest"] in subprocess.check_output(line, env=outside(LD_LIBRARY_PATH="."), text=True)


def test_an_installation_from_git_needs_only_go(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no clone")
    environment = install(tmp_path / "environment", "git+" + ROOT.as_uri(), CC="false")
    assert "this build has no GPU code" in check(environment)
