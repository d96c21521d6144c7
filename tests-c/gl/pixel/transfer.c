/* Pixel transfer and the imaging subset, as texture uploads see them. */
#include "textures.h"

static void upload_red(GLsizei width, const GLubyte *reds) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, width, 0, GL_RED, GL_UNSIGNED_BYTE, reds);
}

static void check_reds(GLsizei width, const GLubyte *expected) {
    GLubyte reds[16];
    REQUIRE(width_1d() == width);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RED, GL_UNSIGNED_BYTE, reds);
    CHECK_BYTES(reds, expected, width);
}

#define CHECK_REDS(...) check_reds(sizeof BYTES(__VA_ARGS__), BYTES(__VA_ARGS__))

TEST(scale_and_bias_apply_to_missing_components_too) {
    glPixelTransferf(GL_RED_SCALE, 2);
    glPixelTransferf(GL_GREEN_BIAS, 0.2f);
    glPixelTransferf(GL_ALPHA_SCALE, 0.4f);
    upload_red(2, BYTES(50, 200));
    CHECK_TEXELS(100, 51, 0, 102, 255, 51, 0, 102);
}

TEST(depth_has_its_own_scale_and_bias) {
    GLfloat depth[2];
    glPixelTransferf(GL_DEPTH_SCALE, 2);
    glPixelTransferf(GL_DEPTH_BIAS, -0.2f);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT24, 2, 0, GL_DEPTH_COMPONENT, GL_FLOAT, FLOATS(0.3f, 0.9f));
    glGetTexImage(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depth);
    CHECK_NEAR(depth[0], 0.4, 1e-6);
    CHECK_NEAR(depth[1], 1, 0);
}

TEST(colour_maps_follow_scale_and_bias) {
    glPixelMapusv(GL_PIXEL_MAP_R_TO_R, 3, (GLushort[]){0x1010, 0x2020, 0x3030});
    glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
    glPixelTransferf(GL_RED_BIAS, 0.5f);
    upload_red(2, BYTES(0, 255));
    CHECK_TEXELS(0x20, 0, 0, 0, 0x30, 0, 0, 0);
    CHECK_ERROR(GL_INVALID_VALUE, glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 3, FLOATS(0, 0, 0)));
    GLuint *entries = guarded_bytes(3 * sizeof *entries);
    glGetPixelMapuiv(GL_PIXEL_MAP_R_TO_R, entries);
    CHECK_EQ(entries[2] >> 16, 0x3030);
}

TEST(indices_are_shifted_offset_and_looked_up) {
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 4, FLOATS(0, 0.2f, 0.4f, 7));
    glPixelTransferf(GL_RED_SCALE, 0);
    glPixelTransferi(GL_INDEX_SHIFT, 1);
    glPixelTransferi(GL_INDEX_OFFSET, 1);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 3, 0, GL_COLOR_INDEX, GL_FLOAT, FLOATS(0, 0.5f, 3));
    CHECK_REDS(51, 102, 255);
    glPixelTransferi(GL_INDEX_SHIFT, -2);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 2, 0, GL_COLOR_INDEX, GL_BYTE, (GLbyte[]){7, -1});
    CHECK_REDS(102, 0);
}

TEST(a_bitmap_has_eight_indices_a_byte_in_either_order) {
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 2, FLOATS(0.2f, 1));
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 6);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 3, 0, GL_COLOR_INDEX, GL_BITMAP, BYTES(0x02, 0x80));
    CHECK_REDS(255, 51, 255);
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 3, 0, GL_COLOR_INDEX, GL_BITMAP, BYTES(0x82, 0x80));
    CHECK_REDS(51, 255, 51);
}

TEST(a_colour_table_replaces_the_components_that_it_has) {
    glColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_SCALE, FLOATS(2, 1, 1, 1));
    glColorTable(GL_COLOR_TABLE, GL_LUMINANCE, 2, GL_RED, GL_UNSIGNED_BYTE, BYTES(10, 20));
    upload_rgba(1, BYTES(0, 255, 0, 77));
    CHECK_TEXELS(0, 255, 0, 77);
    glEnable(GL_COLOR_TABLE);
    upload_rgba(1, BYTES(0, 255, 0, 77));
    CHECK_TEXELS(20, 40, 20, 77);
    GLubyte entries[8];
    glGetColorTable(GL_COLOR_TABLE, GL_RGBA, GL_UNSIGNED_BYTE, entries);
    CHECK_BYTES(entries, BYTES(20, 0, 0, 255, 40, 0, 0, 255), 8);
}

TEST(colour_tables_check_their_size) {
    GLint width;
    CHECK_ERROR(GL_INVALID_VALUE, glColorTable(GL_COLOR_TABLE, GL_RGB, 3, GL_RGB, GL_FLOAT, NULL));
    CHECK_ERROR(GL_INVALID_ENUM, glColorTable(GL_COLOR_TABLE, 3, 4, GL_RGB, GL_FLOAT, NULL));
    CHECK_ERROR(GL_TABLE_TOO_LARGE, glColorTable(GL_COLOR_TABLE, GL_RGB, 1 << 30, GL_RGB, GL_FLOAT, NULL));
    CHECK_ERROR(GL_INVALID_VALUE, glColorSubTable(GL_COLOR_TABLE, 0, 1, GL_RED, GL_FLOAT, FLOATS(0)));
    for (int bits = 8; bits <= 30; bits += 22) {
        glColorTable(GL_PROXY_COLOR_TABLE, GL_RGB, 1 << bits, GL_RGB, GL_FLOAT, NULL);
        glGetColorTableParameteriv(GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_WIDTH, &width);
        CHECK_EQ(width, bits == 8 ? 256 : 0);
    }
}

TEST(convolution_shrinks_an_image_or_pads_it) {
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_LUMINANCE, 3, GL_LUMINANCE, GL_FLOAT, FLOATS(1, 0, 2));
    glEnable(GL_CONVOLUTION_1D);
    upload_red(4, BYTES(1, 10, 20, 40));
    CHECK_TEXELS(41, 0, 0, 255, 90, 0, 0, 255);
    CHECK_EQ(width_1d(), 2);
    glTexSubImage1D(GL_TEXTURE_1D, 0, 1, 3, GL_RED, GL_UNSIGNED_BYTE, BYTES(1, 2, 3));
    CHECK_REDS(41, 7);
    glTexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_RGBA, 10, 0, GL_RED, GL_FLOAT, NULL);
    CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), 8);

    glConvolutionParameteri(GL_CONVOLUTION_1D, GL_CONVOLUTION_BORDER_MODE, GL_REPLICATE_BORDER);
    upload_red(4, BYTES(1, 10, 20, 40));
    CHECK_REDS(21, 41, 90, 100);
    glConvolutionParameteri(GL_CONVOLUTION_1D, GL_CONVOLUTION_BORDER_MODE, GL_CONSTANT_BORDER);
    glConvolutionParameterfv(GL_CONVOLUTION_1D, GL_CONVOLUTION_BORDER_COLOR, FLOATS(0.2f, 0, 0, 0));
    upload_red(4, BYTES(1, 10, 20, 40));
    CHECK_REDS(71, 41, 90, 122);
}

TEST(a_copy_is_convolved_too) {
    fill_rect(0, 0, 2, 1, 10, 0, 0, 0);
    fill_rect(2, 0, 1, 1, 30, 0, 0, 0);
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_INTENSITY, 2, GL_RED, GL_FLOAT, FLOATS(1, 1));
    glEnable(GL_CONVOLUTION_1D);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, -1, 0, 4, 0);
    CHECK_REDS(10, 20, 40);
}

TEST(two_dimensional_filters_take_precedence_over_separable_ones) {
    const GLfloat image[] = {0.1f, 0.2f, 0.3f, 0.4f};
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_RGB, 2, 2, GL_RED, GL_FLOAT, FLOATS(1, 0), FLOATS(0, 2));
    glEnable(GL_SEPARABLE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RED, GL_FLOAT, image);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0), BYTES(153, 0, 0, 255, 0xcd), 5);
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 2, 2, GL_RED, GL_FLOAT, FLOATS(0, 1, 0, 0));
    glEnable(GL_CONVOLUTION_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RED, GL_FLOAT, image);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0), BYTES(51, 0, 0, 255), 4);
    GLfloat row[2], column[2];
    glGetSeparableFilter(GL_SEPARABLE_2D, GL_RED, GL_FLOAT, row, column, NULL);
    CHECK_BYTES(column, FLOATS(0, 2), sizeof column);
}

/* Loads a table that adds `step` to each byte. */
static void add_with_table(GLenum target, int step) {
    GLubyte entries[256];
    for (int i = 0; i < 256; i++) entries[i] = i + step;
    glColorTable(target, GL_LUMINANCE, 256, GL_RED, GL_UNSIGNED_BYTE, entries);
    glEnable(target);
}

TEST(the_stages_run_in_order) {
    glPixelTransferf(GL_RED_SCALE, 2);
    add_with_table(GL_COLOR_TABLE, 1);
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_LUMINANCE, 1, GL_RED, GL_FLOAT, FLOATS(3));
    glEnable(GL_CONVOLUTION_1D);
    glPixelTransferf(GL_POST_CONVOLUTION_RED_BIAS, 2 / 255.f);
    add_with_table(GL_POST_CONVOLUTION_COLOR_TABLE, 3);
    glMatrixMode(GL_COLOR);
    glLoadMatrixf(FLOATS(0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1));
    glPixelTransferf(GL_POST_COLOR_MATRIX_GREEN_SCALE, 3);
    add_with_table(GL_POST_COLOR_MATRIX_COLOR_TABLE, 5);
    upload_red(1, BYTES(2));
    CHECK_TEXELS(5, ((2 * 2 + 1) * 3 + 2 + 3) * 2 * 3 + 5, 5, 255);
}

TEST(the_histogram_counts_and_may_sink) {
    GLushort counts[4];
    glHistogram(GL_HISTOGRAM, 4, GL_LUMINANCE, GL_FALSE);
    glEnable(GL_HISTOGRAM);
    upload_red(4, BYTES(0, 90, 80, 255));
    CHECK_REDS(0, 90, 80, 255);
    glGetHistogram(GL_HISTOGRAM, GL_TRUE, GL_LUMINANCE, GL_UNSIGNED_SHORT, counts);
    CHECK_BYTES(counts, ((GLushort[]){1, 2, 0, 1}), sizeof counts);
    glGetHistogram(GL_HISTOGRAM, GL_FALSE, GL_RED, GL_UNSIGNED_SHORT, counts);
    CHECK_EQ(counts[1], 0);
    glHistogram(GL_HISTOGRAM, 4, GL_RGBA, GL_TRUE);
    upload_red(2, BYTES(7, 7));
    CHECK_REDS(0, 0);
}

TEST(minmax_tracks_the_range) {
    GLubyte range[2];
    glMinmax(GL_MINMAX, GL_RGB, GL_FALSE);
    glEnable(GL_MINMAX);
    upload_red(3, BYTES(90, 20, 170));
    glGetMinmax(GL_MINMAX, GL_TRUE, GL_RED, GL_UNSIGNED_BYTE, range);
    CHECK_BYTES(range, BYTES(20, 170), 2);
    glGetMinmax(GL_MINMAX, GL_FALSE, GL_RED, GL_UNSIGNED_BYTE, range);
    CHECK_BYTES(range, BYTES(255, 0), 2);
}
