/* Which pixels primitives cover, and that every path through the rasterizer gives them the same values. */
#include "harness.h"

#include <math.h>

typedef GLubyte Frame[TEST_SIZE][TEST_SIZE][4];

static void in_pixels(void) { glOrtho(0, TEST_SIZE, 0, TEST_SIZE, -1, 1); }

static void read_frame(Frame frame) { glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, frame); }

/* From here on, a pixel's red counts the fragments that reach it. */
static void count_fragments(void) {
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_BLEND), glBlendFunc(GL_ONE, GL_ONE);
    glColor4ub(1, 0, 0, 0);
}

static int fragments(void) {
    Frame frame;
    int count = 0;
    read_frame(frame);
    for (int pixel = 0; pixel < TEST_SIZE * TEST_SIZE; pixel++) count += frame[pixel / TEST_SIZE][pixel % TEST_SIZE][0];
    return count;
}

TEST(a_fan_covers_each_pixel_once_however_far_its_vertices_are) {
    in_pixels();
    for (float radius = 100; radius < 1e9f; radius *= 9) {
        count_fragments();
        glBegin(GL_TRIANGLE_FAN);
        glVertex2f(30.5f, 20.5f);
        for (int step = 0; step <= 96; step++) {
            float angle = (step % 96) * 6.2831853f / 96;
            glVertex2f(30.5f + radius * cosf(angle), 20.5f + radius * sinf(angle));
        }
        glEnd();
        CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 1, 0, 0, 0);
    }
}

TEST(left_and_bottom_edges_own_the_centres_on_them) {
    in_pixels(), count_fragments();
    glRectf(4.5f, 6.5f, 9.5f, 8.5f);
    CHECK_RECT(4, 6, 5, 2, 1, 0, 0, 0);
    CHECK_EQ(fragments(), 10);
}

TEST(a_line_loop_draws_each_of_its_pixels_once) {
    in_pixels(), count_fragments();
    glBegin(GL_LINE_LOOP);
    glVertex2f(2.5f, 2.5f), glVertex2f(12.5f, 2.5f), glVertex2f(12.5f, 7.5f), glVertex2f(2.5f, 7.5f);
    glEnd();
    CHECK_RECT(2, 2, 11, 1, 1, 0, 0, 0);
    CHECK_RECT(2, 7, 11, 1, 1, 0, 0, 0);
    CHECK_RECT(2, 2, 1, 6, 1, 0, 0, 0);
    CHECK_RECT(12, 2, 1, 6, 1, 0, 0, 0);
    CHECK_EQ(fragments(), 30);
}

TEST(a_stipple_runs_on_along_a_strip) {
    in_pixels(), count_fragments();
    glEnable(GL_LINE_STIPPLE), glLineStipple(2, 0x000d);
    glBegin(GL_LINE_STRIP);
    glVertex2f(0.5f, 1.5f), glVertex2f(5.5f, 1.5f), glVertex2f(40.5f, 1.5f);
    glEnd();
    for (int x = 0; x < 40; x++) CHECK_PIXEL(x, 1, 0x000d >> (x / 2 % 16) & 1, 0, 0, 0);
}

TEST(wide_points_are_whole_squares_even_outside_the_viewport) {
    count_fragments();
    glViewport(10, 10, 1, 1);
    glPointSize(5);
    glBegin(GL_POINTS), glVertex2f(0, 0), glEnd();
    CHECK_RECT(8, 8, 5, 5, 1, 0, 0, 0);
    CHECK_EQ(fragments(), 25);
}

TEST(overlapping_fragments_blend_in_order) {
    in_pixels();
    glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glBegin(GL_POINTS);
    for (int step = 0; step < 200; step++) glColor4f(step == 198, step == 199, 0, step == 199 ? .2f : 1), glVertex2f(3.5f, 3.5f);
    glEnd();
    CHECK_PIXEL(3, 3, 204, 51, 0, 214);
}

static void slanted_triangle(void) {
    glBegin(GL_TRIANGLES);
    glColor3f(1, 0, .2f), glTexCoord2f(0, 0), glVertex4f(-1, -.9f, -.5f, 1);
    glColor3f(0, 1, .5f), glTexCoord2f(9, 1), glVertex4f(2.9f, -2, 2, 3);
    glColor3f(.3f, .1f, 1), glTexCoord2f(2, 7), glVertex4f(.2f, 1.9f, .7f, 2);
    glEnd();
}

/* A late depth test makes a large triangle go quad by quad, where it would otherwise go in whole blocks. */
TEST(blocks_and_quads_get_the_same_colours_and_depths) {
    GLubyte texels[16 * 16 * 3];
    Frame frames[2];
    for (size_t index = 0; index < sizeof texels; index++) texels[index] = index * index / 7;
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 16, 16, 0, GL_RGB, GL_UNSIGNED_BYTE, texels);
    glEnable(GL_TEXTURE_2D), glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    slanted_triangle(), read_frame(frames[0]);
    CHECK(fragments() > 10000);

    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_ALPHA_TEST), glAlphaFunc(GL_GREATER, .5f), glDepthFunc(GL_EQUAL);
    slanted_triangle(), read_frame(frames[1]);
    CHECK_BYTES(frames[1], frames[0], sizeof(Frame));
}

TEST(a_clear_is_not_skipped_after_pixels_were_written_directly) {
    const GLubyte white[4] = {255, 255, 255, 255};
    GLuint framebuffer;
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 100, 100, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    glClearColor(0, 0, 1, 1);
    for (int round = 0; round < 3; round++) {
        glClear(GL_COLOR_BUFFER_BIT);
        CHECK_RECT(0, 0, 100, 100, 0, 0, 255, 255);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 70, 70, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, white);
    }
}
