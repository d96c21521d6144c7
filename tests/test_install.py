"""Every way of installing, tried outside the checkout. All take the build that is already there."""

import functools
import os
import shlex
import shutil
import sys
from pathlib import Path

from support import BUILT, FERROGL, ROOT, call, names, output, pixel

PREBUILT = f"-Dprebuilt={BUILT}"
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
PIP_PREBUILT = f"--config-settings=setup-args={PREBUILT}"


@functools.cache
def demo_before_installing():
    call(FERROGL, "demo", "--output", "built.png")
    return Path("built.png").read_bytes()


def try_out(prefix):
    """Draws the demo, then builds a C example and runs it both directly and under `ferrogl run`."""
    prefix = Path(prefix).resolve()
    ferrogl = prefix / "bin/ferrogl"
    libdir = Path(output(ferrogl, "libdir"))
    assert libdir.is_relative_to(prefix)
    call(ferrogl, "demo")
    assert Path("demo.png").read_bytes() == demo_before_installing()

    flags = output("pkg-config", "--cflags", "--libs", "gl", "egl", "osmesa", PKG_CONFIG_LIBDIR=libdir / "pkgconfig")
    call("cc", ROOT / "examples/osmesa.c", *shlex.split(flags), "-o", "triangle")
    assert output("./triangle").startswith("ferrogl")
    done = call(ferrogl, "run", "--fixed-clock", "--frames", 1, "--capture", "frames", "./triangle")
    assert done.stderr == ""
    assert pixel("frames/frame-0001.png", 128, 40)[2] > 200
    return libdir


def test_meson_install():
    prefix = Path("my prefix").resolve()
    call("meson", "setup", "--prefix", prefix, PREBUILT, "build", ROOT)
    call("meson", "install", "-C", "build")
    shutil.rmtree("build")
    libdir = try_out(prefix)
    assert (names(prefix), names(prefix / "lib")) == (["bin", "lib", "share"], ["ferrogl"])
    assert r"\-\-fixed\-clock" in (prefix / "share/man/man1/ferrogl.1").read_text()
    complete = '. "$0"; COMP_WORDS=(ferrogl run --fix) COMP_CWORD=2; _ferrogl ferrogl --fix run; echo "$COMPREPLY"'
    assert output("bash", "-c", complete, prefix / "share/bash-completion/completions/ferrogl.bash") == "--fixed-clock"

    call("cmake", "-S", ROOT / "examples/cmake", "-B", "cmake", f"-DCMAKE_PREFIX_PATH={libdir}")
    call("cmake", "--build", "cmake")
    assert output("cmake/egl") == "ferrogl (CPU) drew 255 153 51"
    assert f"OPENGL_INCLUDE_DIR:PATH={libdir}/include" in Path("cmake/CMakeCache.txt").read_text()


def test_tarball():
    call("tar", "-xf", output(ROOT / "packaging/build", "tarball", PREBUILT, DIST="dist"))
    (unpacked,) = Path().glob("ferrogl-*")
    try_out(unpacked.rename("moved"))


def test_deb():
    package = output(ROOT / "packaging/build", "deb", PREBUILT, DIST="dist", DPKG_DEB_COMPRESSOR_TYPE="none")
    assert output("dpkg-deb", "--field", package, "Depends").startswith("libc6 (>= 2.")
    root = Path("root").resolve()
    (root / "var/lib/dpkg").mkdir(parents=True)
    call("dpkg", f"--root={root}", "--log=log", "--force-depends,not-root,bad-path", "--install", package)
    try_out(root / "usr")


def install_with_pip(*arguments):
    call(sys.executable, "-m", "venv", "--without-pip", "venv")
    call(*PIP, "--python", "venv/bin/python", "install", *arguments)
    return try_out("venv")


def test_wheel():
    tools = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    call(*PIP, "wheel", "--no-build-isolation", PIP_PREBUILT, ROOT, PATH=tools)
    libdir = install_with_pip(*Path().glob("ferrogl-*.whl"), "PyOpenGL")
    assert (libdir.parent.parent / "py.typed").exists()

    mapped = output("venv/bin/python", ROOT / "tests/programs/activate.py").splitlines()
    assert mapped and all(Path(path).parent == libdir for path in mapped)
    too_late = "import ctypes, ferrogl; ctypes.CDLL('libEGL.so.1'); ferrogl.activate()"
    assert "libEGL.so.1 is already loaded" in call("venv/bin/python", "-c", too_late, status=1).stderr
    call("venv/bin/ferrogl", "run", "venv/bin/python", "-c", too_late)


def test_git_url():
    # The working tree is committed to a repository of its own, so that changes are tested before they are committed.
    files = output("git", "-C", ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")
    for name in filter(lambda name: (ROOT / name).is_file(), files):
        Path("source", name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, Path("source", name))
    git = ["git", "-C", "source", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for command in ["init"], ["add", "."], ["commit", "-m", "Copy the working tree"]:
        call(*git, *command)
    install_with_pip(PIP_PREBUILT, "git+" + Path("source").resolve().as_uri())
