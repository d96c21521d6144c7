/* EGL on each of its platforms. */
#include "pictures.h"
#include "x_window.h"

#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dirent.h>
#include <signal.h>
#include <sys/wait.h>

#define CHECK_REFUSED(error, call) (CHECK(!(call)), CHECK_EQ(eglGetError(), (error)))
#define FUNCTION(name) ((__typeof__(name) *)eglGetProcAddress(#name))

static EGLDisplay display;
static EGLConfig config;

static void start(EGLenum platform, void *native, EGLint surface_type) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, surface_type, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLint major, minor, count;
    display = eglGetPlatformDisplay(platform, native, NULL);
    REQUIRE(eglInitialize(display, &major, &minor) && eglBindAPI(EGL_OPENGL_API));
    CHECK(major == 1 && minor == 5);
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
}

static void start_surfaceless(void) { start(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, EGL_PBUFFER_BIT); }

static void enter(EGLSurface surface, const EGLint *attributes) {
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, attributes)));
}

static EGLSurface pbuffer(int width, int height) {
    return eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE});
}

static EGLint config_value(EGLConfig which, EGLint name) {
    EGLint value = -1;
    CHECK(eglGetConfigAttrib(display, which, name, &value));
    return value;
}

TEST_BARE(a_device_draws_to_a_pbuffer) {
    EGLDeviceEXT device;
    EGLint count;
    REQUIRE(FUNCTION(eglQueryDevicesEXT)(1, &device, &count) && count == 1);
    start(EGL_PLATFORM_DEVICE_EXT, device, EGL_PBUFFER_BIT);
    enter(pbuffer(5, 3), NULL);
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    CHECK_BYTES(viewport, ((GLint[]){0, 0, 5, 3}), sizeof viewport);
    mark_corner();
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    CHECK_PIXEL(4, 2, 0, 0, 255, 255);
}

TEST_BARE(the_default_display_needs_no_server) {
    unsetenv("DISPLAY");
    CHECK(eglInitialize(eglGetDisplay(EGL_DEFAULT_DISPLAY), NULL, NULL));
}

TEST_BARE(a_context_needs_no_surface) {
    start_surfaceless();
    enter(EGL_NO_SURFACE, NULL);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    CHECK_ERROR(GL_INVALID_FRAMEBUFFER_OPERATION, glClear(GL_COLOR_BUFFER_BIT));
}

TEST_BARE(contexts_are_of_the_requested_kind) {
    start_surfaceless();
    enter(EGL_NO_SURFACE, NULL);
    CHECK(get_integer(GL_MAJOR_VERSION) * 10 + get_integer(GL_MINOR_VERSION) >= 33);
    CHECK_EQ(get_integer(GL_CONTEXT_PROFILE_MASK), GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
    CHECK_EQ(get_integer(GL_CONTEXT_FLAGS), 0);
    enter(EGL_NO_SURFACE, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 2, EGL_CONTEXT_OPENGL_DEBUG, 1,
                                     EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 1, EGL_CONTEXT_OPENGL_ROBUST_ACCESS, 1, EGL_NONE});
    CHECK_EQ(get_integer(GL_CONTEXT_PROFILE_MASK), GL_CONTEXT_CORE_PROFILE_BIT);
    CHECK_EQ(get_integer(GL_CONTEXT_FLAGS),
             GL_CONTEXT_FLAG_DEBUG_BIT | GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT | GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT);
}

TEST_BARE(configs_come_smallest_first) {
    start_surfaceless();
    EGLConfig configs[256];
    EGLint count;
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8,
                             EGL_DEPTH_SIZE, 1, EGL_SAMPLES, 2, EGL_NONE};
    REQUIRE(eglChooseConfig(display, wanted, configs, COUNT(configs), &count) && count > 1);
    CHECK_EQ(config_value(configs[0], EGL_DEPTH_SIZE), 16);
    for (int i = 0; i < count; i++) CHECK_EQ(config_value(configs[i], EGL_SAMPLES), 4);
}

TEST_BARE(bad_requests_get_their_errors) {
    EGLint value;
    CHECK_REFUSED(EGL_BAD_DISPLAY, eglInitialize((EGLDisplay)&value, NULL, NULL));
    start_surfaceless();
    CHECK_REFUSED(EGL_BAD_ATTRIBUTE, eglChooseConfig(display, (EGLint[]){0x1234, 1, EGL_NONE}, NULL, 0, &value));
    CHECK_REFUSED(EGL_BAD_CONFIG, eglGetConfigAttrib(display, (EGLConfig)&value, EGL_RED_SIZE, &value));
    CHECK_REFUSED(EGL_BAD_MATCH, eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 9, EGL_NONE}));
    CHECK_REFUSED(EGL_BAD_PARAMETER, pbuffer(-1, 1));
    CHECK_REFUSED(EGL_BAD_ALLOC, pbuffer(1 << 30, 1));
    CHECK_REFUSED(EGL_BAD_MATCH, eglMakeCurrent(display, pbuffer(1, 1), NULL, eglCreateContext(display, config, NULL, NULL)));
    EGLSurface gone = pbuffer(1, 1);
    CHECK(eglDestroySurface(display, gone));
    CHECK_REFUSED(EGL_BAD_SURFACE, eglQuerySurface(display, gone, EGL_WIDTH, &value));
    CHECK_EQ(eglGetError(), EGL_SUCCESS);
    CHECK(eglTerminate(display));
    CHECK_REFUSED(EGL_NOT_INITIALIZED, pbuffer(1, 1));
}

TEST_BARE(a_fence_is_signalled) {
    start_surfaceless();
    enter(pbuffer(1, 1), NULL);
    EGLSync fence = eglCreateSync(display, EGL_SYNC_FENCE, NULL);
    CHECK_EQ(eglClientWaitSync(display, fence, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    CHECK(eglDestroySync(display, fence));
}

TEST_BARE(what_is_current_outlives_its_display) {
    start_surfaceless();
    enter(pbuffer(2, 2), NULL);
    EGLContext context = eglGetCurrentContext();
    CHECK(eglDestroySurface(display, eglGetCurrentSurface(EGL_DRAW)) && eglTerminate(display));
    mark_corner();
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    CHECK_REFUSED(EGL_NOT_INITIALIZED, eglDestroyContext(display, context));
    CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
    CHECK(!eglGetCurrentContext());
}

TEST_BARE(an_x_window_shows_each_swap_and_follows_its_size) {
    Display *x = open_display(PLAIN_SERVER);
    start(EGL_PLATFORM_X11_KHR, x, EGL_WINDOW_BIT);
    XVisualInfo wanted = {.visualid = config_value(config, EGL_NATIVE_VISUAL_ID)};
    Window window = show_window(x, XGetVisualInfo(x, VisualIDMask, &wanted, &(int){0}), 8, 6);
    EGLSurface surface = eglCreatePlatformWindowSurface(display, config, &window, NULL);
    CHECK_REFUSED(EGL_BAD_ALLOC, eglCreateWindowSurface(display, config, window, NULL));
    enter(surface, NULL);
    mark_corner();
    CHECK(eglSwapBuffers(display, surface));
    CHECK_EQ(x_pixel(x, window, 0, 5), RED);
    CHECK_EQ(x_pixel(x, window, 7, 0), BLUE);

    XResizeWindow(x, window, 20, 30);
    CHECK(eglSwapBuffers(display, surface));
    mark_corner();
    CHECK(eglSwapBuffers(display, surface));
    CHECK_EQ(x_pixel(x, window, 0, 29), RED);
    CHECK_EQ(take_x_error(x), Success);
}

TEST_BARE(a_pbuffer_has_one_buffer_by_both_names) {
    start_surfaceless();
    enter(pbuffer(2, 2), NULL);
    clear_to(RED);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    glDrawBuffer(GL_FRONT_AND_BACK);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glColor3ub(0, 50, 0);
    glRectf(-1, -1, 1, 1);
    glReadBuffer(GL_BACK);
    CHECK_PIXEL(0, 0, 255, 50, 0, 255);
}

TEST_BARE(a_surface_encodes_srgb_when_asked_unless_it_is_declared_linear) {
    start_surfaceless();
    enter(pbuffer(2, 2), NULL);
    check_srgb_grey(188);
    const EGLint linear[] = {EGL_WIDTH, 2, EGL_HEIGHT, 2, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR, EGL_NONE};
    enter(eglCreatePbufferSurface(display, config, linear), NULL);
    check_srgb_grey(128);
}

TEST_BARE(a_565_config_draws_and_is_nobodys_first_choice) {
    start_surfaceless();
    EGLConfig configs[256];
    EGLint count;
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    REQUIRE(eglChooseConfig(display, wanted, configs, COUNT(configs), &count) && count > 0);
    CHECK_EQ(config_value(configs[0], EGL_RED_SIZE), 8);
    int first = 0;
    while (first < count && config_value(configs[first], EGL_BUFFER_SIZE) != 16) first++;
    REQUIRE(first < count);
    for (int i = first; i < count; i++) CHECK(config_value(configs[i], EGL_CONFIG_CAVEAT) != EGL_NONE);

    config = configs[first];
    enter(pbuffer(2, 2), NULL);
    glDisable(GL_DITHER);
    clear_to(0x646464);
    /* 100 of 255 is nearest to 12 of 31 and to 25 of 63. */
    CHECK_PIXEL(0, 0, 99, 101, 99, 255);
}

TEST_BARE(other_pointers_are_not_taken_for_x_displays) {
    unsetenv("EGL_PLATFORM");
    /* A wl_display starts with the address of its interface, which starts with its name. */
    const char *interface = "wl_display";
    const void *wayland[64] = {&interface};
    void *const natives[] = {wayland, (void *)8, guarded_bytes(4)};
    for (size_t i = 0; i < COUNT(natives); i++) {
        CHECK(eglGetDisplay(natives[i]) == EGL_NO_DISPLAY);
        CHECK_REFUSED(EGL_BAD_PARAMETER, eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, natives[i], NULL));
    }
    CHECK(eglInitialize(eglGetDisplay(open_display(PLAIN_SERVER)), NULL, NULL));
}

static int open_file_count(void) {
    int count = 0;
    DIR *folder = opendir("/proc/self/fd");
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

TEST_BARE(terminating_drops_the_connection_so_that_a_new_server_works) {
    for (int round = 0; round < 3; round++) {
        pid_t server = start_x_server(PLAIN_SERVER);
        Display *x = XOpenDisplay(NULL);
        Window window = XCreateSimpleWindow(x, DefaultRootWindow(x), 0, 0, 8, 6, 0, 0, 0);
        XMapWindow(x, window);
        XSync(x, False);
        int files_before = open_file_count();
        start(EGL_PLATFORM_X11_KHR, EGL_DEFAULT_DISPLAY, EGL_WINDOW_BIT);
        EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
        enter(surface, NULL);
        mark_corner();
        CHECK(eglSwapBuffers(display, surface) && eglWaitClient());
        CHECK_EQ(x_pixel(x, window, 0, 5), RED);
        /* In the second round, the server goes away under a context that is still drawing. */
        if (round == 1) {
            REQUIRE(kill(server, SIGTERM) == 0 && waitpid(server, NULL, 0) == server);
            mark_corner();
            eglSwapBuffers(display, surface);
        }
        CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && eglTerminate(display));
        CHECK_EQ(open_file_count(), files_before);
        if (round != 1) REQUIRE(kill(server, SIGTERM) == 0 && waitpid(server, NULL, 0) == server);
    }
}

TEST_BARE(a_program_that_wants_opengl_es_gets_a_config_but_no_context) {
    EGLint count = 0;
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    REQUIRE(eglInitialize(display, NULL, NULL));
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, EGL_NONE};
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    CHECK_EQ(config_value(config, EGL_RENDERABLE_TYPE), EGL_OPENGL_BIT);
    CHECK_REFUSED(EGL_BAD_PARAMETER, eglBindAPI(EGL_OPENGL_ES_API));
    CHECK_REFUSED(EGL_BAD_MATCH, eglCreateContext(display, config, EGL_NO_CONTEXT, NULL));
    CHECK(eglBindAPI(EGL_OPENGL_API) && eglCreateContext(display, config, EGL_NO_CONTEXT, NULL));
}
