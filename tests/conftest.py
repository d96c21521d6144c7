import os

import pytest
from support import FERROGL, ROOT, call, output


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    """Each test starts with no display and no settings, in an empty folder whose name has a space."""
    for name in list(os.environ):
        if name.startswith(("FERROGL_", "LD_")) or name in ("DISPLAY", "PYTHONPATH", "MUJOCO_GL"):
            monkeypatch.delenv(name)
    (tmp_path / "work folder").mkdir()
    monkeypatch.chdir(tmp_path / "work folder")


@pytest.fixture(scope="session")
def libdir():
    return output(FERROGL, "libdir")


@pytest.fixture(scope="session")
def actor(tmp_path_factory, libdir):
    """See programs/actor.c."""
    program = tmp_path_factory.mktemp("programs") / "actor"
    source = ROOT / "tests/programs/actor.c"
    call(
        "cc",
        "-Wall",
        "-Wextra",
        "-Werror",
        source,
        f"-I{ROOT}/include",
        f"-L{libdir}",
        "-lGL",
        "-pthread",
        "-o",
        program,
    )
    return program
