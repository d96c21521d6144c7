/* Contexts across threads, fork, exit, freed buffers and a lack of memory. */
#include "pictures.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/osmesa.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIZE = 256 };
static GLubyte pixels[SIZE * SIZE * 4];

static void *enter(void *context) { return OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIZE, SIZE) ? context : NULL; }

static void *on_another_thread(void *(*work)(void *), void *argument) {
    pthread_t thread;
    void *result;
    REQUIRE(pthread_create(&thread, NULL, work, argument) == 0 && pthread_join(thread, &result) == 0);
    return result;
}

static EGLDisplay surfaceless_display(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    REQUIRE(eglInitialize(display, NULL, NULL));
    return display;
}

static void *enter_egl(void *context) { return eglMakeCurrent(surfaceless_display(), NULL, NULL, context) ? context : NULL; }

TEST_BARE(an_egl_context_is_current_to_one_thread_at_a_time) {
    EGLContext context = eglCreateContext(surfaceless_display(), NULL, NULL, NULL);
    CHECK(on_another_thread(enter_egl, context));
    /* That thread has ended, and so has let go. */
    CHECK(enter_egl(context));
    CHECK(!on_another_thread(enter_egl, context));
}

static void *enter_and_clear(void *context) {
    if (!enter(context)) return NULL;
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    return context;
}

TEST_BARE(an_osmesa_context_moves_between_threads_with_no_release) {
    static GLubyte first_pixel[4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    REQUIRE(OSMesaMakeCurrent(context, first_pixel, GL_UNSIGNED_BYTE, 1, 1));
    glClearColor(1, 0, 0, 1);
    CHECK(on_another_thread(enter_and_clear, context));
    CHECK_BYTES(pixels, ((GLubyte[]){255, 0, 0, 255}), 4);
    /* It is still current here, with the buffer that it was last given. */
    clear_to(GREEN);
    glFinish();
    CHECK_BYTES(pixels, ((GLubyte[]){0, 255, 0, 255}), 4);
    CHECK_EQ(first_pixel[1], 0);
}

TEST_BARE(a_freed_buffer_is_left_alone) {
    void *old = guarded_bytes(sizeof pixels);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    REQUIRE(OSMesaMakeCurrent(context, old, GL_UNSIGNED_BYTE, SIZE, SIZE));
    mark_corner();
    REQUIRE(mprotect(old, sizeof pixels, PROT_NONE) == 0);
    REQUIRE(enter(context));
    clear_to(GREEN);
    glFinish();
    CHECK_BYTES(pixels, ((GLubyte[]){0, 255, 0, 255}), 4);
    REQUIRE(OSMesaMakeCurrent(context, old, GL_UNSIGNED_BYTE, SIZE, SIZE));
    OSMesaDestroyContext(context);
}

static void draw_at_exit(void) {
    clear_to(GREEN);
    _exit(!CHECK_PIXEL(0, 0, 0, 255, 0, 255));
}

TEST(an_exit_handler_can_draw) {
    atexit(draw_at_exit);
    exit(1);
}

TEST_BARE(a_child_draws_what_its_parent_drew) {
    static GLubyte parents[sizeof pixels];
    REQUIRE(enter(OSMesaCreateContext(OSMESA_RGBA, NULL)));
    draw_and_check_triangle(SIZE);
    glFinish();
    memcpy(parents, pixels, sizeof pixels);
    pid_t child = fork();
    if (child == 0) {
        alarm(60);
        for (int fresh = 0; fresh < 2; fresh++) {
            if (fresh) REQUIRE(enter(OSMesaCreateContext(OSMESA_RGBA, NULL)));
            memset(pixels, 0, sizeof pixels);
            draw_and_check_triangle(SIZE);
            glFinish();
            if (!CHECK_BYTES(pixels, parents, sizeof pixels)) _exit(1);
        }
        _exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

TEST_BARE(a_surface_too_large_for_memory_is_refused) {
    EGLDisplay display = surfaceless_display();
    EGLConfig config;
    EGLint count, width;
    REQUIRE(eglGetConfigs(display, &config, 1, &count));
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){400 << 20, 400 << 20}) == 0);
    EGLint huge[] = {EGL_WIDTH, 16384, EGL_HEIGHT, 16384, EGL_LARGEST_PBUFFER, EGL_FALSE, EGL_NONE};
    CHECK(!eglCreatePbufferSurface(display, config, huge));
    CHECK_EQ(eglGetError(), EGL_BAD_ALLOC);
    huge[5] = EGL_TRUE;
    CHECK(eglQuerySurface(display, eglCreatePbufferSurface(display, config, huge), EGL_WIDTH, &width));
    CHECK(width >= 1024 && width < 16384);
}
