"""What a frame is, and what `ferrogl run` and the variables do with frames, textures and errors."""

import os
import pty
import subprocess
from pathlib import Path

import pytest
from support import FERROGL, call, has_ended, names, pixel, run


def reds(folder):
    return [pixel(Path(folder, name))[0] for name in names(folder)]


@pytest.mark.parametrize(
    ("options", "steps", "drawings"),
    [
        ("", "osmesa finish draw finish finish read draw draw finish", [1, 3]),
        ("", "pbuffer finish draw swap draw read swap", [1, 2]),
        ("", "pbuffer object draw finish read read draw finish read", [1, 2]),
        ("", "pbuffer swap object draw swap finish swap read", [1]),
        ("", "tiny-pbuffer draw swap draw read pbuffer draw read", [3]),
        ("--count-probes", "tiny-pbuffer draw swap", [1]),
        ("--frame-end read", "osmesa draw finish draw read", [2]),
        ("--frame-end flush", "osmesa draw read draw finish", [2]),
        ("--capture-frames 1,3-", "osmesa" + " draw finish" * 4, [1, 3, 4]),
        ("--frames 2", "osmesa draw finish draw finish hang", [1, 2]),
    ],
)
def test_which_drawings_are_frames(actor, options, steps, drawings):
    run("--capture", "new/my frames", *options.split(), "--", actor, *steps.split())
    assert reds("new/my frames") == drawings


def test_a_frame_is_whole_upright_and_opaque(actor):
    run("--capture", ".", actor, "pbuffer", "object", "draw", "read")
    assert [pixel("frame-0001.png", 3, y) for y in (0, 1)] == [(1, 0, 0), (0, 0, 255)]


def test_the_variables_work_under_a_plain_preload(actor, libdir):
    preload = {"LD_PRELOAD": f"{libdir}/libGL.so.1"}
    settings = {"FERROGL_FRAMES": 3, "FERROGL_CAPTURE": "out", "FERROGL_CAPTURE_FRAMES": 2}
    call(actor, "osmesa", *["draw", "finish"] * 4, FERROGL_LAST_FRAME="last.png", **preload, **settings)
    assert (names("out"), pixel("last.png")[0]) == (["frame-0002.png"], 3)
    assert "drew no frame" in call(actor, "osmesa", status=1, **preload, **settings).stderr
    assert "FERROGL_FRAMES" in call(actor, "osmesa", status=2, FERROGL_FRAMES="many", **preload).stderr
    assert "last.png/x" in call(actor, "osmesa", status=2, FERROGL_CAPTURE="last.png/x", **preload).stderr
    assert call(actor, "osmesa", "error", "draw", "finish", **preload).stderr == ""


def test_an_expectation_is_recorded_held_to_and_explained(actor):
    def check(frames, *options, status):
        steps = ["osmesa", *["draw", "finish"] * frames]
        return run("--expect", "gold/a b.png", *options, actor, *steps, status=status).stderr

    check(2, "--update", status=0)
    check(2, status=0)
    assert "4 of 8 pixels differ, from (0, 0) to (3, 0)" in check(4, status=1)
    assert (pixel("gold/a b.actual.png")[0], pixel("gold/a b.diff.png")) == (4, (255, 0, 0))
    check(4, "--tolerance", 1, status=1)
    check(4, "--tolerance", 2, status=0)
    assert names("gold") == ["a b.png"]
    check(1, "--update", "--frames", 2, status=1)
    assert pixel("gold/a b.png")[0] == 2
    os.remove("gold/a b.png")
    assert "--update creates it" in check(2, status=1)


@pytest.mark.parametrize(
    ("options", "steps", "status", "cause"),
    [
        ("--frames 1", "time", 1, "made no OpenGL context"),
        ("--capture out", "osmesa draw", 1, "made a context, but"),
        ("--frames 1", "tiny-pbuffer draw swap", 1, "1x1 pixels were taken for probes"),
        ("--frames 3", "osmesa draw finish", 1, "after 1 of 3 frames"),
        ("--frames 3 --frame-timeout 1", "hang", 1, "did not draw frame 1 within 1 s"),
        ("--frames 3", "osmesa draw finish unknown-step", -6, "SIGABRT"),
        ("--capture /dev/null/x", "", 2, "cannot write to the folder /dev/null/x"),
        ("--dump-textures /proc", "", 2, "cannot write to the folder /proc"),
        ("--frames 3 --capture out --capture-frames 4", "", 2, "none of the first 3"),
        ("--fail-on-error", "osmesa error hang", 1, "GL_INVALID_VALUE in glLineWidth(width = -1"),
    ],
)
def test_a_failure_names_its_cause(actor, options, steps, status, cause):
    assert cause in run(*options.split(), actor, *steps.split(), status=status).stderr


def test_a_recorded_frame_is_described(actor):
    steps = ["tiny-pbuffer", "draw", "swap", "object", "draw", "read"]
    message = run("--frames", 1, "--expect", "a.png", "--update", actor, *steps).stderr
    assert "frame 1 is 4x2, and glReadPixels ended it" in message


def test_a_stored_picture_of_one_pixel_is_still_matched(actor):
    command = ["--frames", 1, "--expect", "a.png", actor, "tiny-pbuffer", "draw", "swap"]
    run("--count-probes", "--update", *command)
    run(*command)


def test_a_timeout_ends_all_that_a_script_started():
    # A child, an orphan in a session of its own, and a grandchild. None holds our pipes.
    script = "exec >ids 2>&1; sleep 99 & echo $!; (setsid sleep 99 & echo $!); (sleep 99 & echo $!; wait)"
    run("--frames", 1, "--frame-timeout", 2, "sh", "-c", script, status=1)
    assert [has_ended(process) for process in Path("ids").read_text().split()] == [True] * 3


def test_a_script_cannot_hide_an_error(actor):
    run("--fail-on-error", "sh", "-c", '"$0" osmesa error; true', actor, status=1)


def test_uploads_of_every_kind_are_saved(actor):
    run("--fail-on-error", "--dump-textures", ".", actor, "osmesa", "upload")
    assert {name: pixel(name) for name in names(".")} == {
        "texture-0001-level1.png": (10, 20, 30, 40),
        "texture-0002-level1.png": (30, 20, 10, 40),
        "texture-0003-level0.png": (10, 10, 10, 255),
        "texture-0004-level0-face1.png": (255, 0, 0, 255),
        "texture-0005-level0.png": (10, 20, 30, 40),
        "texture-0006-level0.png": (40, 0, 0, 255),
        "texture-0007-level0.png": (10, 0, 0, 255),
        "texture-0008-level0.png": (50, 60, 70, 80),
    }
    assert pixel("texture-0003-level0.png", 0, 1) == (50, 50, 50, 255)


def test_progress_shows_on_a_terminal_only(actor):
    arguments = ["--frames", "2", actor, "osmesa", "draw", "finish", *["poll"] * 50, "draw", "finish"]
    assert run(*arguments).stderr == ""
    screen, terminal = pty.openpty()
    subprocess.run([FERROGL, "run", *arguments], stderr=terminal, env=os.environ | {"TERM": "xterm"}, check=True)
    os.close(terminal)
    assert b"frame 1/2" in os.read(screen, 65536)
