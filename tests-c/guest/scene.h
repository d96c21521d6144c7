/* A frame with enough work in it to start the threads, and contexts to draw it in. */
#ifndef SCENE_H
#define SCENE_H
#include "harness.h"

#include <GL/osmesa.h>
#include <stdint.h>

enum { SIDE = 256 };

struct canvas {
    OSMesaContext context;
    GLuint pixels[SIDE * SIDE];
};

static inline void enter(struct canvas *canvas) {
    REQUIRE(OSMesaMakeCurrent(canvas->context, canvas->pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
}

static inline struct canvas *open_canvas(const struct canvas *share) {
    struct canvas *canvas = calloc(1, sizeof *canvas);
    REQUIRE(canvas && (canvas->context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 0, share ? share->context : NULL)));
    enter(canvas);
    return canvas;
}

static inline void close_canvas(struct canvas *canvas) {
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    OSMesaDestroyContext(canvas->context);
    free(canvas);
}

static inline GLuint program_of(const char *fragment) {
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &fragment, NULL), glCompileShader(shader);
    glAttachShader(program, shader), glLinkProgram(program), glDeleteShader(shader);
    return program;
}

/* This does no floating-point arithmetic of its own, so that the caller's environment cannot change what it asks for. */
static inline void record_scene(int seed) {
    static const GLfloat texels[] = {1, .3f, 1e-40f, .1f, .7f, 1, .33f, 0, .9f, .5f, .5f, .2f};
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB16F, 2, 2, 0, GL_RGB, GL_FLOAT, texels);
    glEnable(GL_TEXTURE_2D), glEnable(GL_DEPTH_TEST), glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glEnable(GL_NORMALIZE);
    glLoadIdentity(), glFrustum(-.3, .3, -.3, .3, 1, 3000), glTranslatef(0, 0, -700), glRotated(seed + 20, 1, 2, 3);
    glBegin(GL_TRIANGLES);
    for (int vertex = 0; vertex < 9000; vertex++) {
        int triangle = vertex / 3;
        glNormal3b(vertex % 7, vertex % 5, vertex % 3), glTexCoord2i(vertex % 2, vertex % 3);
        glVertex3i(triangle * 7 % 300 - 150 + vertex % 3 * 9, triangle * 13 % 290 - 150 + vertex % 2 * 9, vertex % 11);
    }
    glEnd();
    GLuint program = program_of("void main() { gl_FragColor = vec4(fract(sqrt(gl_FragCoord.xy) * 1.37), 1. / 0., .25); }");
    glUseProgram(program), glRecti(-60, -60, 0, 0), glUseProgram(0), glDeleteProgram(program);
    glPopAttrib();
}

static inline uint64_t finish(const struct canvas *canvas) {
    uint64_t hash = 0;
    glFinish();
    CHECK_EQ(glGetError(), GL_NO_ERROR);
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) hash = hash * 1000003 + canvas->pixels[pixel];
    CHECK(canvas->pixels[SIDE * (SIDE / 2 - 8) + SIDE / 2 - 8] != canvas->pixels[0]);
    return hash;
}

static inline uint64_t draw_scene(const struct canvas *canvas, int seed) { return record_scene(seed), finish(canvas); }

#endif
