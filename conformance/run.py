#!/usr/bin/env python3
"""Run Debian's piglit on ferrogl, and hold the results against known-failures.txt.

It takes every test of the versions and extensions that the library offers, and of GLX and EGL.
Exits 1 if a test fails that is not listed, or a listed one passes.
"""

import argparse
import ast
import collections
import concurrent.futures
import contextlib
import fnmatch
import gzip
import os
import pathlib
import queue
import re
import shlex
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as ET
from collections.abc import Iterator

HERE = pathlib.Path(__file__).resolve().parent
RESULT = re.compile(r'^PIGLIT: \{"result": "(\w+)"', re.MULTILINE)
# The groups under spec@ that are not named after a GL extension.
CORE_GROUP = re.compile(r"!opengl [123]\.\d|glsl-(1\.\d0|3\.30)|egl.*|glx.*")
FAILED = ("fail", "crash", "timeout")


def locate(piglit: pathlib.Path, argument: str) -> str:
    """Make an argument absolute, if it names one of piglit's files."""
    files = (folder / argument for folder in (piglit, piglit / "tests") if "/" in argument)
    return str(next((file for file in files if file.is_file()), argument))


def catalogue(piglit: pathlib.Path, extensions: set[str]) -> dict[str, list[str]]:
    """Map the name of each test that applies to the command that piglit's own runner would use."""
    commands = {}
    for profile in ("quick_gl", "shader", "glslparser"):
        with gzip.open(piglit / "tests" / f"{profile}.xml.gz") as file:
            tests = ET.parse(file).getroot()
        for test in tests:
            name, kind = test.attrib["name"], test.attrib["type"]
            top, _, group = name.partition("@")
            group = group.partition("@")[0]
            if top == "spec" and not CORE_GROUP.fullmatch(group) and f"gl_{group}" not in extensions:
                continue
            options = {option.attrib["name"]: option.attrib["value"] for option in test.findall("option")}
            if kind == "asm_parser":
                command = ["asmparsertest", *(ast.literal_eval(options[key]) for key in ("type_", "filename"))]
            else:
                command = ast.literal_eval(options["command"])
            program, *args = command
            # This one program looks for its file in piglit's folder by itself.
            if program != "glsl-getactiveuniform-count":
                args = [locate(piglit, arg) for arg in args]
            if "parser" not in kind:
                args += ["-auto", "-fbo"] if options.get("run_concurrent") == "True" else ["-auto"]
            # These link to the OpenGL ES libraries, which ferrogl does not replace.
            if not re.search(r"_gles[123]$", program):
                commands[name] = [str(piglit / "bin" / program), *args]
    return commands


def known_failures() -> list[str]:
    """The listed patterns. Each paragraph of the file must open with its reason."""
    patterns = []
    for paragraph in (HERE / "known-failures.txt").read_text().strip().split("\n\n"):
        if not paragraph.startswith("#"):
            sys.exit(f"known-failures.txt gives no reason for:\n{paragraph}")
        patterns += [line for line in paragraph.splitlines() if not line.startswith("#")]
    return patterns


@contextlib.contextmanager
def x_display() -> Iterator[str]:
    # Left to itself, Xvfb would take the number and the socket file of a desktop that shares /tmp/.X11-unix with us.
    for number in range(20000, 21000):
        command = ["Xvfb", f":{number}", "-nolisten", "unix", "-nolisten", "tcp"]
        command += ["-displayfd", "1", "-screen", "0", "1280x1024x24", "-noreset"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            assert server.stdout
            # It writes a line when it is ready, and ends without one if the number is taken.
            if not server.stdout.readline():
                continue
            try:
                yield f":{number}"
            finally:
                server.terminate()
            return
    sys.exit("Xvfb does not start")


def run_test(command: list[str], env: dict[str, str], folder: str, timeout: float) -> str:
    try:
        done = subprocess.run(
            command, env=env, cwd=folder, timeout=timeout, capture_output=True, stdin=subprocess.DEVNULL, check=False
        )
    except subprocess.TimeoutExpired:
        return "timeout"
    except FileNotFoundError:
        return "skip"
    if done.returncode < 0:
        return "crash"
    results: list[str] = RESULT.findall(done.stdout.decode(errors="replace"))
    return results[-1] if results and (done.returncode == 0 or results[-1] != "pass") else "fail"


def run_all(commands: list[list[str]], env: dict[str, str], timeout: float) -> Iterator[tuple[str, float]]:
    """Each test's result and seconds, in order. Each worker has an X server, as windows must not overlap."""
    workers = len(os.sched_getaffinity(0))
    displays: queue.Queue[str] = queue.Queue()
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        for _ in range(workers):
            displays.put(stack.enter_context(x_display()))

        def job(command: list[str]) -> tuple[str, float]:
            display, start = displays.get(), time.monotonic()
            try:
                return run_test(command, env | {"DISPLAY": display}, folder, timeout), time.monotonic() - start
            finally:
                displays.put(display)

        yield from stack.enter_context(concurrent.futures.ThreadPoolExecutor(workers)).map(job, commands)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--command", default=HERE.parent / "target/release/ferrogl", help="the ferrogl to test")
    parser.add_argument("--match", default="", help="only the names that match this regular expression")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth test")
    parser.add_argument("--out", default=os.devnull, help="write each test's result, seconds, name and command here")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one test")
    args = parser.parse_args()
    piglit = next(pathlib.Path("/usr/lib").glob("*/piglit"), None)
    if piglit is None:
        sys.exit("piglit is missing: apt-get install --no-install-recommends piglit xvfb")

    libdir, info = (subprocess.check_output([args.command, verb], text=True) for verb in ("libdir", "info"))
    commands = catalogue(piglit, set(re.findall(r"gl_\w+", info.lower())))
    names = sorted(name for name in commands if re.search(args.match, name))[:: args.every]
    if not names:
        sys.exit("no test is selected")
    env = dict(os.environ, LD_LIBRARY_PATH=libdir.strip(), PIGLIT_SOURCE_DIR=str(piglit))
    # Mesa is made unloadable, so that it can never answer in ferrogl's place.
    env.update(PIGLIT_PLATFORM="mixed_glx_egl", LIBGL_DRIVERS_PATH="/none", __EGL_VENDOR_LIBRARY_FILENAMES="/none")

    patterns, counts = known_failures(), collections.Counter[str]()
    with open(args.out, "w", buffering=1) as out:
        results = run_all([commands[name] for name in names], env, args.timeout)
        for name, (result, seconds) in zip(names, results, strict=True):
            out.write(f"{result}\t{seconds:.2f}\t{name}\t{shlex.join(commands[name])}\n")
            listed = any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns)
            if result != "skip" and listed != (result in FAILED):
                print(f"{result:8}{name}{' (listed as a known failure)' if listed else ''}", flush=True)
                counts["unexpected"] += 1
            else:
                counts["known" if result in FAILED else "skip" if result == "skip" else "pass"] += 1
    print(f"{counts['known']} known failures")
    print(f"piglit: {counts['pass']} passed, {counts['unexpected']} failed, {counts['skip']} skipped")
    return int(counts["unexpected"] > 0 or counts["pass"] + counts["known"] == 0)


if __name__ == "__main__":
    sys.exit(main())
