"""Draws through PyOpenGL after `ferrogl.activate()`, and prints the OpenGL libraries that are then loaded."""

import ctypes
import ctypes.util
import importlib
import os
import re
from pathlib import Path

import ferrogl

os.environ["PYOPENGL_PLATFORM"] = "osmesa"
ctypes.util.find_library = lambda name: None  # As on a machine with no OpenGL.
ferrogl.activate()
ferrogl.activate()
GL, osmesa = (importlib.import_module(f"OpenGL.{name}") for name in ("GL", "osmesa"))

pixel = (ctypes.c_ubyte * 4)()
context = osmesa.OSMesaCreateContext(osmesa.OSMESA_RGBA, None)
assert osmesa.OSMesaMakeCurrent(context, pixel, GL.GL_UNSIGNED_BYTE, 1, 1)
GL.glClearColor(1, 0.6, 0.2, 1)
GL.glClear(GL.GL_COLOR_BUFFER_BIT)
GL.glFinish()
assert list(pixel) == [255, 153, 51, 255]
assert ctypes.CDLL(ctypes.util.find_library("EGL")).eglGetError() == 0x3000
assert os.environ["MUJOCO_GL"] == "osmesa"

maps = Path("/proc/self/maps").read_text()
print(*set(re.findall(r"/.*/lib(?:GL|GLX|EGL|OpenGL|OSMesa|ferrogl)\.so.*", maps)), sep="\n")
