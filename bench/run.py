#!/usr/bin/env python3
"""Time the workloads of scenes.c on ferrogl and on the system's Mesa llvmpipe, in turns, and compare their output.

Each side's best round counts. A ratio above 1 means that ferrogl is faster; a group's is the geometric mean.
Mesa's shader cache is off, as on a fresh machine. Needs Debian's libegl1-mesa-dev, libgl-dev and libgl1-mesa-dri.
Exits 1 if a workload fails, or its output is not Mesa's within a tolerance.
"""

import argparse
import collections
import os
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
from typing import NamedTuple

HERE = pathlib.Path(__file__).resolve().parent


class Run(NamedTuple):
    milliseconds: float
    peak_megabytes: float


def run(program: pathlib.Path, scene: str, output: pathlib.Path, env: dict[str, str]) -> Run:
    seconds, kilobytes = subprocess.check_output([program, scene, output], env=env, timeout=300).split()
    return Run(1000 * float(seconds), float(kilobytes) / 1024)


def is_right(scene: str, ours: bytes, mesa: bytes) -> bool:
    """Conversions may differ by rounding only; frames may also differ in a few pixels along edges."""
    tolerance, share = (2, 0.0) if scene.startswith("pixels/") else (12, 0.005)
    if len(ours) != len(mesa) or not ours:
        return False
    return sum(abs(a - b) > tolerance for a, b in zip(ours, mesa, strict=True)) <= share * len(ours)


def race(program: pathlib.Path, scenes: list[str], sides: list[dict[str, str]], rounds: int) -> bool:
    groups, right = collections.defaultdict(list), True
    outputs = [program.with_name(name) for name in ("ferrogl.out", "mesa.out")]
    print(f"{'workload':24}{'ms':>9}{'Mesa ms':>9}{'ratio':>7}{'MB':>6}{'Mesa MB':>9}")
    for scene in scenes:
        turns = [[run(program, scene, *side) for side in zip(outputs, sides, strict=True)] for _ in range(rounds)]
        ours, mesa = (min(column) for column in zip(*turns, strict=True))
        ratio, same = mesa.milliseconds / ours.milliseconds, is_right(scene, *(out.read_bytes() for out in outputs))
        groups[scene.split("/")[0]].append(ratio)
        right &= same
        times = f"{ours.milliseconds:9.3f}{mesa.milliseconds:9.3f}{ratio:7.2f}"
        memory = f"{ours.peak_megabytes:6.0f}{mesa.peak_megabytes:9.0f}"
        print(f"{scene:24}{times}{memory}{'' if same else '  WRONG OUTPUT'}", flush=True)
    print(", ".join(f"{group} {statistics.geometric_mean(ratios):.2f}x" for group, ratios in groups.items()))
    return right


def scale(program: pathlib.Path, scenes: list[str], env: dict[str, str], rounds: int) -> None:
    """How ferrogl's time follows the number of threads and the amount of work."""
    print(f"{'workload':24}{'2 threads / 1':>15}{'10x work':>10}{'MB':>6}{'MB at 10x':>11}")
    for scene in scenes:
        settings = [{"FERROGL_THREADS": "1"}, {"FERROGL_THREADS": "2"}, {"FERROGL_THREADS": "2", "REPEAT": "10"}]
        turns = [[run(program, scene, program.with_name("out"), env | it) for it in settings] for _ in range(rounds)]
        one, two, tenfold = (min(column) for column in zip(*turns, strict=True))
        ratios = f"{one.milliseconds / two.milliseconds:14.2f}x{tenfold.milliseconds / two.milliseconds:9.1f}x"
        print(f"{scene:24}{ratios}{two.peak_megabytes:6.0f}{tenfold.peak_megabytes:11.0f}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--command", default=HERE.parent / "target/release/ferrogl", help="the ferrogl to measure")
    parser.add_argument("--match", default="", help="only the workloads that match this regular expression")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--scaling", action="store_true", help="compare 1 and 2 threads, and 1 and 10 times the work")
    args = parser.parse_args()
    if not os.path.exists(args.command):
        sys.exit(f"{args.command} does not exist: run `cargo build --release` first")
    mesa = dict(os.environ, MESA_SHADER_CACHE_DISABLE="true", LIBGL_ALWAYS_SOFTWARE="true")
    ours = dict(os.environ, LD_LIBRARY_PATH=subprocess.check_output([args.command, "libdir"], text=True).strip())

    with tempfile.TemporaryDirectory() as scratch:
        program = pathlib.Path(scratch, "scenes")
        flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-lEGL", "-lGL", "-lm"]
        subprocess.run(["cc", HERE / "scenes.c", "-o", program, *flags], check=True)
        scenes = [name for name in subprocess.check_output([program], text=True).split() if re.search(args.match, name)]
        if not scenes:
            sys.exit("no workload is selected")
        if args.scaling:
            scale(program, [name for name in scenes if name.startswith(("fixed/", "glsl/"))], ours, args.rounds)
            return 0
        return int(not race(program, scenes, [ours, mesa], args.rounds))


if __name__ == "__main__":
    sys.exit(main())
