/* GLX, on servers with and without its extension and MIT-SHM, and of several depths. */
#include "pictures.h"
#include "x_window.h"

#include <GL/glx.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

static Display *display;
static XVisualInfo *visual;
static GLXContext context;

static int double_buffered[] = {GLX_RGBA, GLX_RED_SIZE, 1, GLX_DOUBLEBUFFER, None};
static int single_buffered[] = {GLX_RGBA, GLX_RED_SIZE, 1, None};

/* Opens an 8 by 6 window, and makes a context current on it. */
static Window start(const char *server, int *attributes) {
    display = open_display(server);
    visual = glXChooseVisual(display, 0, attributes);
    Window window = show_window(display, visual, 8, 6);
    context = glXCreateContext(display, visual, NULL, True);
    REQUIRE(glXMakeCurrent(display, window, context));
    return window;
}

static GLXFBConfig first_config(const int *attributes) {
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, attributes, &count);
    REQUIRE(configs && count > 0);
    GLXFBConfig config = configs[0];
    XFree(configs);
    return config;
}

static int config_value(GLXFBConfig config, int name) {
    int value = -1;
    CHECK_EQ(glXGetFBConfigAttrib(display, config, name, &value), Success);
    return value;
}

static int glx_error(int offset) {
    int first_error, first_event;
    REQUIRE(glXQueryExtension(display, &first_error, &first_event));
    return first_error + offset;
}

static void check_swap(const char *server, unsigned red, unsigned blue) {
    Window window = start(server, double_buffered);
    mark_corner();
    glFinish();
    CHECK_EQ(x_pixel(display, window, 0, 5), 0);
    glXSwapBuffers(display, window);
    CHECK_EQ(x_pixel(display, window, 0, 5), red);
    CHECK_EQ(x_pixel(display, window, 7, 0), blue);
    clear_to(GREEN);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    CHECK_EQ(take_x_error(display), Success);
}

TEST_BARE(a_swap_shows_the_picture) { check_swap(PLAIN_SERVER, RED, BLUE); }
TEST_BARE(a_swap_needs_no_extensions) { check_swap(PLAIN_SERVER " -extension GLX -extension MIT-SHM", RED, BLUE); }
TEST_BARE(a_swap_packs_16_bit_pixels) { check_swap("-screen 0 320x240x16", 0xf800, 0x001f); }
TEST_BARE(a_swap_packs_30_bit_pixels) { check_swap("-screen 0 320x240x30", 0x3ff00000, 0x3ff); }

TEST_BARE(the_front_buffer_shows_on_flush) {
    Window window = start(PLAIN_SERVER " -extension GLX", single_buffered);
    CHECK_EQ(get_integer(GL_DOUBLEBUFFER), GL_FALSE);
    mark_corner();
    glFlush();
    CHECK_EQ(x_pixel(display, window, 0, 5), RED);
}

TEST_BARE(an_indexed_visual_takes_indices) {
    Window window = start("-screen 0 320x240x8", (int[]){GLX_BUFFER_SIZE, 8, None});
    glClearIndex(77);
    glClear(GL_COLOR_BUFFER_BIT);
    glXWaitGL();
    CHECK_EQ(x_pixel(display, window, 3, 3), 77);
}

TEST_BARE(the_buffers_follow_the_window) {
    Window window = start(PLAIN_SERVER, double_buffered);
    XResizeWindow(display, window, 40, 50);
    glViewport(0, 0, 40, 50);
    mark_corner();
    glXSwapBuffers(display, window);
    CHECK_EQ(x_pixel(display, window, 0, 49), RED);
    CHECK_EQ(x_pixel(display, window, 39, 0), BLUE);
}

/* As a window manager would, so that the program's own connection hears nothing of it. */
static void resize_from_outside(Window window, int width, int height) {
    XSync(display, False);
    Display *manager = XOpenDisplay(NULL);
    XResizeWindow(manager, window, width, height);
    XCloseDisplay(manager);
}

TEST_BARE(the_first_frame_after_shrinking_is_right) {
    Window window = start(PLAIN_SERVER, double_buffered);
    resize_from_outside(window, 300, 200);
    glXSwapBuffers(display, window);
    clear_to(GREEN);
    resize_from_outside(window, 200, 100);
    glViewport(50, 0, 100, 100);
    clear_to(BLUE);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 1, 1);
    glXSwapBuffers(display, window);
    CHECK_EQ(x_pixel(display, window, 50, 0), RED);
    CHECK_EQ(x_pixel(display, window, 149, 99), RED);
    CHECK_EQ(x_pixel(display, window, 150, 99), BLUE);
}

TEST_BARE(the_first_frame_after_growing_is_right) {
    Window window = start(PLAIN_SERVER, double_buffered);
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 40, 50);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    mark_corner();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    clear_to(GREEN);
    resize_from_outside(window, 40, 50);
    glBlitFramebuffer(0, 0, 40, 50, 0, 0, 40, 50, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glXSwapBuffers(display, window);
    CHECK_EQ(x_pixel(display, window, 0, 49), RED);
    CHECK_EQ(x_pixel(display, window, 39, 0), BLUE);

    /* Here nothing at all hints at the new size. */
    resize_from_outside(window, 60, 70);
    mark_corner();
    glXSwapBuffers(display, window);
    CHECK_EQ(x_pixel(display, window, 0, 69), RED);
}

static void draw_green_with_x(Window window) {
    XDrawPoint(display, window, XCreateGC(display, window, GCForeground, &(XGCValues){.foreground = GREEN}), 3, 3);
}

TEST_BARE(what_x_drew_outlasts_an_idle_flush_and_a_release) {
    Window window = start(PLAIN_SERVER, single_buffered);
    clear_to(RED);
    glXWaitGL();
    draw_green_with_x(window);
    glFlush();
    glFinish();
    glXWaitGL();
    CHECK_EQ(x_pixel(display, window, 3, 3), GREEN);
    REQUIRE(glXMakeCurrent(display, None, NULL));
    CHECK_EQ(x_pixel(display, window, 3, 3), GREEN);

    REQUIRE(glXMakeCurrent(display, window, context));
    clear_to(RED);
    glFlush();
    CHECK_EQ(x_pixel(display, window, 3, 3), RED);
}

TEST_BARE(what_x_drew_after_a_swap_outlasts_a_flush) {
    Window window = start(PLAIN_SERVER, double_buffered);
    glReadBuffer(GL_FRONT);
    for (int frame = 0; frame < 2; frame++) {
        clear_to(RED);
        glXSwapBuffers(display, window);
        CHECK_PIXEL(0, 0, 255, 0, 0, 255);
        draw_green_with_x(window);
        glFinish();
        CHECK_EQ(x_pixel(display, window, 3, 3), GREEN);
    }
}

static atomic_bool is_server_held;

static void *let_go_soon(void *holder) {
    usleep(200000);
    is_server_held = false;
    XCloseDisplay(holder);
    return NULL;
}

/* Only a reply shows that the server has the frame, and none comes while another client has grabbed it. */
TEST_BARE(finishing_waits_until_the_server_has_the_swapped_frame) {
    Window window = start(PLAIN_SERVER, double_buffered);
    void (*const ways[])(void) = {glFinish, glXWaitGL};
    for (size_t i = 0; i < COUNT(ways); i++) {
        clear_to(RED);
        glXSwapBuffers(display, window);
        Display *holder = XOpenDisplay(NULL);
        XGrabServer(holder);
        XSync(holder, False);
        is_server_held = true;
        pthread_t thread;
        REQUIRE(pthread_create(&thread, NULL, let_go_soon, holder) == 0);
        ways[i]();
        CHECK(!is_server_held);
        pthread_join(thread, NULL);
    }
}

TEST_BARE(a_default_window_encodes_srgb_when_asked) {
    Window window = start(PLAIN_SERVER, double_buffered);
    check_srgb_grey(188);
    /* A blit decodes what it encodes. */
    glEnable(GL_FRAMEBUFFER_SRGB);
    glBlitFramebuffer(0, 0, 1, 1, 1, 1, 2, 2, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glXSwapBuffers(display, window);
    CHECK_NEAR(x_pixel(display, window, 1, 4) & 255, 188, 1);
}

/* Finds the first 5-6-5 config, and checks that all from there on have a caveat. */
static GLXFBConfig config_565(int drawable_type) {
    int count;
    const int wanted[] = {GLX_DRAWABLE_TYPE, drawable_type, GLX_DOUBLEBUFFER, True, None};
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, wanted, &count);
    REQUIRE(configs && config_value(configs[0], GLX_RED_SIZE) == 8);
    int first = 0;
    while (first < count && config_value(configs[first], GLX_GREEN_SIZE) != 6) first++;
    REQUIRE(first < count);
    for (int i = first; i < count; i++) CHECK(config_value(configs[i], GLX_CONFIG_CAVEAT) != GLX_NONE);
    return configs[first];
}

TEST_BARE(a_565_config_serves_only_pbuffers_on_a_deeper_screen) {
    display = open_display(PLAIN_SERVER);
    GLXFBConfig config = config_565(GLX_PBUFFER_BIT);
    CHECK_EQ(config_value(config, GLX_DRAWABLE_TYPE), GLX_PBUFFER_BIT);
    CHECK(!glXGetVisualFromFBConfig(display, config));
    GLXPbuffer pbuffer = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 2, GLX_PBUFFER_HEIGHT, 2, None});
    REQUIRE(glXMakeCurrent(display, pbuffer, glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True)));
    CHECK_EQ(get_integer(GL_GREEN_BITS), 6);
    mark_corner();
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
}

TEST_BARE(a_565_config_draws_to_a_16_bit_window) {
    display = open_display("-screen 0 320x240x16");
    visual = glXGetVisualFromFBConfig(display, config_565(GLX_WINDOW_BIT));
    Window window = show_window(display, visual, 8, 6);
    REQUIRE(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
    CHECK_EQ(get_integer(GL_GREEN_BITS), 6);
    mark_corner();
    glXSwapBuffers(display, window);
    CHECK_EQ(x_pixel(display, window, 0, 5), 0xf800);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(1, 1, 0, 0, 255, 255);
}

TEST_BARE(functions_outside_the_registry_answer) {
    display = open_display(PLAIN_SERVER);
    const char *(*driver)(Display *, int) = (void *)glXGetProcAddress((const GLubyte *)"glXGetScreenDriver");
    void *(*allocate)(GLsizei, float, float, float) = (void *)glXGetProcAddress((const GLubyte *)"glXAllocateMemoryNV");
    void (*release)(void *) = (void *)glXGetProcAddress((const GLubyte *)"glXFreeMemoryNV");
    REQUIRE(driver && allocate && release);
    CHECK(strcmp(driver(display, 0), "ferrogl") == 0 && !driver(display, 1));
    release(allocate(1024, 0, 0, 1));
}

TEST_BARE(a_pixmap_mixes_x_and_gl_drawing) {
    Window window = start(PLAIN_SERVER, single_buffered);
    Pixmap pixmap = XCreatePixmap(display, window, 4, 4, visual->depth);
    REQUIRE(glXMakeCurrent(display, glXCreateGLXPixmap(display, visual, pixmap), context));
    mark_corner();
    glXWaitGL();
    CHECK_EQ(x_pixel(display, pixmap, 0, 3), RED);
    XDrawPoint(display, pixmap, XCreateGC(display, pixmap, GCForeground, &(XGCValues){.foreground = GREEN}), 3, 0);
    glXWaitX();
    CHECK_PIXEL(3, 3, 0, 255, 0, 255);
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
}

TEST_BARE(a_multisampled_pbuffer_is_read_beside_another) {
    display = open_display(PLAIN_SERVER);
    GLXFBConfig config = first_config((int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 8, GLX_SAMPLES, 2, None});
    const int size[] = {GLX_PBUFFER_WIDTH, 3, GLX_PBUFFER_HEIGHT, 2, None};
    GLXPbuffer first = glXCreatePbuffer(display, config, size), second = glXCreatePbuffer(display, config, size);
    context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    REQUIRE(glXMakeContextCurrent(display, first, first, context));
    CHECK_EQ(get_integer(GL_SAMPLES), 4);
    clear_to(RED);
    REQUIRE(glXMakeContextCurrent(display, second, first, context));
    clear_to(GREEN);
    CHECK_RECT(0, 0, 3, 2, 255, 0, 0, 255);
    CHECK_EQ(glXGetCurrentReadDrawable(), first);
    unsigned width;
    glXQueryDrawable(display, second, GLX_WIDTH, &width);
    CHECK_EQ(width, 3);
}

TEST_BARE(configs_come_in_the_specified_order) {
    display = open_display(PLAIN_SERVER);
    GLXFBConfig plain = first_config((int[]){GLX_RED_SIZE, 1, None});
    const int lean[] = {GLX_ALPHA_SIZE, GLX_DOUBLEBUFFER, GLX_AUX_BUFFERS, GLX_SAMPLES, GLX_DEPTH_SIZE, GLX_STENCIL_SIZE};
    for (size_t i = 0; i < COUNT(lean); i++) CHECK_EQ(config_value(plain, lean[i]), 0);
    CHECK_EQ(config_value(first_config((int[]){GLX_DEPTH_SIZE, 1, None}), GLX_DEPTH_SIZE), 24);
    CHECK_EQ(config_value(first_config((int[]){GLX_ACCUM_RED_SIZE, 1, GLX_SAMPLES, 1, None}), GLX_ACCUM_RED_SIZE), 16);
    CHECK(first_config((int[]){GLX_FBCONFIG_ID, config_value(plain, GLX_FBCONFIG_ID), GLX_STEREO, 1, None}) == plain);
    CHECK(!glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_STEREO, None}));
}

TEST_BARE(errors_reach_the_x_error_handler) {
    enum { BAD_DRAWABLE = 2, BAD_FB_CONFIG = 9, BAD_PROFILE = 13 };
    Window window = start(PLAIN_SERVER, double_buffered);
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    GLXFBConfig config = first_config((int[]){None});
    const struct { int attributes[5], error; } refusals[] = {
        {{0x1234, 1}, BadValue},
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 1, GLX_CONTEXT_MINOR_VERSION_ARB, 6}, BadMatch},
        {{GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB}, BadMatch},
        {{GLX_CONTEXT_MAJOR_VERSION_ARB, 4, GLX_CONTEXT_MINOR_VERSION_ARB, 6}, glx_error(BAD_FB_CONFIG)},
        {{GLX_CONTEXT_PROFILE_MASK_ARB, 3}, glx_error(BAD_PROFILE)},
    };
    for (size_t i = 0; i < COUNT(refusals); i++) {
        CHECK(!create(display, config, NULL, True, refusals[i].attributes));
        CHECK_EQ(take_x_error(display), refusals[i].error);
    }
    CHECK(!glXMakeCurrent(display, window + 99, context));
    CHECK_EQ(take_x_error(display), glx_error(BAD_DRAWABLE));
    CHECK_EQ(glXGetCurrentDrawable(), window);
}

TEST_BARE(attribute_groups_are_copied_between_contexts) {
    Window window = start(PLAIN_SERVER, double_buffered);
    GLXContext other = glXCreateContext(display, visual, NULL, True);
    glDepthFunc(GL_GREATER);
    glCullFace(GL_FRONT);
    glXCopyContext(display, context, other, GL_DEPTH_BUFFER_BIT);
    REQUIRE(glXMakeCurrent(display, window, other));
    CHECK_EQ(get_integer(GL_DEPTH_FUNC), GL_GREATER);
    CHECK_EQ(get_integer(GL_CULL_FACE_MODE), GL_BACK);
}

TEST_BARE(an_x_font_draws_as_the_server_draws_it) {
    enum { WIDTH = 40, HEIGHT = 20, LEFT = 2, BASELINE = 6 };
    Window window = start(PLAIN_SERVER, double_buffered);
    XResizeWindow(display, window, WIDTH, HEIGHT);
    glViewport(0, 0, WIDTH, HEIGHT);
    Font font = XLoadFont(display, "fixed");
    glXUseXFont(font, 0, 128, 1000);
    clear_to(0);
    glWindowPos2i(LEFT, BASELINE);
    glListBase(1000);
    glCallLists(4, GL_UNSIGNED_BYTE, "Fg j");

    Pixmap pixmap = XCreatePixmap(display, window, WIDTH, HEIGHT, visual->depth);
    GC pen = XCreateGC(display, pixmap, GCFont, &(XGCValues){.font = font});
    XFillRectangle(display, pixmap, pen, 0, 0, WIDTH, HEIGHT);
    XSetForeground(display, pen, 255);
    XDrawString(display, pixmap, pen, LEFT, HEIGHT - BASELINE, "Fg j", 4);
    int inked = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int level = x_pixel(display, pixmap, i % WIDTH, HEIGHT - 1 - i / WIDTH);
        inked += level != 0;
        if (!CHECK_PIXEL(i % WIDTH, i / WIDTH, level, level, level, 255)) break;
    }
    CHECK(inked > 20);
}

TEST_BARE(a_window_is_destroyed_under_a_context) {
    Window window = start(PLAIN_SERVER, double_buffered);
    glXSwapBuffers(display, window);
    XDestroyWindow(display, window);
    glXDestroyContext(display, context);
    glViewport(0, 0, 3, 3);
    mark_corner();
    glXSwapBuffers(display, window);
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    CHECK(glXMakeCurrent(display, None, NULL));
    CHECK_EQ(take_x_error(display), Success);
}

TEST_BARE(a_display_is_closed_under_a_context) {
    start(PLAIN_SERVER, single_buffered);
    mark_corner();
    XCloseDisplay(display);
    glFinish();
    CHECK(!glXGetCurrentContext() && !glXGetCurrentDisplay());
    display = XOpenDisplay(NULL);
    CHECK(glXChooseVisual(display, 0, single_buffered));
}
