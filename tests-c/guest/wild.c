/* Numbers that no sane program passes. Errors may be raised; nothing may crash, hang or lose the context. */
#include "harness.h"

#include <limits.h>
#include <math.h>

static const GLint ints[] = {INT_MIN, INT_MIN + 1, -1, 0, 3, INT_MAX - 1, INT_MAX};
static const GLfloat floats[] = {NAN, INFINITY, -INFINITY, 3e38f, -3e38f, 1e-44f, 0, 1};

static void check_still_draws(void) {
    glFinish();
    while (glGetError()) {}
    glPopAttrib();
    glMatrixMode(GL_MODELVIEW), glLoadIdentity();
    glColor3f(0, 1, 0), glRectf(-1, -1, 1, 1);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 255, 0, 255);
}

TEST(rectangles_at_the_ends_of_the_integers) {
    GLubyte *pixels = guarded_bytes(3 * 3 * 4);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glEnable(GL_SCISSOR_TEST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    for (size_t choice = 0; choice < 7 * 7 * 7; choice++) {
        GLint x = ints[choice % 7], y = ints[choice / 7 % 7], size = ints[choice / 49];
        glScissor(x, y, size, size), glClear(GL_COLOR_BUFFER_BIT), glRectf(-1, -1, 1, 1);
        glScissor(0, 0, INT_MAX, INT_MAX), glViewport(x, y, size, size), glRectf(-1, -1, 1, 1);
        glBegin(GL_LINE_LOOP), glVertex2f(-1, -1), glVertex2f(1, 1), glEnd();
        glReadPixels(x, y, 3, 3, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glWindowPos2i(x, y), glDrawPixels(3, 3, GL_RGBA, GL_UNSIGNED_BYTE, pixels), glCopyPixels(y, x, size, size, GL_COLOR);
        glDrawPixels(3, 3, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, pixels), glBitmap(3, 3, y, x, size, size, pixels);
        glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, x, y, 3, 3), glCopyTexSubImage2D(GL_TEXTURE_2D, 0, x, y, 0, 0, size, size);
        glTexSubImage2D(GL_TEXTURE_2D, 0, x, y, 3, 3, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glBlitFramebuffer(x, y, size, size, y, x, 5, size, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    }
    check_still_draws();
}

TEST(state_that_is_not_a_number) {
    const GLenum wraps[] = {GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER, GL_MIRRORED_REPEAT};
    const GLenum modes[] = {GL_POINTS, GL_LINE_LOOP, GL_TRIANGLES};
    GLubyte *pixels = guarded_bytes(8 * 8 * 4);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glEnable(GL_TEXTURE_2D), glEnable(GL_DEPTH_TEST), glEnable(GL_POLYGON_OFFSET_FILL), glEnable(GL_LINE_STIPPLE);
    glEnable(GL_CLIP_PLANE0), glDepthFunc(GL_ALWAYS);
    for (size_t choice = 0; choice < 8 * 8 * 30; choice++) {
        GLfloat a = floats[choice % 8], b = floats[choice / 8 % 8];
        size_t variant = choice / 64;
        glTexImage2D(GL_TEXTURE_2D, 0, variant % 2 ? GL_RGBA8 : GL_RGBA16, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[variant % 5]);
        glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, a), glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, b);
        glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, b);
        (variant / 10 == 1 ? glEnable : glDisable)(GL_LINE_SMOOTH), (variant / 10 == 1 ? glEnable : glDisable)(GL_POINT_SMOOTH);
        glPointSize(a), glLineWidth(a), glPolygonOffset(a, b), glDepthRange(a, b), glClipPlane(GL_CLIP_PLANE0, (double[]){b, 0, 0, 1});
        glBegin(modes[variant % 3]);
        glTexCoord2f(a, b), glVertex2f(-.1f, -.1f), glTexCoord4f(b, 0, 0, a), glVertex2f(.1f, 0), glVertex4f(b, .1f, 0, a);
        glEnd();
        glWindowPos3f(a, b, a), glPixelZoom(b, a), glDrawPixels(8, 8, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glDrawPixels(8, 8, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, pixels);
    }
    check_still_draws();
}
