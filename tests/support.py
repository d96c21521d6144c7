"""Running commands, and reading the pictures that they write."""

import os
import subprocess
import time
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
# The folder of a finished Cargo build, from tests/run.
BUILT = Path(os.environ["BUILT"])
FERROGL = BUILT / "ferrogl"


def call(*command, status=0, **variables):
    """Runs a command with these variables added, and checks its status."""
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    done = subprocess.run(
        list(map(str, command)), env=environment, capture_output=True, text=True, timeout=600, check=False
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def output(*command, **variables):
    return call(*command, **variables).stdout.strip()


def run(*arguments, **keywords):
    return call(FERROGL, "run", *arguments, **keywords)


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


def names(folder):
    return sorted(os.listdir(folder))


def pixel(path, x=0, y=0):
    with Image.open(path) as picture:
        return picture.getpixel((x, y))
