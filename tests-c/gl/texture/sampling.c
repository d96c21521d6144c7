/* What a 1D texture looks like on a primitive. */
#include "textures.h"

#include <sys/resource.h>

static void start(GLenum filter) {
    glEnable(GL_TEXTURE_1D);
    set_filters(GL_TEXTURE_1D, filter, filter);
}

#define CHECK_SAMPLE(s, ...) (draw_at(s, 0, 0.5f), CHECK_RECT_NEAR(3, 3, 2, 2, 1, __VA_ARGS__))

TEST(the_first_texel_is_the_left_end) {
    upload_rgba(2, BYTES(255, 0, 0, 255, 0, 0, 255, 255));
    CHECK(!glIsEnabled(GL_TEXTURE_1D));
    start(GL_NEAREST);
    CHECK(glIsEnabled(GL_TEXTURE_1D));
    CHECK_SAMPLE(0.1f, 255, 0, 0, 255);
    CHECK_SAMPLE(0.9f, 0, 0, 255, 255);
    glDisable(GL_TEXTURE_1D);
    CHECK_SAMPLE(0.9f, 255, 255, 255, 255);
}

TEST(an_incomplete_or_empty_texture_disables_its_unit) {
    upload_rgba(2, NULL);
    glEnable(GL_TEXTURE_1D);
    CHECK_SAMPLE(0.5f, 255, 255, 255, 255);
    glTexImage1D(GL_TEXTURE_1D, 1, GL_RGBA8, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    CHECK_SAMPLE(0.5f, 0, 0, 0, 0);
    start(GL_NEAREST);
    upload_rgba(0, NULL);
    CHECK_SAMPLE(0.5f, 255, 255, 255, 255);
}

TEST(generated_coordinates_and_the_environment_apply) {
    upload_rgba(2, BYTES(100, 0, 0, 255, 0, 0, 100, 255));
    start(GL_NEAREST);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR);
    glTexGenfv(GL_S, GL_OBJECT_PLANE, FLOATS(0, 0, 0, 0.75f));
    glEnable(GL_TEXTURE_GEN_S);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    glColor3ub(10, 20, 30);
    CHECK_SAMPLE(0.1f, 10, 20, 130, 255);
}

TEST(srgb_luminance_is_decoded) {
    start(GL_NEAREST);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_SLUMINANCE8_ALPHA8, 1, 0, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, BYTES(128, 128));
    CHECK_SAMPLE(0.5f, 55, 55, 55, 128);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_SLUMINANCE8, 1, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, BYTES(128));
    CHECK_SAMPLE(0.5f, 55, 55, 55, 255);
}

TEST(clamp_blends_with_the_border_colour_or_texel) {
    start(GL_LINEAR);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    glTexParameterfv(GL_TEXTURE_1D, GL_TEXTURE_BORDER_COLOR, FLOATS(0, 1, 0, 1));
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB8, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, BYTES(200, 0, 0));
    CHECK_SAMPLE(-3, 100, 128, 0, 255);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB8, 3, 1, GL_RGB, GL_UNSIGNED_BYTE, BYTES(0, 0, 200, 200, 0, 0, 0, 100, 0));
    CHECK_SAMPLE(-3, 100, 0, 100, 255);
    CHECK_SAMPLE(3, 100, 50, 0, 255);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER);
    CHECK_SAMPLE(3, 0, 100, 0, 255);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_REPEAT);
    CHECK_SAMPLE(0, 200, 0, 0, 255);
}

TEST(srgb_is_decoded_before_filtering_and_alpha_is_not) {
    start(GL_LINEAR);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_SRGB8_ALPHA8, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 BYTES(0, 188, 10, 188, 255, 188, 10, 188));
    CHECK_SAMPLE(0.5f, 128, 128, 1, 188);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_SLUMINANCE8_ALPHA8, 1, 0, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, BYTES(188, 188));
    CHECK_SAMPLE(0.5f, 128, 128, 128, 188);
}

TEST(depth_appears_as_its_mode_says_and_can_be_compared) {
    start(GL_NEAREST);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, 2, 0, GL_DEPTH_COMPONENT, GL_FLOAT, FLOATS(0.2f, 0.8f));
    CHECK_SAMPLE(0.1f, 51, 51, 51, 255);
    glTexParameteri(GL_TEXTURE_1D, GL_DEPTH_TEXTURE_MODE, GL_ALPHA);
    CHECK_SAMPLE(0.1f, 255, 255, 255, 51);
    glTexParameteri(GL_TEXTURE_1D, GL_DEPTH_TEXTURE_MODE, GL_INTENSITY);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);
    CHECK_SAMPLE(0.1f, 0, 0, 0, 0);
    CHECK_SAMPLE(0.9f, 255, 255, 255, 255);
}

TEST(an_upload_does_not_change_earlier_draws) {
    start(GL_NEAREST);
    upload_rgba(1, BYTES(255, 0, 0, 255));
    glRectf(-1, -1, 0, 1);
    upload_rgba(1, BYTES(0, 255, 0, 255));
    glRectf(0, -1, 1, 1);
    CHECK_PIXEL(1, 1, 255, 0, 0, 255);
    CHECK_PIXEL(TEST_SIZE - 1, 1, 0, 255, 0, 255);
}

TEST(a_paletted_texture_follows_its_palette) {
    start(GL_LINEAR);
    glColorTableEXT(GL_TEXTURE_1D, GL_RGB8, 2, GL_RGB, GL_UNSIGNED_BYTE, BYTES(200, 0, 0, 0, 0, 200));
    glTexImage1D(GL_TEXTURE_1D, 0, GL_COLOR_INDEX8_EXT, 2, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, BYTES(1, 6));
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 8);
    CHECK_SAMPLE(0.5f, 100, 0, 100, 255);
    glColorSubTableEXT(GL_TEXTURE_1D, 1, 1, GL_GREEN, GL_UNSIGNED_BYTE, BYTES(80));
    CHECK_SAMPLE(0.25f, 0, 80, 0, 255);
    CHECK_TEXELS(0, 80, 0, 255, 200, 0, 0, 255);
    glColorTableEXT(GL_SHARED_TEXTURE_PALETTE_EXT, GL_LUMINANCE, 2, GL_RED, GL_UNSIGNED_BYTE, BYTES(10, 20));
    glEnable(GL_SHARED_TEXTURE_PALETTE_EXT);
    CHECK_SAMPLE(0.25f, 20, 20, 20, 255);
}

TEST(a_compressed_1d_texture_is_sampled) {
    start(GL_NEAREST);
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, GL_COMPRESSED_RED_RGTC1, 2, 0, 8, BYTES(200, 50, 1 << 3, 0, 0, 0, 0, 0));
    CHECK_SAMPLE(0.1f, 200, 0, 0, 255);
    CHECK_SAMPLE(0.9f, 50, 0, 0, 255);
}

TEST(draws_that_are_never_flushed_do_not_hoard_deleted_textures) {
    enum { SIDE = 1024, ROUNDS = 200 };
    void *texels = memset(guarded_bytes(SIDE * SIDE * 4), 77, SIDE * SIDE * 4);
    glEnable(GL_TEXTURE_2D);
    glViewport(0, 0, 1, 1);
    for (int round = 0; round < ROUNDS; round++) {
        GLuint name = new_texture(GL_TEXTURE_2D);
        set_filters(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        draw_at(0, 0, 0);
        glDeleteTextures(1, &name);
    }
    CHECK_PIXEL(0, 0, 77, 77, 77, 77);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    CHECK_THAT(usage.ru_maxrss < 200 << 10, "the peak was %ld KiB", usage.ru_maxrss);
}
