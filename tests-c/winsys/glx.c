/* GLX, on servers with and without its extension and MIT-SHM, and of several depths. */
#include "pictures.h"
#include "x_window.h"

#include <GL/glx.h>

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
