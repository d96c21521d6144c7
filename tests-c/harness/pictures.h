/* Small pictures that window-system tests draw. */
#ifndef PICTURES_H
#define PICTURES_H

#include "harness.h"

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

static inline void clear_to(unsigned rgb) {
    glClearColor((rgb >> 16) / 255.0f, (rgb >> 8 & 255) / 255.0f, (rgb & 255) / 255.0f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* Blue, with a red pixel in the lower left corner. */
static inline void mark_corner(void) {
    clear_to(BLUE);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    clear_to(RED);
    glDisable(GL_SCISSOR_TEST);
}

/* Checks what a clear and a draw make of the grey 0.5, with GL_FRAMEBUFFER_SRGB off and then on. */
static inline void check_srgb_grey(int encoded) {
    CHECK_EQ(get_integer(GL_FRAMEBUFFER_SRGB_CAPABLE_EXT), encoded != 128);
    for (int is_on = 0; is_on < 2; is_on++) {
        int level = is_on ? encoded : 128;
        if (is_on) glEnable(GL_FRAMEBUFFER_SRGB);
        glClearColor(0.5f, 0.5f, 0.5f, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        CHECK_RECT_NEAR(0, 0, 1, 1, 1, level, level, level, 255);
        clear_to(0);
        glColor3f(0.5f, 0.5f, 0.5f);
        glRectf(-1, -1, 1, 1);
        CHECK_RECT_NEAR(0, 0, 1, 1, 1, level, level, level, 255);
    }
    glDisable(GL_FRAMEBUFFER_SRGB);
}

/* Draws a triangle with a 1D texture over the lower left half of a square viewport, and checks it. */
static inline void draw_and_check_triangle(int size) {
    glViewport(0, 0, size, size);
    clear_to(BLUE);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, (GLubyte[]){255, 0, 0, 0, 255, 0});
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_1D);
    glBegin(GL_TRIANGLES);
    glTexCoord1f(0), glVertex2f(-1, 1), glVertex2f(-1, -1);
    glTexCoord1f(1), glVertex2f(1, -1);
    glEnd();
    CHECK_PIXEL(size / 8, size / 8, 255, 0, 0, 255);
    CHECK_PIXEL(size * 5 / 8, size / 8, 0, 255, 0, 255);
    CHECK_PIXEL(size * 7 / 8, size * 7 / 8, 0, 0, 255, 255);
    CHECK_EQ(glGetError(), GL_NO_ERROR);
}

#endif
