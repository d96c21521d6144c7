/* How colours are rounded on their way into a float target. */
#include "textures.h"

static void draw_into(GLenum format) {
    GLuint framebuffer, texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, format, 4, 4, 0, GL_RGBA, GL_FLOAT, NULL);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FALSE);
}

static void check_colour(float red, float green, float blue) {
    float found[3];
    glReadPixels(1, 1, 1, 1, GL_RGB, GL_FLOAT, found);
    CHECK_NEAR(found[0], red, 0);
    CHECK_NEAR(found[1], green, 0);
    CHECK_NEAR(found[2], blue, 0);
}

TEST(half_floats_round_toward_zero) {
    draw_into(GL_RGBA16F);
    glColor3f(1.0009f, -1.0009f, 1e6f);
    glRectf(-1, -1, 1, 1);
    check_colour(1, -1, 65504);

    glClearColor(2.0019f, -2.0019f, 0.5f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    check_colour(2, -2, 0.5f);

    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glColor3f(0.0019f, -0.0019f, 0.0004f);
    glRectf(-1, -1, 1, 1);
    check_colour(2, -2, 0.5f);
}

TEST(packed_floats_round_toward_zero_in_a_draw) {
    draw_into(GL_R11F_G11F_B10F);
    glColor3f(1.015f, -3, 1.03f);
    glRectf(-1, -1, 1, 1);
    check_colour(1, 0, 1);
}
