"""The private X server."""

import os
import shutil
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from support import FERROGL, call, has_ended, names, run, wait_until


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


def test_python_xlib_is_admitted():
    script = "from Xlib import display; print(display.Display().screen().width_in_pixels)"
    assert run("--screen", "64x48", sys.executable, "-c", script).stdout == "64\n"


def test_a_private_display_wins_over_wayland():
    session = {"WAYLAND_DISPLAY": "wayland-1", "GDK_BACKEND": "wayland", "XDG_SESSION_TYPE": "wayland"}
    show = ["sh", "-c", 'echo "${WAYLAND_DISPLAY-unset}" "${GDK_BACKEND-unset}" "$XDG_SESSION_TYPE"']
    assert run(*show, **session).stdout == "unset unset x11\n"
    assert run("--xvfb", "never", *show, **session).stdout == "wayland-1 wayland wayland\n"
    # This is where clients look if the variable is not set.
    Path("wayland-0").touch()
    assert run(*show, XDG_RUNTIME_DIR=Path.cwd(), **session).stdout == " unset x11\n"


@pytest.mark.parametrize("when", ["auto", "always"])
def test_the_sockets_of_other_servers_are_left_alone(when):
    container = ["unshare", "--map-root-user", "--mount", "--net"]
    if subprocess.run([*container, "true"], check=False).returncode != 0:
        pytest.skip("there are no user namespaces")
    # As in a container that shares the desktop's folder, these servers have files but no abstract sockets.
    sockets = Path("sockets").resolve()
    sockets.mkdir()
    for number in 0, 1, 700, 5701:
        os.mknod(sockets / f"X{number}", stat.S_IFSOCK)
    before = {name: (sockets / name).stat().st_ctime_ns for name in names(sockets)}
    share = 'mkdir -p /tmp/.X11-unix && mount --bind "$0" /tmp/.X11-unix && exec "$@"'
    program = ["sh", "-c", "glxgears >/dev/null && grep -o 'X11-unix/X.*' /proc/net/unix"]
    done = call(*container, "sh", "-c", share, sockets, FERROGL, "run", "--xvfb", when, "--frames", 1, *program)
    assert {name: (sockets / name).stat().st_ctime_ns for name in names(sockets)} == before
    assert set(done.stdout.split()) == {"X11-unix/X702", "X11-unix/X5702"}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_nothing_behind(number, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    command = [FERROGL, "run", "--capture", ".", "--capture-frames", "1", "glxgears"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(scratch)}) as runner:
        try:
            wait_until(lambda: names("."))
            children = Path(f"/proc/{runner.pid}/task/{runner.pid}/children").read_text().split()
            variables = Path(f"/proc/{children[0]}/environ").read_text().split("\0")
            display = next(entry for entry in variables if entry.startswith("DISPLAY="))
            socket = Path("/tmp/.X11-unix", display.replace("DISPLAY=:", "X"))
            assert socket.is_socket()
            assert sorted(Path(f"/proc/{child}/comm").read_text() for child in children) == ["Xvfb\n", "glxgears\n"]
        finally:
            runner.send_signal(number)
    assert runner.returncode == -number
    wait_until(lambda: all(map(has_ended, children)))
    if number == signal.SIGKILL:
        socket.unlink()
    else:
        assert names(scratch) == [] and not socket.exists()
