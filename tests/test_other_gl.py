"""Programs that would get the system's OpenGL."""

import shutil
from pathlib import Path

import pytest
from support import BUILT, ROOT, call, output, run

MESA = Path(output("cc", "-print-file-name=libOSMesa.so.8")).resolve()
RPATH = f"-Wl,--disable-new-dtags,-rpath,{MESA.parent}"


def build(name, *options):
    call("cc", ROOT / "tests/programs/renderer.c", "-o", name, *options)
    return f"./{name}"


def renderer(*command):
    return run(*command).stdout.split()[0]


def test_an_rpath_does_not_bring_mesa():
    linked = build("linked", RPATH, "-lOSMesa")
    assert renderer(linked) == "ferrogl"
    assert renderer("sh", "-c", f"cd / && exec '{Path(linked).resolve()}'") == "ferrogl"
    assert renderer("--allow-other-gl", linked) != "ferrogl"
    opener = build("opener", RPATH, "-DOPEN")
    assert [renderer(opener, name) for name in ("libOSMesa.so.8", "libOSMesa.so")] == ["ferrogl"] * 2


def test_nor_does_that_of_a_plug_in():
    build("libplug.so", "-shared", "-fPIC", RPATH, "-lOSMesa")
    # Only the RUNPATH of the program that calls dlopen leads to the plug-in.
    assert renderer(build("opener", "-DOPEN", "-Wl,--enable-new-dtags,-rpath,$ORIGIN"), "libplug.so") == "ferrogl"


def test_nor_does_a_script_that_replaces_the_search_path():
    assert renderer("env", "LD_LIBRARY_PATH=/nowhere", build("linked", "-lOSMesa")) == "ferrogl"


def test_a_folder_with_a_space_will_do(libdir):
    shutil.copytree(libdir, "lib/ferrogl")
    Path("bin").mkdir()
    shutil.copy(BUILT / "ferrogl", "bin")
    assert output("bin/ferrogl", "run", build("linked", RPATH, "-lOSMesa")).startswith("ferrogl")


def test_another_gl_fails_the_run_and_is_named():
    opener = build("opener", "-DOPEN")
    assert f"another OpenGL, {MESA}" in run(opener, MESA, status=1).stderr
    assert "another OpenGL" in run("--fail-on-error", "sh", "-c", f"{opener} {MESA}; true", status=1).stderr
    assert "which is preloaded" in run(build("linked", "-lOSMesa"), LD_PRELOAD=MESA, status=1).stderr


@pytest.mark.parametrize("options", [[], [RPATH]])
def test_address_sanitizer_still_starts(options):
    program = build("sanitized", "-fsanitize=address", *options, "-lOSMesa")
    assert renderer("--fixed-clock", "env", "ASAN_OPTIONS=detect_leaks=0", program) == "ferrogl"
