"""OpenGL on the CPU. Call `activate()` before importing anything that uses OpenGL."""

from __future__ import annotations

import ctypes
import ctypes.util
import functools
import os
from pathlib import Path

__all__ = ["activate", "libdir"]

_PACKAGE = Path(__file__).resolve().parent
_SONAMES = {
    "GL": "libGL.so.1",
    "GLX": "libGLX.so.0",
    "OpenGL": "libOpenGL.so.0",
    "EGL": "libEGL.so.1",
    "OSMesa": "libOSMesa.so.8",
}


def libdir() -> Path:
    """Return the folder that holds the library under all its names, with `include` and `pkgconfig`."""
    return _PACKAGE / "lib" / "ferrogl"


def activate() -> None:
    """Make this process use ferrogl wherever it loads libGL, libEGL or libOSMesa. Further calls do nothing.

    Raises:
        RuntimeError: Another OpenGL library has been loaded already.
    """
    _load()


@functools.cache
def _load() -> None:
    for soname in [*_SONAMES.values(), "libOSMesa.so.6"]:
        if _is_foreign(soname):
            raise RuntimeError(
                f"the system's {soname} is already loaded: call ferrogl.activate() before importing "
                "OpenGL, moderngl, mujoco, vtk, cv2 or any other module that uses OpenGL"
            )
    # It brings in the other names, and the loader answers a later request for a name with what it has loaded.
    ctypes.CDLL(str(libdir() / _SONAMES["GL"]), ctypes.RTLD_GLOBAL)

    # find_library asks the system's cache, which may have no OpenGL at all.
    find_on_system = ctypes.util.find_library

    def find_library(name: str) -> str | None:
        return _SONAMES.get(name) or find_on_system(name)

    ctypes.util.find_library = find_library

    # MuJoCo's default opens a window.
    if not os.environ.get("DISPLAY"):
        os.environ.setdefault("MUJOCO_GL", "osmesa" if os.environ.get("PYOPENGL_PLATFORM") == "osmesa" else "egl")


def _is_foreign(soname: str) -> bool:
    try:
        loaded = ctypes.CDLL(soname, os.RTLD_NOLOAD)
    except OSError:
        return False
    return not hasattr(loaded, "ferroglGetVersion")
