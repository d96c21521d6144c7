/* Anisotropic filtering: a footprint that is long one way keeps the detail that runs the other way. */
#include "../shader/programs.h"
#include "textures.h"

enum { SIZE = 64, GREY = 128 };

/* White and black columns, each 4 texels wide. They survive to level 2, and level 3 is grey. */
static void make_stripes(void) {
    static GLubyte texels[SIZE][SIZE];
    for (int row = 0; row < SIZE; row++)
        for (int column = 0; column < SIZE; column++) texels[row][column] = column / 4 % 2 ? 0 : 255;
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, SIZE, SIZE, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    glGenerateMipmap(GL_TEXTURE_2D);
    set_filters(GL_TEXTURE_2D, GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR);
}

static void set_anisotropy(GLfloat most) { glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, most); }

/* Samples the middle of the first white column, where a pixel covers this many texels across and along it. */
static int sample(GLfloat across, GLfloat along) {
    static GLuint program;
    if (!program)
        program = use_shaders(COVER, NULL, GLSL(
            uniform sampler2D stripes;
            uniform vec2 footprint;
            out vec4 color;
            void main() { color = textureGrad(stripes, vec2(2, 32) / 64, vec2(footprint.x, 0), vec2(0, footprint.y)); }));
    glUniform2f(glGetUniformLocation(program, "footprint"), across / SIZE, along / SIZE);
    cover();
    return red_at(0);
}

TEST_BOTH(a_long_footprint_keeps_the_detail_across_it) {
    make_stripes();
    CHECK_NEAR(sample(1, 16), GREY, 1);
    set_anisotropy(16);
    CHECK_EQ(sample(1, 16), 255);
}

TEST_BOTH(detail_along_the_footprint_is_still_averaged) {
    make_stripes();
    set_anisotropy(16);
    CHECK_NEAR(sample(16, 1), GREY, 8);
}

TEST_BOTH(the_setting_limits_the_ratio) {
    make_stripes();
    set_anisotropy(2);
    CHECK_NEAR(sample(1, 16), GREY, 1);
    set_anisotropy(4);
    CHECK_EQ(sample(1, 16), 255);
}

TEST_BOTH(a_round_footprint_is_filtered_as_before) {
    make_stripes();
    int plain[] = {sample(1, 1), sample(6, 6), sample(16, 16)};
    set_anisotropy(16);
    CHECK_EQ(sample(1, 1), plain[0]);
    CHECK_NEAR(sample(6, 6), plain[1], 1);
    CHECK_NEAR(sample(16, 16), plain[2], 1);
}

TEST_BOTH(a_sampler_object_has_its_own_setting) {
    make_stripes();
    set_anisotropy(16);
    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glBindSampler(0, sampler);
    CHECK_NEAR(sample(1, 16), GREY, 1);
    glSamplerParameterf(sampler, GL_TEXTURE_MAX_ANISOTROPY_EXT, 16);
    CHECK_EQ(sample(1, 16), 255);
}

/* One texel for each pixel across the stripes, and 16 along them. */
static void draw_squeezed(void) {
    glBegin(GL_QUADS);
    glTexCoord2f(0, 0), glVertex2f(-1, -1);
    glTexCoord2f(1, 0), glVertex2f(1, -1);
    glTexCoord2f(1, 16), glVertex2f(1, 1);
    glTexCoord2f(0, 16), glVertex2f(-1, 1);
    glEnd();
}

TEST(fixed_function_finds_the_footprint_from_the_triangle) {
    make_stripes();
    glEnable(GL_TEXTURE_2D);
    draw_squeezed();
    CHECK_NEAR(red_at(1), GREY, 1);
    set_anisotropy(16);
    draw_squeezed();
    CHECK_NEAR(red_at(1), 255, 1);
    CHECK_NEAR(red_at(5), 0, 1);
}

TEST_BOTH(the_setting_is_at_least_1_and_is_clamped_to_the_limit) {
    GLfloat most = 0;
    CHECK_ERROR(GL_INVALID_VALUE, set_anisotropy(0.5f));
    glGetTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, &most);
    CHECK_EQ(most, 1);
    set_anisotropy(1000);
    glGetTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, &most);
    CHECK_EQ(most, get_integer(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT));
}
