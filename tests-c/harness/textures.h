/* Helpers for the tests of textures and pixel transfer. */
#ifndef TEXTURES_H
#define TEXTURES_H

#include "harness.h"

#define BYTES(...) ((const GLubyte[]){__VA_ARGS__})
#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})

/* Checks level 0 of the 1D texture, as RGBA bytes, from its first texel. */
#define CHECK_TEXELS(...) CHECK_BYTES(texels_of(GL_TEXTURE_1D, 0), BYTES(__VA_ARGS__), sizeof BYTES(__VA_ARGS__))

static inline GLint level_parameter(GLenum target, GLint level, GLenum name) {
    GLint value = -1;
    glGetTexLevelParameteriv(target, level, name, &value);
    return value;
}

static inline GLint width_1d(void) { return level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_WIDTH); }

/* A small level as RGBA bytes, valid until the next call. */
static inline const GLubyte *texels_of(GLenum target, GLint level) {
    static GLubyte texels[64 * 64 * 4];
    memset(texels, 0xcd, sizeof texels);
    glGetTexImage(target, level, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    return texels;
}

/* The red of a pixel in the framebuffer's bottom row. */
static inline int red_at(int x) {
    GLubyte pixel[4];
    glReadPixels(x, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0];
}

static inline void upload_rgba(GLsizei width, const void *texels) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, width, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
}

static inline GLuint new_texture(GLenum target) {
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(target, name);
    return name;
}

static inline GLuint new_buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return name;
}

static inline void set_filters(GLenum target, GLenum min, GLenum mag) {
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, min);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, mag);
}

static inline void fill_rect(GLint x, GLint y, GLsizei width, GLsizei height, GLubyte r, GLubyte g, GLubyte b,
                             GLubyte a) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(x, y, width, height);
    glClearColor(r / 255.f, g / 255.f, b / 255.f, a / 255.f);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
}

/* Covers the framebuffer with one texture coordinate, by fixed function. */
static inline void draw_at(GLfloat s, GLfloat t, GLfloat r) {
    glTexCoord3f(s, t, r);
    glRectf(-1, -1, 1, 1);
}

#endif
