/* Cube maps: which texel a direction finds, filtering across edges, completeness, mipmaps and drawing to faces. */
#include "../shader/programs.h"
#include "textures.h"

enum { FACES = 6 };

/* Each face is 2 by 2. Red tells the face, green the column and blue the row. */
static GLuint new_labelled_cube(void) {
    GLuint texture = new_texture(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < FACES; face++) {
        GLubyte red = 40 * face;
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     BYTES(red, 0, 0, 255, red, 255, 0, 255, red, 0, 255, 255, red, 255, 255, 255));
    }
    set_filters(GL_TEXTURE_CUBE_MAP, GL_NEAREST, GL_NEAREST);
    return texture;
}

static void look(GLfloat x, GLfloat y, GLfloat z, GLfloat level) {
    static GLuint program;
    if (!program)
        program = use_shaders(COVER, NULL, GLSL(
            uniform samplerCube cube;
            uniform vec4 at;
            out vec4 color;
            void main() { color = textureLod(cube, at.xyz, at.w); }));
    glUniform4f(glGetUniformLocation(program, "at"), x, y, z, level);
    cover();
}

static void look_by_shader(GLfloat x, GLfloat y, GLfloat z) { look(x, y, z, 0); }

/* For each face: its axis, and the directions in which s and t grow (OpenGL 3.3, section 3.8.10). */
static const GLfloat axes[FACES][3][3] = {
    {{+1, 0, 0}, {0, 0, -1}, {0, -1, 0}},
    {{-1, 0, 0}, {0, 0, +1}, {0, -1, 0}},
    {{0, +1, 0}, {+1, 0, 0}, {0, 0, +1}},
    {{0, -1, 0}, {+1, 0, 0}, {0, 0, -1}},
    {{0, 0, +1}, {+1, 0, 0}, {0, -1, 0}},
    {{0, 0, -1}, {-1, 0, 0}, {0, -1, 0}},
};

/* Looks at a point of a face, where s and t run from -1 to 1. The direction's length must not matter. */
static void look_at(void (*draw)(GLfloat, GLfloat, GLfloat), int face, GLfloat s, GLfloat t) {
    GLfloat direction[3];
    for (int i = 0; i < 3; i++) direction[i] = 3 * (axes[face][0][i] + s * axes[face][1][i] + t * axes[face][2][i]);
    draw(direction[0], direction[1], direction[2]);
}

static void check_every_texel(void (*draw)(GLfloat, GLfloat, GLfloat)) {
    for (int face = 0; face < FACES; face++)
        for (int row = 0; row < 2; row++)
            for (int column = 0; column < 2; column++) {
                look_at(draw, face, column - 0.5f, row - 0.5f);
                CHECK_PIXEL(0, 0, 40 * face, 255 * column, 255 * row, 255);
            }
}

TEST_BOTH(a_direction_finds_its_texel) {
    new_labelled_cube();
    check_every_texel(look_by_shader);
}

TEST(fixed_function_finds_the_same_texels) {
    new_labelled_cube();
    glEnable(GL_TEXTURE_CUBE_MAP);
    check_every_texel(draw_at);
}

/* The face that has this axis. */
static int face_towards(const GLfloat axis[3], GLfloat sign) {
    int along = axis[0] ? 0 : axis[1] ? 1 : 2;
    return 2 * along + (axis[along] * sign < 0);
}

TEST_BOTH(only_seamless_filtering_crosses_the_edges) {
    new_labelled_cube();
    set_filters(GL_TEXTURE_CUBE_MAP, GL_LINEAR, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    for (int face = 0; face < FACES; face++)
        for (int edge = 0; edge < 4; edge++) {
            bool along_t = edge / 2;
            GLfloat sign = edge % 2 ? 1 : -1;
            int neighbour = face_towards(axes[face][1 + along_t], sign);
            /* A quarter of a texel beyond the last centre, so the neighbour weighs a quarter. */
            GLfloat s = along_t ? 0 : 0.75f * sign;
            GLfloat t = along_t ? 0.75f * sign : 0;

            glDisable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
            look_at(look_by_shader, face, s, t);
            CHECK_EQ(red_at(0), 40 * face);
            glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
            look_at(look_by_shader, face, s, t);
            CHECK_NEAR(red_at(0), 30 * face + 10 * neighbour, 1);
        }
}

TEST_BOTH(faces_that_differ_make_it_incomplete) {
    new_labelled_cube();
    glTexImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, BYTES(9, 9, 9, 9));
    look(-1, 0.5f, 0.5f, 0);
    CHECK_PIXEL(0, 0, 0, 0, 0, 255);
    CHECK_ERROR(GL_INVALID_OPERATION, glGenerateMipmap(GL_TEXTURE_CUBE_MAP));
}

TEST_BOTH(a_face_is_square_and_has_its_own_target) {
    new_labelled_cube();
    CHECK_ERROR(GL_INVALID_VALUE,
                glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    CHECK_ERROR(GL_INVALID_ENUM, glTexImage2D(GL_TEXTURE_CUBE_MAP, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    CHECK_ERROR(GL_INVALID_ENUM, glTexStorage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 1, GL_RGBA8, 2, 2));
    CHECK_ERROR(GL_INVALID_ENUM, glTexParameteri(GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_MAX_LEVEL, 0));
    CHECK_EQ(level_parameter(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_TEXTURE_HEIGHT), 2);
}

TEST_BOTH(each_face_gets_its_own_mipmaps) {
    new_labelled_cube();
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    set_filters(GL_TEXTURE_CUBE_MAP, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST);
    for (int face = 0; face < FACES; face++) {
        look(axes[face][0][0], axes[face][0][1], axes[face][0][2], 1);
        CHECK_RECT_NEAR(0, 0, 1, 1, 1, 40 * face, 128, 128, 255);
    }
}

TEST_BOTH(drawing_to_a_face_changes_that_face_alone) {
    GLuint texture = new_labelled_cube(), framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, texture, 0);
    fill_rect(0, 0, 2, 2, 1, 2, 3, 4);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    look(0.5f, -1, 0.5f, 0);
    CHECK_PIXEL(0, 0, 1, 2, 3, 4);
    look(0.5f, 1, 0.5f, 0);
    CHECK_PIXEL(0, 0, 80, 255, 255, 255);
}
