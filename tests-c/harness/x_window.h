/* Windows, and what the X server has in them. */
#ifndef X_WINDOW_H
#define X_WINDOW_H

#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include "harness.h"
#include "x_server.h"

/* The code of the last X error, since it was last taken. */
static int last_x_error;

static inline int note_x_error(Display *display, XErrorEvent *event) {
    (void)display;
    last_x_error = event->error_code;
    return 0;
}

static inline int take_x_error(Display *display) {
    XSync(display, False);
    int code = last_x_error;
    last_x_error = Success;
    return code;
}

static inline Display *open_display(const char *server_arguments) {
    start_x_server(server_arguments);
    Display *display = XOpenDisplay(NULL);
    REQUIRE(display);
    XSetErrorHandler(note_x_error);
    return display;
}

static inline Window show_window(Display *display, const XVisualInfo *visual, int width, int height) {
    REQUIRE(visual);
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, width, height, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    return window;
}

/* A pixel of a window or pixmap, counted from the top. */
static inline unsigned long x_pixel(Display *display, Drawable drawable, int x, int y) {
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    REQUIRE(image);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}

#endif
