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


@pytest.mark.parametrize(
    ("way", "milliseconds"),
    [
        ("ready-future", 0),
        ("late-future", 30),
        ("dated-future", 30),
        ("mutex", 30),
        ("shared-mutex", 30),
        ("read-timerfd", 1000),
        ("epoll-timerfd", 1000),
        ("posix-timer", 0),
        ("timer-thread", 100),
        ("loader-thread", 0),
        ("id", 0),
    ],
)
def test_every_way_of_waiting_and_every_use_of_the_id_works(clocked, way, milliseconds):
    assert int(run("--fixed-clock", "timeout", 60, clocked, way).stdout) == milliseconds


def test_a_busy_python_thread_does_not_move_the_clock():
    script = """
import threading, time
def spin():
    while True: pass
threading.Thread(target=spin, daemon=True).start()
start = time.monotonic()
while time.thread_time() < 0.2: pass
print(time.monotonic() - start)
"""
    assert run("--fixed-clock", sys.executable, "-c", script).stdout == "0.0\n"
