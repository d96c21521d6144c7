"""The fixed clock."""

import sys

import pytest
from support import call, run

FRAME = "draw finish"


@pytest.mark.parametrize(
    ("options", "steps", "microseconds"),
    [
        ("", f"time time {FRAME} time {FRAME} {FRAME} time", [0, 0, 16666, 50000]),
        ("--clock-rate 25", f"{FRAME} time", [40000]),
        ("--clock-rate 100", f"nap time {FRAME} time nap poll time {FRAME} time", [3000, 10000, 33000, 40000]),
        ("", "deadline time thread time", [7000, 7000]),
        ("", "spin time", [5010]),
    ],
)
def test_time_moves_with_frames_and_waits(actor, options, steps, microseconds):
    done = run("--fixed-clock", *options.split(), actor, "osmesa", *steps.split())
    assert list(map(int, done.stdout.split())) == microseconds


def test_seeds_keep_the_values_that_stored_pictures_depend_on(actor):
    assert run("--fixed-clock", actor, "seeds").stdout.split() == ["1704110400", "4194305", "3964662959"]


def test_the_preload_works_without_the_command(actor, libdir):
    preloads = f"{libdir}/libGL.so.1 {libdir}/libferrogl-clock.so"
    assert (
        call(actor, "osmesa", *FRAME.split(), "time", LD_PRELOAD=preloads, FERROGL_CLOCK_RATE=10).stdout == "100000\n"
    )


def test_python_repeats_itself_but_keeps_its_id():
    script = "import os, random, time; assert os.getpid() == int(os.readlink('/proc/self')); time.sleep(.01); "
    script += "print(time.time(), random.random(), hash('a'))"
    assert len({run("--fixed-clock", sys.executable, "-c", script).stdout for _ in range(2)}) == 1
