#!/usr/bin/env python3
"""Time the workloads on ferrogl and on Mesa llvmpipe, in turns, and compare their output.

Each side's best round counts. A ratio above 1 means that ferrogl is faster; a group's is the geometric mean.
Mesa runs twice: with its shader cache off, as on a fresh machine, and with the cache filled.
Needs Debian's libegl1-mesa-dev, libgl-dev and libgl1-mesa-dri.
Exits 1 if a workload fails, or its output is not Mesa's within a tolerance.
"""

import argparse
import collections
import heapq
import os
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
from typing import NamedTuple

HERE = pathlib.Path(__file__).resolve().parent
SOURCES = ("scenes.c", "workloads.c", "calls.c")
PREDICTED_CORES = 16

Environment = dict[str, str]


class Workload(NamedTuple):
    name: str
    program: pathlib.Path


class Run(NamedTuple):
    milliseconds: float
    peak_megabytes: float
    # When the timed steps started and ended, in seconds of CLOCK_MONOTONIC.
    start: float
    end: float


def build(folder: pathlib.Path) -> list[Workload]:
    workloads = []
    for source in SOURCES:
        program = folder / source.removesuffix(".c")
        flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-lEGL", "-lGL", "-lm"]
        subprocess.run(["cc", HERE / source, "-o", program, *flags], check=True)
        workloads += [Workload(name, program) for name in subprocess.check_output([program], text=True).split()]
    return workloads


def run(workload: Workload, env: Environment, output: pathlib.Path) -> Run:
    report = subprocess.check_output([workload.program, workload.name, output], env=env, timeout=300)
    start, end, steps, kilobytes = map(float, report.split())
    return Run(1000 * (end - start) / steps, kilobytes / 1024, start, end)


def best_runs(workload: Workload, sides: list[Environment], rounds: int) -> list[Run]:
    """Runs each side in turn, again and again. Side N leaves its output in N.out, beside the program."""
    outputs = [workload.program.with_name(f"{number}.out") for number in range(len(sides))]
    turns = [[run(workload, *side) for side in zip(sides, outputs, strict=True)] for _ in range(rounds)]
    return [min(column) for column in zip(*turns, strict=True)]


def is_right(name: str, ours: bytes, mesa: bytes) -> bool:
    """Conversions may differ by rounding only; frames may also differ in a few pixels along edges."""
    tolerance, share = (2, 0.0) if name.startswith("pixels/") else (12, 0.005)
    if name == "engine/foliage":
        # Its texture is compressed by the library, and what is discarded depends on the encoder.
        share = 0.02
    if len(ours) != len(mesa) or not ours:
        return False
    return sum(abs(a - b) > tolerance for a, b in zip(ours, mesa, strict=True)) <= share * len(ours)


def race(workloads: list[Workload], ours: Environment, mesa: Environment, rounds: int) -> bool:
    groups = collections.defaultdict(list)
    all_right = True
    print(f"{'workload':24}{'ms':>9}{'Mesa ms':>9}{'cold':>7}{'warm':>7}{'MB':>6}{'Mesa MB':>9}")
    for workload in workloads:
        folder = workload.program.parent
        cache_off = mesa | {"MESA_SHADER_CACHE_DISABLE": "true"}
        cache_on = mesa | {"MESA_SHADER_CACHE_DISABLE": "false", "MESA_SHADER_CACHE_DIR": str(folder / "cache")}
        run(workload, cache_on, folder / "warming.out")
        own, cold, warm = best_runs(workload, [ours, cache_off, cache_on], rounds)
        ratios = [theirs.milliseconds / own.milliseconds for theirs in (cold, warm)]
        groups[workload.name.split("/")[0]].append(ratios)
        same = is_right(workload.name, (folder / "0.out").read_bytes(), (folder / "1.out").read_bytes())
        all_right &= same
        times = f"{own.milliseconds:9.3f}{cold.milliseconds:9.3f}{ratios[0]:7.2f}{ratios[1]:7.2f}"
        memory = f"{own.peak_megabytes:6.0f}{cold.peak_megabytes:9.0f}"
        print(f"{workload.name:24}{times}{memory}{'' if same else '  WRONG OUTPUT'}", flush=True)
    groups["all"] = [ratios for members in groups.values() for ratios in members]
    for group, members in groups.items():
        means = "".join(f"{statistics.geometric_mean(column):7.2f}" for column in zip(*members, strict=True))
        print(f"{group:42}{means}")
    return all_right


def time_on_many_cores(rounds: list[float]) -> float:
    """How long a parallel loop would take if each round went to the first core to be free."""
    busy_until = [0.0] * PREDICTED_CORES
    for length in rounds:
        heapq.heapreplace(busy_until, busy_until[0] + length)
    return max(busy_until)


def predict(workload: Workload, env: Environment) -> tuple[float, float]:
    """The predicted speed-up on many cores, and the serial share, from a trace of the parallel loops on one thread."""
    trace = workload.program.with_name("loops")
    timed = run(workload, env | {"FERROGL_THREADS": "1", "FERROGL_TRACE_LOOPS": str(trace)}, pathlib.Path(os.devnull))
    lines = trace.read_text().splitlines() if trace.exists() else []
    trace.unlink(missing_ok=True)
    loops = [[int(word) * 1e-9 for word in line.split()] for line in lines]
    timed_loops = [rounds for start, *rounds in loops if timed.start <= start < timed.end]
    total = timed.end - timed.start
    serial = total - sum(map(sum, timed_loops))
    return total / (serial + sum(map(time_on_many_cores, timed_loops))), serial / total


def scale(workloads: list[Workload], env: Environment, rounds: int) -> None:
    """How ferrogl's time follows the number of threads and the amount of work."""
    measured = f"{'workload':24}{'2 threads / 1':>15}{'10x work':>10}{'MB':>6}{'MB at 10x':>11}{'serial':>8}"
    predicted = f"{PREDICTED_CORES} cores (predicted)"
    print(f"{measured}{predicted:>22}")
    settings = [{"FERROGL_THREADS": "1"}, {"FERROGL_THREADS": "2"}, {"FERROGL_THREADS": "2", "REPEAT": "10"}]
    for workload in workloads:
        one, two, tenfold = best_runs(workload, [env | setting for setting in settings], rounds)
        speed_up, serial = max(predict(workload, env) for _ in range(rounds))
        ratios = f"{one.milliseconds / two.milliseconds:14.2f}x{tenfold.milliseconds / two.milliseconds:9.1f}x"
        memory = f"{two.peak_megabytes:6.0f}{tenfold.peak_megabytes:11.0f}"
        print(f"{workload.name:24}{ratios}{memory}{serial:8.1%}{speed_up:21.1f}x", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--command", default=HERE.parent / "target/release/ferrogl", help="the ferrogl to measure")
    parser.add_argument("--mesa", metavar="DIR", help="a folder with the libraries of another Mesa than the system's")
    parser.add_argument("--match", default="", help="only the workloads that match this regular expression")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--scaling", action="store_true", help="show how ferrogl's time follows threads and work")
    args = parser.parse_args()
    if not os.path.exists(args.command):
        sys.exit(f"{args.command} does not exist: run `cargo build --release` first")
    ours = dict(os.environ, LD_LIBRARY_PATH=subprocess.check_output([args.command, "libdir"], text=True).strip())
    mesa = dict(os.environ, LIBGL_ALWAYS_SOFTWARE="true")
    if args.mesa:
        mesa["LD_LIBRARY_PATH"] = args.mesa

    with tempfile.TemporaryDirectory() as scratch:
        workloads = [workload for workload in build(pathlib.Path(scratch)) if re.search(args.match, workload.name)]
        if not workloads:
            sys.exit("no workload is selected")
        if args.scaling:
            draws_frames = [workload for workload in workloads if not workload.name.startswith(("pixels/", "start/"))]
            scale(draws_frames, ours, args.rounds)
            return 0
        return int(not race(workloads, ours, mesa, args.rounds))


if __name__ == "__main__":
    sys.exit(main())
