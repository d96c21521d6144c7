# Nothing here knows of ferrogl.
#
#     cmake -S examples/cmake -B build/example -DCMAKE_PREFIX_PATH="$(ferrogl libdir)" && cmake --build build/example
cmake_minimum_required(VERSION 3.11)
project(example C)
find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
add_executable(egl ../egl.c)
target_link_libraries(egl OpenGL::OpenGL OpenGL::EGL)
