/* Reading, drawing and copying rectangles of pixels. */
#include "textures.h"

TEST_BOTH(pixels_outside_the_framebuffer_are_not_written) {
    fill_rect(0, 0, 1, 1, 1, 2, 3, 4);
    GLubyte *reds = memset(guarded_bytes(6), 99, 6);
    glReadPixels(-1, -1, 2, 2, GL_RED, GL_UNSIGNED_BYTE, reds);
    CHECK_BYTES(reds, BYTES(99, 99, 99, 99, 99, 1), 6);
    glPixelStorei(GL_PACK_INVERT_MESA, GL_TRUE);
    glReadPixels(-1, -1, 2, 2, GL_GREEN, GL_UNSIGNED_BYTE, reds);
    CHECK_BYTES(reds, BYTES(99, 2, 99, 99, 99, 1), 6);
    CHECK_ERROR(GL_NO_ERROR, glReadPixels(0x7fffffff, -0x7fffffff, 2, 2, GL_RED, GL_UNSIGNED_BYTE, reds));
}

TEST(luminance_is_read_as_the_clamped_sum) {
    GLfloat luminance[2];
    fill_rect(0, 0, 1, 1, 51, 51, 102, 0);
    fill_rect(1, 0, 1, 1, 255, 51, 0, 0);
    glReadPixels(0, 0, 2, 1, GL_LUMINANCE, GL_FLOAT, luminance);
    CHECK_NEAR(luminance[0], 0.8, 1e-6);
    CHECK_NEAR(luminance[1], 1, 0);
}

TEST(zoom_scales_and_flips) {
    glWindowPos2i(10, 10);
    glPixelZoom(3, -2);
    glDrawPixels(2, 1, GL_RGB, GL_UNSIGNED_BYTE, BYTES(255, 0, 0, 0, 255, 0));
    CHECK_RECT(10, 8, 3, 2, 255, 0, 0, 255);
    CHECK_RECT(13, 8, 3, 2, 0, 255, 0, 255);
    CHECK_RECT(10, 10, 6, 1, 0, 0, 0, 0);
}

TEST(an_overlapping_copy_reads_before_it_writes) {
    fill_rect(0, 0, 1, 1, 255, 0, 0, 255);
    glWindowPos2i(0, 0);
    glCopyPixels(-1, 0, 4, 1, GL_COLOR);
    CHECK_RECT(0, 0, 2, 1, 255, 0, 0, 255);
    CHECK_PIXEL(2, 0, 0, 0, 0, 0);
}

TEST(a_bitmap_has_the_raster_colour_and_moves_the_position) {
    glColor3f(0, 0, 1);
    glWindowPos2i(5, 5);
    glColor3f(1, 0, 0);
    glBitmap(3, 1, 1, 0, 7, 0, BYTES(0xa0));
    glBitmap(1, 1, 0, 0, 0, 0, BYTES(0x80));
    CHECK_PIXEL(4, 5, 0, 0, 255, 255);
    CHECK_PIXEL(5, 5, 0, 0, 0, 0);
    CHECK_PIXEL(12, 5, 0, 0, 255, 255);
}

TEST(stencil_indices_are_mapped_masked_and_packed) {
    GLubyte stencil[3];
    glPixelMapuiv(GL_PIXEL_MAP_S_TO_S, 2, (GLuint[]){0x16, 0x29});
    glPixelTransferi(GL_MAP_STENCIL, GL_TRUE);
    glStencilMask(0x0f);
    glWindowPos2i(0, 0);
    glDrawPixels(3, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, BYTES(1, 2, 3));
    glPixelTransferi(GL_MAP_STENCIL, GL_FALSE);
    glReadPixels(0, 0, 3, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencil);
    CHECK_BYTES(stencil, BYTES(9, 6, 9), 3);
    stencil[0] = 0x41;
    glReadPixels(0, 0, 3, 1, GL_STENCIL_INDEX, GL_BITMAP, stencil);
    CHECK_EQ(stencil[0], 0xa1);
}

TEST(the_accumulation_buffer_sums_within_the_scissor_box) {
    fill_rect(0, 0, 2, 1, 100, 200, 0, 255);
    glAccum(GL_LOAD, 0.5f);
    glAccum(GL_ACCUM, 0.25f);
    glAccum(GL_MULT, 0.5f);
    glEnable(GL_SCISSOR_TEST);
    glScissor(1, 0, 1, 1);
    glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
    glAccum(GL_RETURN, 2);
    CHECK_PIXEL(0, 0, 100, 200, 0, 255);
    CHECK_PIXEL(1, 0, 75, 200, 0, 191);
}

/* With no fragment operations a large rectangle skips the rasterizer; an alpha test that always passes counts. */
TEST(large_rectangles_look_the_same_with_and_without_fragment_operations) {
    static GLubyte image[100][100][3], frames[2][TEST_SIZE][TEST_SIZE][4];
    for (size_t i = 0; i < sizeof image; i++) ((GLubyte *)image)[i] = i * 2654435761u >> 24;
    glPixelTransferf(GL_GREEN_SCALE, 2);
    glPixelZoom(2, -3);
    glWindowPos2f(-7.1f, 60);
    for (int pass = 0; pass < 2; pass++) {
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        fill_rect(0, 0, TEST_SIZE, TEST_SIZE, 1, 2, 3, 4);
        glEnable(GL_SCISSOR_TEST);
        glScissor(1, 2, 50, 60);
        glColorMask(GL_TRUE, GL_TRUE, GL_FALSE, GL_TRUE);
        glDrawPixels(100, 100, GL_BGR, GL_UNSIGNED_BYTE, image);
        glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, frames[pass]);
        glEnable(GL_ALPHA_TEST);
    }
    CHECK_BYTES(frames[0], frames[1], sizeof frames[0]);
    CHECK_EQ(frames[0][59][1][0], image[0][4][2]);
}

/* Consecutive bitmaps are drawn as one, which must not show: not where they overlap, nor across a change of state. */
TEST(a_line_of_bitmaps_is_the_same_as_each_by_itself) {
    static GLuint frames[2][TEST_SIZE * TEST_SIZE];
    GLubyte glyphs[4 * 12 + 40];
    for (size_t i = 0; i < sizeof glyphs; i++) glyphs[i] = i * 73;
    glEnable(GL_BLEND);
    for (int singly = 0; singly < 2; singly++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glBlendFunc(GL_ONE, GL_ONE);
        for (int glyph = 0; glyph < 40; glyph++) {
            glColor3f(0.25f, glyph / 10 * 0.1f, 0);
            if (glyph % 10 == 0) glWindowPos2i(-3, glyph * 3 / 2);
            if (glyph == 25) glBlendFunc(GL_ONE, GL_ZERO);
            if (glyph == 33) glRectf(-1, 0.5f, 0, 1);
            glPixelStorei(GL_UNPACK_LSB_FIRST, glyph % 2);
            glBitmap(5 + glyph % 7, 12, 0, glyph % 3, glyph % 4 ? 9 : 2, 0, glyphs + glyph);
            if (singly) glFinish();
        }
        glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, frames[singly]);
    }
    int overlaps = 0;
    for (size_t i = 0; i < COUNT(frames[0]); i++) overlaps += (frames[0][i] & 255) > 100;
    CHECK(overlaps > 20);
    CHECK_BYTES(frames[0], frames[1], sizeof frames[0]);
}
