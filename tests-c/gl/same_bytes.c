/* A varied scene has the same bytes with any number of threads, in both tiers, at every SIMD level that this CPU has. */
#include "shader/programs.h"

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
    /* The colour buffers of a multisampled framebuffer object, resolved. */
    float targets[3][4 * PIXELS];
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

static void noise_texture(int unit, GLenum target, GLenum format, GLenum wrap) {
    enum { SIZE = 12 };
    static float texels[SIZE * SIZE * SIZE * 4];
    for (size_t i = 0; i < COUNT(texels); i++) texels[i] = uniform(0, 1.2f);
    GLenum channels = format == GL_DEPTH_COMPONENT24 ? GL_DEPTH_COMPONENT : GL_RGBA;
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, 10 + unit);
    if (target == GL_TEXTURE_3D) glTexImage3D(target, 0, format, SIZE, SIZE, SIZE, 0, channels, GL_FLOAT, texels);
    if (target == GL_TEXTURE_2D) glTexImage2D(target, 0, format, SIZE * 3, SIZE + 1, 0, channels, GL_FLOAT, texels);
    for (int face = 0; target == GL_TEXTURE_CUBE_MAP && face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, format, SIZE, SIZE, 0, channels, GL_FLOAT, texels + 700 * face);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, wrap);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, channels == GL_RGBA ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
    if (channels == GL_RGBA) glGenerateMipmap(target);
}

/* GLSL with loops, branches, derivatives and every kind of look-up, blended into multisampled float targets. */
static void draw_with_shaders(struct frame *frame) {
    const GLenum formats[] = {GL_RGBA16F, GL_RGBA32F, GL_R11F_G11F_B10F, GL_DEPTH_COMPONENT32F};
    const GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2, GL_DEPTH_ATTACHMENT};
    GLuint framebuffers[2];
    glGenFramebuffers(2, framebuffers);
    for (int multisampled = 0; multisampled < 2; multisampled++) {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[multisampled]);
        for (size_t i = 0; i < COUNT(formats); i++) {
            GLuint buffer;
            glGenRenderbuffers(1, &buffer);
            glBindRenderbuffer(GL_RENDERBUFFER, buffer);
            glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4 * multisampled, formats[i], WIDTH, HEIGHT);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, points[i], GL_RENDERBUFFER, buffer);
        }
    }
    glDrawBuffers(3, points);
    noise_texture(0, GL_TEXTURE_2D, GL_SRGB8_ALPHA8, GL_REPEAT);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 4);
    noise_texture(1, GL_TEXTURE_2D, GL_RGBA16F, GL_CLAMP_TO_BORDER);
    noise_texture(2, GL_TEXTURE_3D, GL_R16, GL_MIRRORED_REPEAT);
    noise_texture(3, GL_TEXTURE_CUBE_MAP, GL_RGBA32F, GL_REPEAT);
    noise_texture(4, GL_TEXTURE_2D, GL_DEPTH_COMPONENT24, GL_REPEAT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    noise_texture(5, GL_TEXTURE_2D, GL_RG8, GL_REPEAT);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);

    GLuint program = use_shaders(
        "#version 130\n"
        "out vec3 place; centroid out vec3 normal; noperspective out vec4 tint;"
        "void main() { place = gl_Vertex.xyz; normal = gl_Normal; tint = gl_Color; gl_Position = ftransform(); }",
        NULL,
        "#version 130\n"
        "in vec3 place; centroid in vec3 normal; noperspective in vec4 tint;"
        "uniform sampler2D t0, t1, t5; uniform sampler3D t2; uniform samplerCube t3; uniform sampler2DShadow t4;"
        "void main() {"
        "    vec4 sum = texture(t0, place.xy * 2.);"
        "    if (sum.a < .2) discard;"
        "    for (int k = 0; k < int(place.x * 2. + 4.); k++)"
        "        sum += k % 2 == 0 ? texture(t2, place * float(k)) : textureLod(t1, place.yz, float(k) * .4);"
        "    if (normal.x > 0.) sum *= fwidth(place.y * sum.r) + pow(abs(sin(place.z * 9.)), 2.2);"
        "    gl_FragData[0] = sum * tint;"
        "    gl_FragData[1] = texture(t3, normal) + texture(t4, place) + texture(t5, place.zx * 3., tint.r);"
        "    gl_FragData[2] = exp(-sum) + texelFetch(t1, ivec2(gl_FragCoord.xy) % 40, 0);"
        "}");
    for (int unit = 0; unit < 6; unit++) glUniform1i(glGetUniformLocation(program, (char[]){'t', '0' + unit, 0}), unit);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDisable(GL_ALPHA_TEST);
    scatter(GL_TRIANGLES, 8, 3, 4);
    lit_torus();
    scatter(GL_LINES, 30, 2, 0.7f);

    for (int target = 0; target < 3; target++) {
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffers[1]);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[0]);
        glReadBuffer(points[target]);
        glDrawBuffer(points[target]);
        glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffers[0]);
        glReadBuffer(points[target]);
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_FLOAT, frame->targets[target]);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

/* Draws in a new process, since the library reads its settings once. Returns NULL on failure. */
static struct frame *draw_with(const char *level, const char *threads, const char *tiering) {
    struct frame *frame = mmap(NULL, sizeof *frame, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    REQUIRE(frame != MAP_FAILED);
    pid_t child = fork();
    if (child == 0) {
        alarm(100);
        setenv("FERROGL_SIMD", level, 1);
        setenv("FERROGL_THREADS", threads, 1);
        setenv("FERROGL_JIT", tiering, 1);
        const char *(*get_level)(void) = dlsym(RTLD_DEFAULT, "ferroglGetSimdLevel");
        int (*get_threads)(void) = dlsym(RTLD_DEFAULT, "ferroglGetThreadCount");
        if (get_level) REQUIRE(strcmp(get_level(), level) == 0 && get_threads() == atoi(threads));
        OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 0, NULL);
        REQUIRE(OSMesaMakeCurrent(context, frame->colour, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
        draw_scene();
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, frame->depth_stencil);
        draw_with_shaders(frame);
        glFinish();
        _exit(!CHECK_EQ(glGetError(), GL_NO_ERROR));
    }
    int status;
    return waitpid(child, &status, 0) == child && status == 0 ? frame : NULL;
}

TEST_BARE(threads_tier_and_simd_level_change_no_byte) {
#ifdef __x86_64__
    const char *levels[] = {"sse2", __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? "avx2" : NULL,
                            __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("gfni") ? "avx512" : NULL};
#else
    const char *levels[] = {"neon"};
#endif
    const struct {
        const char *threads, *tiering;
    } runs[] = {{"1", "0"}, {"1", "always"}, {"2", "1"}, {"7", "always"}};
    struct frame *first = draw_with(levels[0], runs[0].threads, runs[0].tiering);
    REQUIRE(first);
    int changes = 0;
    for (int i = 1; i < PIXELS; i++) changes += first->colour[i] != first->colour[i - 1];
    CHECK_THAT(changes > PIXELS / 2, "the scene is nearly empty: %d pixels differ from their neighbour", changes);
    for (int target = 0; target < 3; target++) {
        changes = 0;
        for (int i = 1; i < PIXELS; i++) changes += first->targets[target][4 * i] != first->targets[target][4 * i - 4];
        CHECK_THAT(changes > PIXELS / 4, "target %d is nearly empty: %d pixels differ from their neighbour", target, changes);
    }

    for (size_t level = 0; level < COUNT(levels) && levels[level]; level++) {
        for (size_t run = 0; run < COUNT(runs); run++) {
            struct frame *frame = draw_with(levels[level], runs[run].threads, runs[run].tiering);
            CHECK_THAT(frame && CHECK_BYTES(frame, first, sizeof *frame), "at %s with %s threads and FERROGL_JIT=%s",
                       levels[level], runs[run].threads, runs[run].tiering);
        }
    }
}
