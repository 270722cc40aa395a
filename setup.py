"""Builds the program into the Python package. pyproject.toml has the rest."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).parent

# Each build has a name, its tags, and whether it uses cgo. The package runs the first that a machine can start: the
# full one needs X11 and libGL, the headless one libEGL, and the static one nothing. Only Linux has such machines.
FULL = ("epigpu", "", True)
HEADLESS = ("epigpu-headless", "egl", True)
STATIC = ("epigpu-static", "", False)


def build_program(folder: Path, name: str, tags: str, cgo: bool) -> bool:
    """Returns whether the build worked."""
    target = folder / (name + (".exe" if sys.platform == "win32" else ""))
    command = ["go", "build", "-trimpath", "-tags", tags, "-ldflags", "-s -w", "-o", str(target), "./cmd/epigpu"]
    print("building", name, flush=True)
    return subprocess.call(command, cwd=ROOT, env={**os.environ, "CGO_ENABLED": str(int(cgo))}) == 0


def build_programs(folder: Path) -> None:
    """Makes the builds that this machine has a C compiler and the headers for, and always one that needs neither."""
    if shutil.which("go") is None:
        sys.exit("epigpu is written in Go: install Go 1.26 or later, or install a wheel of epigpu")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    has_full = build_program(folder, *FULL)
    if sys.platform == "linux":
        build_program(folder, *HEADLESS)
    if (sys.platform == "linux" or not has_full) and not build_program(folder, *STATIC):
        sys.exit("epigpu does not build; it needs Go 1.26 or later")
    if not has_full:
        print("warning: epigpu will have no window, and perhaps no GPU back end; see docs/python.md", file=sys.stderr)
    programs = [str(path) for path in folder.iterdir()]
    licenses = subprocess.check_output(
        ["go", "run", "-trimpath", "./scripts/licenses", *programs], cwd=ROOT, env={**os.environ, "CGO_ENABLED": "0"})
    (folder / "THIRD_PARTY_LICENSES").write_bytes(licenses)


class BuildWithPrograms(build_py):  # type: ignore[misc]  # setuptools has no types here.
    def run(self) -> None:
        packages = ROOT / "python" if self.editable_mode else Path(self.build_lib)
        if not self.editable_mode:
            shutil.rmtree(packages, ignore_errors=True)  # An earlier build may have left modules that are gone.
        super().run()
        build_programs(packages.resolve() / "epigpu" / "bin")


# The wheel is for any Python, but for one platform.
setup(cmdclass={"build_py": BuildWithPrograms}, options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}})
