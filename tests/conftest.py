import os
from pathlib import Path

import pytest
from support import FERROGL, ROOT, call, output


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    """Each test starts with no display and no settings, in an empty folder whose name has a space."""
    for name in list(os.environ):
        if name.startswith(("FERROGL_", "LD_", "WAYLAND_", "XDG_")) or name in ("DISPLAY", "PYTHONPATH", "MUJOCO_GL"):
            monkeypatch.delenv(name)
    (tmp_path / "work folder").mkdir()
    monkeypatch.chdir(tmp_path / "work folder")


@pytest.fixture(scope="session")
def libdir():
    return output(FERROGL, "libdir")


def build(folder, libdir, compiler, source):
    program = folder.mktemp("programs") / Path(source).stem
    options = ["-Wall", "-Wextra", "-Werror", f"-I{ROOT}/include", f"-L{libdir}", "-lGL", "-pthread"]
    call(compiler, ROOT / "tests/programs" / source, *options, "-o", program)
    return program


@pytest.fixture(scope="session")
def actor(tmp_path_factory, libdir):
    return build(tmp_path_factory, libdir, "cc", "actor.c")


@pytest.fixture(scope="session")
def clocked(tmp_path_factory, libdir):
    return build(tmp_path_factory, libdir, "c++", "clocked.cpp")
