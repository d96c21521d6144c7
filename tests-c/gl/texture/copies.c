/* Where glCopyTexImage1D and its relatives take their pixels from, and what they keep of them. */
#include "textures.h"

static void attach_texel(GLenum attachment, const GLubyte *rgba) {
    GLuint name = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, name, 0);
}

static void copy_texel(GLint level, GLenum internal) { glCopyTexImage1D(GL_TEXTURE_1D, level, internal, 0, 0, 1, 0); }

TEST_BOTH(the_read_buffer_selects_the_source) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    CHECK_ERROR(GL_INVALID_FRAMEBUFFER_OPERATION, copy_texel(0, GL_RGBA8));
    attach_texel(GL_COLOR_ATTACHMENT0, BYTES(1, 2, 3, 4));
    attach_texel(GL_COLOR_ATTACHMENT1, BYTES(5, 6, 7, 8));
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    copy_texel(0, GL_RGBA8);
    CHECK_TEXELS(5, 6, 7, 8);
    glReadBuffer(GL_NONE);
    CHECK_ERROR(GL_INVALID_OPERATION, copy_texel(0, GL_RGBA8));
    CHECK_ERROR(GL_INVALID_OPERATION, copy_texel(0, GL_DEPTH_COMPONENT));
    CHECK_TEXELS(5, 6, 7, 8);
}

TEST_BOTH(a_copy_defines_only_its_level) {
    fill_rect(0, 0, 1, 1, 10, 20, 30, 40);
    copy_texel(2, GL_RGBA8);
    CHECK_BYTES(texels_of(GL_TEXTURE_1D, 2), BYTES(10, 20, 30, 40), 4);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 2, GL_TEXTURE_HEIGHT), 1);
    CHECK_EQ(width_1d(), 0);
}

TEST(a_copy_keeps_the_components_of_its_internal_format) {
    const struct {
        GLubyte kept[4];
        GLenum internals[12];
    } families[] = {
        {{0, 0, 0, 170}, {GL_ALPHA, GL_ALPHA4, GL_ALPHA8, GL_ALPHA12, GL_ALPHA16}},
        {{51, 0, 0, 255},
         {GL_LUMINANCE, GL_LUMINANCE4, GL_LUMINANCE8, GL_LUMINANCE12, GL_LUMINANCE16, GL_INTENSITY, GL_INTENSITY4,
          GL_INTENSITY8, GL_INTENSITY12, GL_INTENSITY16}},
        {{51, 0, 0, 170},
         {GL_LUMINANCE_ALPHA, GL_LUMINANCE4_ALPHA4, GL_LUMINANCE6_ALPHA2, GL_LUMINANCE8_ALPHA8, GL_LUMINANCE12_ALPHA4,
          GL_LUMINANCE12_ALPHA12, GL_LUMINANCE16_ALPHA16}},
        {{51, 102, 153, 255}, {GL_RGB, GL_R3_G3_B2, GL_RGB4, GL_RGB5, GL_RGB8, GL_RGB10, GL_RGB12, GL_RGB16}},
        {{51, 102, 153, 170}, {GL_RGBA, GL_RGBA2, GL_RGBA4, GL_RGB5_A1, GL_RGBA8, GL_RGB10_A2, GL_RGBA12, GL_RGBA16}},
    };
    fill_rect(0, 0, 1, 1, 51, 102, 153, 170);
    for (size_t i = 0; i < COUNT(families); i++)
        for (const GLenum *internal = families[i].internals; *internal; internal++) {
            copy_texel(0, *internal);
            CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_INTERNAL_FORMAT), *internal);
            CHECK_THAT(!memcmp(texels_of(GL_TEXTURE_1D, 0), families[i].kept, 4), "texel of %#x", *internal);
        }
}

TEST_BOTH(a_depth_format_copies_the_depth_buffer) {
    GLfloat depth = 0;
    glClearDepth(0.25);
    glClear(GL_DEPTH_BUFFER_BIT);
    copy_texel(0, GL_DEPTH_COMPONENT24);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    CHECK_NEAR(depth, 0.25, 1e-6);
}

TEST_BOTH(copies_fill_images_and_parts_of_more_dimensions) {
    fill_rect(0, 0, 1, 1, 1, 2, 3, 4);
    fill_rect(0, 1, 1, 1, 5, 6, 7, 8);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 1, 2, 0);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0), BYTES(1, 2, 3, 4, 5, 6, 7, 8), 8);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, 1);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0), BYTES(5, 6, 7, 8, 5, 6, 7, 8), 8);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 1, 0, 1, 1, 1);
    glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 2, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, BYTES(9, 9, 9, 9));
    CHECK_BYTES(texels_of(GL_TEXTURE_3D, 0), BYTES(0, 0, 0, 0, 5, 6, 7, 8, 9, 9, 9, 9), 12);
}
