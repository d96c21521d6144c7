"""What the library tells about errors, refusals and shaders."""

from pathlib import Path

import pytest
from support import names, run


@pytest.mark.parametrize(
    ("ignored", "first_error"),
    [
        ("glLineWidth", "glEnable"),
        ("glEnable", "glLineWidth"),
        ("glLine,glEnable", "glLineWidth"),
        ("glLine*,glEnable:GL_INVALID_VALUE", "glEnable"),
        ("glLine*,glEnable:GL_INVALID_ENUM", None),
    ],
)
def test_errors_are_ignored_by_call(actor, ignored, first_error):
    command = ["--fail-on-error", "--ignore-errors", ignored, actor, "osmesa", "error", "bad-enum"]
    message = run(*command, status=1 if first_error else 0).stderr
    assert f" in {first_error}(" in message if first_error else message == ""


def test_a_list_of_errors_that_cannot_be_meant_is_refused():
    assert "GL_INVALID_ENUM, " in run("--fail-on-error", "--ignore-errors", "glEnable:ENUM", "true", status=2).stderr


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("version-3", "asked for OpenGL 3.0; ferrogl offers up to OpenGL 2.1 (compatibility profile)"),
        ("version-9", "asked for OpenGL 9.0 (compatibility profile), which does not exist; ferrogl offers"),
        ("pbuffer many-samples", "asked for EGL_SAMPLES = 64 with EGL_ALPHA_SIZE = 1, and ferrogl offers {0, 4}"),
    ],
)
def test_a_refusal_says_what_was_asked_and_what_is_offered(actor, steps, message):
    command = [actor, *steps.split()]
    assert message in run(*command, FERROGL_GL_VERSION="2.1", FERROGL_DEBUG=1).stderr
    assert message in run("--frames", 1, *command, FERROGL_GL_VERSION="2.1", status=1).stderr
    assert run("--fail-on-error", *command, FERROGL_GL_VERSION="2.1").stderr == ""


def test_repeated_messages_are_folded(actor):
    lines = run(actor, "osmesa", *["error", "bad-enum"] * 250, FERROGL_DEBUG=1).stderr.splitlines()
    widths = [line.split(": ")[1] for line in lines if "glLineWidth" in line]
    assert widths == [
        "GL_INVALID_VALUE in glLineWidth(width = -1)",
        "repeated 10 times so far",
        "repeated 100 times so far",
        "repeated 250 times in all",
    ]
    # Each of these has another number.
    enums = [line for line in lines if "glEnable" in line]
    assert len(enums) == 12 and "repeated 250 times in all, with various numbers" in enums[-1]


def test_shaders_are_saved_with_their_logs(actor):
    run("--dump-shaders", ".", actor, "osmesa", "shaders")
    files = {name: Path(name).read_text() for name in names(".")}
    assert files.pop("0002-shader3.log").startswith("did not compile\n0:1(")
    assert files.pop("0003-program1.log").startswith("did not link from the shaders [2, 3]\nerror")
    assert files == {
        "0001-shader2.vert": "void main() { gl_Position = gl_Vertex; }",
        "0001-shader2.log": "compiled\n",
        "0002-shader3.frag": "void main() { oops; }",
        "0004-assembly.arb": "!!ARBfp1.0 END",
        "0004-assembly.log": "compiled\n",
    }
