/* Framebuffer objects: completeness, drawing to their attachments, and blits. */
#include "textures.h"

static GLuint new_framebuffer(GLenum target) {
    GLuint name;
    glGenFramebuffers(1, &name);
    glBindFramebuffer(target, name);
    return name;
}

static GLuint attach_renderbuffer(GLenum attachment, GLenum format, GLsizei size, GLsizei samples) {
    GLuint name;
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, size, size);
    glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, attachment, GL_RENDERBUFFER, name);
    return name;
}

static GLenum status(void) { return glCheckFramebufferStatus(GL_FRAMEBUFFER); }

TEST_BOTH(completeness_follows_the_attachments) {
    new_framebuffer(GL_FRAMEBUFFER);
    CHECK_EQ(status(), GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    CHECK_ERROR(GL_INVALID_FRAMEBUFFER_OPERATION, glClear(GL_COLOR_BUFFER_BIT));
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_DEPTH_COMPONENT16, 4, 0);
    CHECK_EQ(status(), GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    CHECK_EQ(status(), GL_FRAMEBUFFER_COMPLETE);
    GLuint depth = attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 8, 2);
    CHECK_EQ(status(), GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    glDeleteRenderbuffers(1, &depth);
    CHECK_EQ(status(), GL_FRAMEBUFFER_COMPLETE);
}

TEST_BOTH(a_redefined_texture_is_drawn_to_in_its_new_size) {
    new_framebuffer(GL_FRAMEBUFFER);
    GLuint texture = new_texture(GL_TEXTURE_1D);
    upload_rgba(1, NULL);
    glFramebufferTexture1D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_1D, texture, 0);
    fill_rect(0, 0, 9, 9, 1, 2, 3, 4);
    CHECK_TEXELS(1, 2, 3, 4);
    upload_rgba(2, NULL);
    fill_rect(1, 0, 9, 9, 5, 6, 7, 8);
    CHECK_TEXELS(0, 0, 0, 0, 5, 6, 7, 8);
}

TEST(drawing_leaves_the_border_of_a_texture_alone) {
    new_framebuffer(GL_FRAMEBUFFER);
    GLuint texture = new_texture(GL_TEXTURE_1D);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glFramebufferTexture1D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_1D, texture, 0);
    fill_rect(0, 0, 9, 9, 1, 2, 3, 4);
    CHECK_PIXEL(0, 0, 1, 2, 3, 4);
    CHECK_TEXELS(0, 0, 0, 0, 1, 2, 3, 4, 0, 0, 0, 0);
}

TEST_BOTH(each_draw_buffer_is_cleared_in_its_own_type) {
    new_framebuffer(GL_FRAMEBUFFER);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA16F, 4, 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT3, GL_R32I, 4, 0);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT3, GL_COLOR_ATTACHMENT0});
    glClearBufferiv(GL_COLOR, 0, (GLint[]){-70000, 0, 0, 0});
    glClearBufferfv(GL_COLOR, 1, FLOATS(-2, 3, 0, 0));
    GLfloat floats[2];
    GLint integer;
    glReadPixels(1, 1, 1, 1, GL_RG, GL_FLOAT, floats);
    CHECK_BYTES(floats, FLOATS(-2, 3), sizeof floats);
    glReadBuffer(GL_COLOR_ATTACHMENT3);
    CHECK_ERROR(GL_INVALID_OPERATION, glReadPixels(1, 1, 1, 1, GL_RG, GL_FLOAT, floats));
    glReadPixels(1, 1, 1, 1, GL_RED_INTEGER, GL_INT, &integer);
    CHECK_EQ(integer, -70000);
}

TEST_BOTH(separate_depth_and_stencil_are_read_together) {
    new_framebuffer(GL_FRAMEBUFFER);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH24_STENCIL8, 4, 0);
    attach_renderbuffer(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 4, 0);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0.2f, 7);
    GLuint packed;
    glReadPixels(0, 0, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed);
    CHECK_EQ(packed, 0x33333307);
}

TEST_BOTH(a_blit_flips_scales_filters_and_clips) {
    new_framebuffer(GL_FRAMEBUFFER);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 2, 0);
    fill_rect(1, 0, 1, 2, 200, 0, 0, 200);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    fill_rect(0, 0, 8, 2, 1, 1, 1, 1);
    glBlitFramebuffer(0, 0, 3, 1, 6, 0, 0, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBlitFramebuffer(0, 0, 2, 1, 0, 1, 4, 2, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    GLubyte reds[6];
    glReadPixels(0, 0, 6, 1, GL_RED, GL_UNSIGNED_BYTE, reds);
    CHECK_BYTES(reds, BYTES(1, 1, 200, 200, 0, 0), 6);
    glReadPixels(0, 1, 4, 1, GL_RED, GL_UNSIGNED_BYTE, reds);
    CHECK_BYTES(reds, BYTES(0, 50, 150, 200), 4);
    const GLint far = 0x7fffffff;
    CHECK_ERROR(GL_NO_ERROR,
                glBlitFramebuffer(-far, -far, far, far, far, -far, -far, far, GL_COLOR_BUFFER_BIT, GL_LINEAR));
}

TEST_BOTH(samples_are_resolved_by_a_blit_only) {
    new_framebuffer(GL_FRAMEBUFFER);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4, 1);
    CHECK_EQ(get_integer(GL_SAMPLES), 4);
    fill_rect(1, 1, 2, 2, 9, 8, 7, 6);
    CHECK_ERROR(GL_INVALID_OPERATION, glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 0, 0, 4, 0));
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    CHECK_ERROR(GL_INVALID_OPERATION, glBlitFramebuffer(0, 0, 4, 4, 0, 0, 8, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST));
    glBlitFramebuffer(0, 0, 4, 4, 10, 10, 14, 14, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    CHECK_RECT(11, 11, 2, 2, 9, 8, 7, 6);
}

TEST_BOTH(a_clear_reaches_every_layer_of_attachments_that_differ_in_depth) {
    GLuint textures[2];
    GLubyte reds[5 * 4];
    new_framebuffer(GL_FRAMEBUFFER);
    glGenTextures(2, textures);
    for (int index = 0; index < 2; index++) {
        glBindTexture(GL_TEXTURE_2D_ARRAY, textures[index]);
        glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_R8, 4, 1, index ? 5 : 1, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + index, textures[index], 0);
    }
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    glClearColor(1, 0, 0, 0), glClear(GL_COLOR_BUFFER_BIT);
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, GL_RED, GL_UNSIGNED_BYTE, reds);
    for (size_t texel = 0; texel < sizeof reds; texel++) CHECK_EQ(reds[texel], 255);
}
