/* A varied scene has the same bytes with any number of threads at every SIMD level that this CPU has. */
#include "harness.h"

#include <GL/osmesa.h>
#include <dlfcn.h>
#include <math.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Odd sizes, so that tiles and vectors are cut short at the edges. */
enum { WIDTH = 403, HEIGHT = 301, PIXELS = WIDTH * HEIGHT };

struct frame {
    GLuint colour[PIXELS], depth_stencil[PIXELS];
};

static float uniform(float low, float high) {
    static unsigned state = 1;
    state = state * 1664525 + 1013904223;
    return low + (high - low) * (state >> 8) / (1 << 24);
}

static void scatter(GLenum mode, int groups, int vertices, float reach) {
    for (int group = 0; group < groups; group++) {
        float centre[3], values[12];
        for (int i = 0; i < 3; i++) centre[i] = uniform(-2, 2);
        glBegin(mode);
        for (int vertex = 0; vertex < vertices; vertex++) {
            for (int i = 0; i < 12; i++) values[i] = i < 3 ? centre[i] + uniform(-reach, reach) : uniform(i < 7 ? 0 : -2, i < 7 ? 1 : 2);
            glColor4fv(values + 3), glTexCoord2fv(values + 7), glNormal3fv(values + 9), glVertex3fv(values);
        }
        glEnd();
    }
}

static void lit_torus(void) {
    enum { RINGS = 120, SIDES = 80 };
    for (int ring = 0; ring < RINGS; ring++) {
        glBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * (SIDES + 1); i++) {
            float u = 2 * M_PI * (ring + i % 2) / RINGS, v = 2 * M_PI * (i / 2) / SIDES, radius = 1.2f + 0.5f * cosf(v);
            glNormal3f(cosf(u) * cosf(v), sinf(u) * cosf(v), sinf(v));
            glVertex3f(cosf(u) * radius, sinf(u) * radius, 0.5f * sinf(v));
        }
        glEnd();
    }
}

static void draw_scene(void) {
    static GLubyte noise[64 * 64 * 4];
    for (size_t i = 0; i < sizeof noise; i++) noise[i] = uniform(0, 256);
    glClearColor(0.1f, 0.2f, 0.3f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-0.6, 0.6, -0.45, 0.45, 1, 20);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, -4);
    glRotatef(-50, 1, 0.3f, 0);
    glEnable(GL_DEPTH_TEST);

    /* Mipmapped triangles in fog, large enough to be clipped. */
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    glFogi(GL_FOG_MODE, GL_EXP2), glFogf(GL_FOG_DENSITY, 0.15f);
    glClipPlane(GL_CLIP_PLANE0, (double[]){0.2, 0.1, -1, 0.1});
    glEnable(GL_TEXTURE_2D), glEnable(GL_FOG), glEnable(GL_CLIP_PLANE0);
    scatter(GL_TRIANGLES, 20, 3, 4);
    glDisable(GL_TEXTURE_2D), glDisable(GL_FOG), glDisable(GL_CLIP_PLANE0);

    /* A dense mesh with a spotlight and a generated 1D texture. */
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB16, 13, 0, GL_RGB, GL_UNSIGNED_SHORT, noise);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
    glLightfv(GL_LIGHT0, GL_POSITION, (float[]){0.5f, 0.5f, 3, 1});
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 70), glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 2.5f);
    glMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){1, 1, 1, 1}), glMaterialf(GL_FRONT, GL_SHININESS, 33);
    glEnable(GL_TEXTURE_1D), glEnable(GL_TEXTURE_GEN_S), glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glEnable(GL_NORMALIZE);
    lit_torus();
    glDisable(GL_TEXTURE_1D), glDisable(GL_LIGHTING);

    /* Blending and counting in the stencil buffer, where the order of primitives shows. */
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA), glAlphaFunc(GL_GREATER, 0.2f);
    glStencilOp(GL_KEEP, GL_DECR_WRAP, GL_INCR_WRAP);
    glEnable(GL_BLEND), glEnable(GL_ALPHA_TEST), glEnable(GL_STENCIL_TEST);
    scatter(GL_TRIANGLE_FAN, 1500, 4, 0.1f);
    glPointSize(4.5f), glLineWidth(2);
    scatter(GL_POINTS, 100, 5, 1);
    scatter(GL_LINE_LOOP, 30, 4, 0.7f);
    glEnable(GL_POINT_SMOOTH), glEnable(GL_LINE_SMOOTH);
    scatter(GL_POINTS, 50, 5, 1);
    scatter(GL_LINES, 30, 2, 0.7f);

    glWindowPos2i(11, 7);
    glPixelZoom(1.5f, 0.75f);
    glDrawPixels(64, 64, GL_BGRA, GL_UNSIGNED_SHORT_4_4_4_4, noise);
}

/* Draws in a new process, since the library reads its settings once. Returns NULL on failure. */
static struct frame *draw_with(const char *level, const char *threads) {
    struct frame *frame = mmap(NULL, sizeof *frame, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    REQUIRE(frame != MAP_FAILED);
    pid_t child = fork();
    if (child == 0) {
        alarm(100);
        setenv("FERROGL_SIMD", level, 1);
        setenv("FERROGL_THREADS", threads, 1);
        const char *(*get_level)(void) = dlsym(RTLD_DEFAULT, "ferroglGetSimdLevel");
        int (*get_threads)(void) = dlsym(RTLD_DEFAULT, "ferroglGetThreadCount");
        if (get_level) REQUIRE(strcmp(get_level(), level) == 0 && get_threads() == atoi(threads));
        OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 0, NULL);
        REQUIRE(OSMesaMakeCurrent(context, frame->colour, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
        draw_scene();
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, frame->depth_stencil);
        glFinish();
        _exit(!CHECK_EQ(glGetError(), GL_NO_ERROR));
    }
    int status;
    return waitpid(child, &status, 0) == child && status == 0 ? frame : NULL;
}

TEST_BARE(threads_and_simd_level_change_no_byte) {
#ifdef __x86_64__
    const char *levels[] = {"sse2", __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? "avx2" : NULL,
                            __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("gfni") ? "avx512" : NULL};
#else
    const char *levels[] = {"neon"};
#endif
    const char *threads[] = {"1", "2", "7"};
    struct frame *first = draw_with(levels[0], threads[0]);
    REQUIRE(first);
    int changes = 0;
    for (int i = 1; i < PIXELS; i++) changes += first->colour[i] != first->colour[i - 1];
    CHECK_THAT(changes > PIXELS / 2, "the scene is nearly empty: %d pixels differ from their neighbour", changes);

    for (size_t level = 0; level < COUNT(levels) && levels[level]; level++) {
        for (size_t count = 0; count < COUNT(threads); count++) {
            struct frame *frame = draw_with(levels[level], threads[count]);
            CHECK_THAT(frame && CHECK_BYTES(frame, first, sizeof *frame), "at %s with %s threads", levels[level], threads[count]);
        }
    }
}
