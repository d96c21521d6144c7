/* What each format, type and internal format means. */
#include "textures.h"

struct pixel {
    GLenum format, type;
    size_t size;
    const void *data;
    GLubyte rgba[4];
};

#define OF(type, ...) sizeof((const type[]){__VA_ARGS__}), (const type[]){__VA_ARGS__}

/* Uploads each pixel from the very end of a page; with `both_ways`, also reads it back to there. */
static void check_pixels(const struct pixel *pixels, size_t count, bool both_ways) {
    for (const struct pixel *p = pixels; p < pixels + count; p++) {
        void *memory = memcpy(guarded_bytes(p->size), p->data, p->size);
        glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA16, 1, 0, p->format, p->type, memory);
        CHECK_THAT(!memcmp(texels_of(GL_TEXTURE_1D, 0), p->rgba, 4), "upload of format %#x, type %#x", p->format,
                   p->type);
        if (!both_ways) continue;
        glGetTexImage(GL_TEXTURE_1D, 0, p->format, p->type, memset(memory, 0xcd, p->size));
        CHECK_THAT(!memcmp(memory, p->data, p->size), "read-back of format %#x, type %#x", p->format, p->type);
    }
}

TEST_BOTH(formats_order_and_complete_their_components) {
    const struct pixel pixels[] = {
        {GL_RED, GL_UNSIGNED_BYTE, OF(GLubyte, 10), {10, 0, 0, 255}},
        {GL_GREEN, GL_UNSIGNED_BYTE, OF(GLubyte, 10), {0, 10, 0, 255}},
        {GL_BLUE, GL_UNSIGNED_BYTE, OF(GLubyte, 10), {0, 0, 10, 255}},
        {GL_RG, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20), {10, 20, 0, 255}},
        {GL_RGB, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20, 30), {10, 20, 30, 255}},
        {GL_BGR, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20, 30), {30, 20, 10, 255}},
        {GL_RGBA, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20, 30, 40), {10, 20, 30, 40}},
        {GL_BGRA, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20, 30, 40), {30, 20, 10, 40}},
        {GL_ABGR_EXT, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20, 30, 40), {40, 30, 20, 10}},
    };
    check_pixels(pixels, COUNT(pixels), true);
}

TEST(legacy_formats_replicate_their_components) {
    const struct pixel pixels[] = {
        {GL_ALPHA, GL_UNSIGNED_BYTE, OF(GLubyte, 10), {0, 0, 0, 10}},
        {GL_LUMINANCE, GL_UNSIGNED_BYTE, OF(GLubyte, 10), {10, 10, 10, 255}},
        {GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, OF(GLubyte, 10, 20), {10, 10, 10, 20}},
    };
    check_pixels(pixels, COUNT(pixels), true);
}

TEST_BOTH(types_span_their_range) {
    const struct pixel pixels[] = {
        {GL_RG, GL_BYTE, OF(GLbyte, 127, 32), {255, 64, 0, 255}},
        {GL_RG, GL_UNSIGNED_SHORT, OF(GLushort, 65535, 0x4040), {255, 64, 0, 255}},
        {GL_RG, GL_SHORT, OF(GLshort, 32767, 0x2020), {255, 64, 0, 255}},
        {GL_RG, GL_UNSIGNED_INT, OF(GLuint, 0xffffffff, 0), {255, 0, 0, 255}},
        {GL_RG, GL_INT, OF(GLint, 0x7fffffff, 0), {255, 0, 0, 255}},
        {GL_RG, GL_HALF_FLOAT, OF(GLushort, 0x3c00, 0x3400), {255, 64, 0, 255}},
        {GL_RG, GL_FLOAT, OF(GLfloat, 1, 0.2f), {255, 51, 0, 255}},
        {GL_RGB, GL_UNSIGNED_BYTE_3_3_2, OF(GLubyte, 7 << 5 | 1), {255, 0, 85, 255}},
        {GL_RGB, GL_UNSIGNED_BYTE_2_3_3_REV, OF(GLubyte, 1 << 6 | 7), {255, 0, 85, 255}},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, OF(GLushort, 31 << 11 | 21 << 5), {255, 85, 0, 255}},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5_REV, OF(GLushort, 21 << 5 | 31), {255, 85, 0, 255}},
        {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, OF(GLushort, 0x1234), {17, 34, 51, 68}},
        {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4_REV, OF(GLushort, 0x1234), {68, 51, 34, 17}},
        {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, OF(GLushort, 31 << 6 | 1), {0, 255, 0, 255}},
        {GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, OF(GLushort, 31 << 10), {255, 0, 0, 0}},
        {GL_BGRA, GL_UNSIGNED_INT_8_8_8_8, OF(GLuint, 0x01020304), {3, 2, 1, 4}},
        {GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV, OF(GLuint, 0x01020304), {4, 3, 2, 1}},
        {GL_RGBA, GL_UNSIGNED_INT_10_10_10_2, OF(GLuint, 1023u << 22 | 1), {255, 0, 0, 85}},
        {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, OF(GLuint, 2u << 30 | 1023), {255, 0, 0, 170}},
        {GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV, OF(GLuint, 13u << 27 | 15 << 6), {255, 0, 64, 255}},
        {GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV, OF(GLuint, 16u << 27 | 64 << 9 | 256), {255, 64, 0, 255}},
    };
    check_pixels(pixels, COUNT(pixels), true);
}

TEST_BOTH(only_normalized_formats_clamp) {
    const GLfloat wide[] = {2, -0.5f, -3, 0.5f};
    const struct { GLenum internal; GLfloat expected[4]; } cases[] = {
        {GL_RGBA16, {1, 0, 0, 0.5f}},   {GL_RGBA16_SNORM, {1, -0.5f, -1, 0.5f}}, {GL_RGBA16F, {2, -0.5f, -3, 0.5f}},
        {GL_RGB32F, {2, -0.5f, -3, 1}}, {GL_R11F_G11F_B10F, {2, 0, 0, 1}},       {GL_RGB9_E5, {2, 0, 0, 1}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        GLfloat texel[4];
        glTexImage1D(GL_TEXTURE_1D, 0, cases[i].internal, 1, 0, GL_RGBA, GL_FLOAT, wide);
        glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_FLOAT, texel);
        for (int c = 0; c < 4; c++) CHECK_NEAR(texel[c], cases[i].expected[c], 1e-4);
    }
}

/* Internal formats that keep the same components, up to the first 0, and what they keep of (51, 102, 153, 204). */
struct family {
    GLubyte kept[4];
    GLenum internals[24];
};

static void check_families(const struct family *families, size_t count) {
    for (const struct family *family = families; family < families + count; family++)
        for (const GLenum *internal = family->internals; *internal; internal++) {
            glTexImage1D(GL_TEXTURE_1D, 0, *internal, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, BYTES(51, 102, 153, 204));
            CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_INTERNAL_FORMAT), *internal);
            const GLubyte *texel = texels_of(GL_TEXTURE_1D, 0);
            for (int c = 0; c < 4; c++)
                CHECK_THAT(abs(texel[c] - family->kept[c]) <= 4, "component %d of %#x is %d", c, *internal, texel[c]);
        }
}

TEST_BOTH(internal_formats_keep_their_components) {
    const struct family families[] = {
        {{51, 0, 0, 255}, {GL_RED, GL_R8, GL_R8_SNORM, GL_R16, GL_R16_SNORM, GL_R16F, GL_R32F}},
        {{51, 102, 0, 255}, {GL_RG, GL_RG8, GL_RG8_SNORM, GL_RG16, GL_RG16_SNORM, GL_RG16F, GL_RG32F}},
        {{51, 102, 153, 255},
         {GL_RGB, GL_R3_G3_B2, GL_RGB4, GL_RGB5, GL_RGB565, GL_RGB8, GL_RGB8_SNORM, GL_RGB10, GL_RGB12, GL_RGB16,
          GL_RGB16_SNORM, GL_SRGB, GL_SRGB8, GL_RGB16F, GL_RGB32F, GL_R11F_G11F_B10F, GL_RGB9_E5}},
        {{51, 102, 153, 204},
         {GL_RGBA, GL_RGBA2, GL_RGBA4, GL_RGB5_A1, GL_RGBA8, GL_RGBA8_SNORM, GL_RGBA12, GL_RGBA16, GL_RGBA16_SNORM,
          GL_SRGB_ALPHA, GL_SRGB8_ALPHA8, GL_RGBA16F, GL_RGBA32F}},
        {{51, 102, 153, 170}, {GL_RGB10_A2}},
    };
    check_families(families, COUNT(families));
}

TEST(legacy_internal_formats_keep_red_and_alpha) {
    const struct family families[] = {
        {{0, 0, 0, 204}, {GL_ALPHA, GL_ALPHA4, GL_ALPHA8, GL_ALPHA12, GL_ALPHA16}},
        {{51, 0, 0, 255},
         {1, GL_LUMINANCE, GL_LUMINANCE4, GL_LUMINANCE8, GL_LUMINANCE12, GL_LUMINANCE16, GL_SLUMINANCE, GL_SLUMINANCE8,
          GL_INTENSITY, GL_INTENSITY4, GL_INTENSITY8, GL_INTENSITY12, GL_INTENSITY16}},
        {{51, 0, 0, 204},
         {2, GL_LUMINANCE_ALPHA, GL_LUMINANCE4_ALPHA4, GL_LUMINANCE6_ALPHA2, GL_LUMINANCE8_ALPHA8,
          GL_LUMINANCE12_ALPHA4, GL_LUMINANCE12_ALPHA12, GL_LUMINANCE16_ALPHA16, GL_SLUMINANCE_ALPHA,
          GL_SLUMINANCE8_ALPHA8}},
        {{51, 102, 153, 255}, {3}},
        {{51, 102, 153, 204}, {4}},
    };
    check_families(families, COUNT(families));
}

TEST_BOTH(integers_are_not_scaled_and_saturate) {
    const struct { GLenum internal; GLint expected[4]; } cases[] = {
        {GL_R8I, {-128, 0, 0, 1}},           {GL_RG8UI, {0, 255, 0, 1}},         {GL_RGB16I, {-200, 32767, 7, 1}},
        {GL_RGBA16UI, {0, 65535, 7, 9}},     {GL_RGBA32I, {-200, 70000, 7, 9}},  {GL_RGB32UI, {0, 70000, 7, 1}},
        {GL_RGB10_A2UI, {0, 1023, 7, 3}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        GLint texel[4];
        glTexImage1D(GL_TEXTURE_1D, 0, cases[i].internal, 1, 0, GL_BGRA_INTEGER, GL_INT, (GLint[]){7, 70000, -200, 9});
        glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA_INTEGER, GL_INT, texel);
        CHECK_BYTES(texel, cases[i].expected, sizeof texel);
    }
}

TEST_BOTH(depth_and_stencil_round_trip) {
    const GLuint packed[] = {0x12345678, 0xfffffe01};
    const GLenum internals[] = {GL_DEPTH_STENCIL, GL_DEPTH24_STENCIL8, GL_DEPTH32F_STENCIL8};
    GLuint words[2];
    GLubyte stencil[2];
    for (size_t i = 0; i < COUNT(internals); i++) {
        glTexImage1D(GL_TEXTURE_1D, 0, internals[i], 2, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, packed);
        glGetTexImage(GL_TEXTURE_1D, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, words);
        CHECK_BYTES(words, packed, sizeof words);
        glTexSubImage1D(GL_TEXTURE_1D, 0, 0, 2, GL_DEPTH_COMPONENT, GL_FLOAT, FLOATS(0, 1));
        glGetTexImage(GL_TEXTURE_1D, 0, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencil);
        CHECK_BYTES(stencil, BYTES(0x78, 1), 2);
    }
    glTexImage1D(GL_TEXTURE_1D, 0, GL_STENCIL_INDEX8, 2, 0, GL_STENCIL_INDEX, GL_UNSIGNED_SHORT,
                 (GLushort[]){5, 0x107});
    glGetTexImage(GL_TEXTURE_1D, 0, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencil);
    CHECK_BYTES(stencil, BYTES(5, 7), 2);

    GLfloat depth[3];
    glTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT16, 3, 0, GL_DEPTH_COMPONENT, GL_FLOAT, FLOATS(-1, 0.2f, 2));
    glGetTexImage(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depth);
    CHECK_BYTES(depth, FLOATS(0, 0.2f, 1), sizeof depth);
}

TEST(level_queries_give_sizes_and_types) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_LUMINANCE_ALPHA16F_ARB, 1, 0, GL_RED, GL_FLOAT, NULL);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_LUMINANCE_SIZE), 16);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_ALPHA_TYPE), GL_FLOAT);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_RED_SIZE), 0);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_INTENSITY_TYPE), GL_NONE);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB8, 1, 0, GL_RED, GL_FLOAT, NULL);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_BLUE_SIZE), 8);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_ALPHA_SIZE), 0);
}
