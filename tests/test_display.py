"""The private X server."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import FERROGL, names, run


def test_glxgears_repeats_a_frame_and_no_other():
    options = ["--fixed-clock", "--fail-on-error", "--expect", "gears.png"]
    run("--frames", 30, *options, "--update", "--", "glxgears")
    run("--frames", 30, *options, "--xvfb", "always", "--", "glxgears")
    run("--frames", 31, *options, "--", "glxgears", status=1)
    assert names(".") == ["gears.actual.png", "gears.diff.png", "gears.png"]


def test_a_missing_xvfb_matters_only_to_a_program_that_needs_it(actor):
    assert "Install the package xvfb" in run("--frames", 1, shutil.which("glxgears"), PATH=".", status=255).stderr
    assert run("--frames", 1, actor, "osmesa", "draw", "finish", PATH=".").stderr == ""


def test_a_display_is_left_alone():
    assert run("printenv", "DISPLAY", DISPLAY=":42").stdout == ":42\n"
    run("--xvfb", "never", "printenv", "DISPLAY", status=1)


def test_the_server_admits_only_the_program():
    done = run("--frames", 1, "env", "XAUTHORITY=none", "glxgears", status=255)
    assert "couldn't open display" in done.stdout + done.stderr


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_nothing_behind(number, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    command = [FERROGL, "run", "--capture", ".", "--capture-frames", "1", "glxgears"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(scratch)}) as runner:
        try:
            wait_until(lambda: names("."))
            children = Path(f"/proc/{runner.pid}/task/{runner.pid}/children").read_text().split()
            assert sorted(Path(f"/proc/{child}/comm").read_text() for child in children) == ["Xvfb\n", "glxgears\n"]
        finally:
            runner.send_signal(number)
    assert runner.returncode == -number
    wait_until(lambda: all(map(has_ended, children)))
    assert number == signal.SIGKILL or names(scratch) == []
