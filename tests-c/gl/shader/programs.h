/* Building programs, and covering the framebuffer with one. */
#ifndef PROGRAMS_H
#define PROGRAMS_H

#include "harness.h"

#define GLSL(...) "#version 330\n" #__VA_ARGS__

/* Covers the viewport, with no attributes. */
#define COVER GLSL(void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); })

/* The log of a shader that does not compile, or null. It lasts until the next call. */
static inline const char *compile_log(GLenum stage, const char *source, GLint length) {
    static char log[1024];
    GLuint shader = glCreateShader(stage);
    GLint compiled = 0;
    glShaderSource(shader, 1, &source, &length);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glDeleteShader(shader);
    return compiled ? NULL : log;
}

static inline GLuint attach_shader(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    GLint compiled = 0;
    char log[1024] = "";
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    CHECK_THAT(compiled, "%s", log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return shader;
}

static inline GLuint link_and_use(GLuint program) {
    GLint linked = 0;
    char log[1024] = "";
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    REQUIRE(CHECK_THAT(linked, "%s", log));
    glUseProgram(program);
    return program;
}

/* Any source may be null. This also binds a vertex array, which the core profile needs to draw. */
static inline GLuint use_shaders(const char *vertex, const char *geometry, const char *fragment) {
    const char *sources[] = {vertex, geometry, fragment};
    const GLenum stages[] = {GL_VERTEX_SHADER, GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER};
    GLuint program = glCreateProgram(), array;
    for (size_t i = 0; i < COUNT(stages); i++)
        if (sources[i]) attach_shader(program, stages[i], sources[i]);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    return link_and_use(program);
}

static inline void cover(void) { glDrawArrays(GL_TRIANGLES, 0, 3); }

#endif
