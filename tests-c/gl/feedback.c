/* Selection, feedback and the raster position; and evaluators, whose vertices feedback shows. */
#include "harness.h"

static void check_floats(const GLfloat *actual, const GLfloat *expected, size_t count) {
    for (size_t i = 0; i < count; i++) CHECK_NEAR(actual[i], expected[i], 1e-3);
}

static void point(GLfloat x, GLfloat z) {
    glBegin(GL_POINTS);
    glVertex3f(x, 0, z);
    glEnd();
}

TEST(selection_records_the_names_and_depths_of_what_was_not_clipped) {
    GLuint hits[16];
    CHECK_ERROR(GL_INVALID_OPERATION, glRenderMode(GL_SELECT));
    glRenderMode(GL_RENDER);
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(7);
    point(2, 0);
    glPushName(8);
    point(0, -1);
    point(0, 0);
    REQUIRE(glRenderMode(GL_RENDER) == 1);
    CHECK(hits[0] == 2 && hits[1] == 0 && hits[3] == 7 && hits[4] == 8);
    CHECK_NEAR(hits[2], 0x80000000u, 256);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 0, 0, 0);
}

TEST(an_overflowing_buffer_is_filled_and_reported) {
    GLuint *hits = guarded_bytes(2 * sizeof *hits);
    glSelectBuffer(2, hits);
    glRenderMode(GL_SELECT);
    glPushName(1);
    point(0, 0);
    CHECK_EQ(glRenderMode(GL_RENDER), -1);
    CHECK_EQ(hits[0], 1);
}

TEST(feedback_gives_clipped_window_coordinates_in_order) {
    GLfloat buffer[32];
    glFeedbackBuffer(COUNT(buffer), GL_2D, buffer);
    glRenderMode(GL_FEEDBACK);
    glBegin(GL_LINE_STRIP);
    glVertex2f(-1, -1), glVertex2f(0, 0), glVertex2f(2, 0);
    glEnd();
    glPassThrough(5);
    const GLfloat expected[] = {GL_LINE_RESET_TOKEN, 0, 0, 32, 32, GL_LINE_TOKEN, 32, 32, 64, 32,
                                GL_PASS_THROUGH_TOKEN, 5};
    REQUIRE(glRenderMode(GL_RENDER) == COUNT(expected));
    check_floats(buffer, expected, COUNT(expected));
}

TEST(the_raster_position_is_transformed_and_clipped) {
    GLfloat values[4];
    glColor3f(0.25f, 2, 0);
    glRasterPos3f(0.5f, 0, -0.5f);
    glGetFloatv(GL_CURRENT_RASTER_POSITION, values);
    check_floats(values, (GLfloat[]){48, 32, 0.25f, 1}, 4);
    glGetFloatv(GL_CURRENT_RASTER_COLOR, values);
    check_floats(values, (GLfloat[]){0.25f, 1, 0, 1}, 4);
    glRasterPos2f(1.5f, 0);
    CHECK(!get_integer(GL_CURRENT_RASTER_POSITION_VALID));
    glWindowPos2i(-100, 0);
    CHECK(get_integer(GL_CURRENT_RASTER_POSITION_VALID));
}

TEST(a_curve_is_evaluated_on_its_grid_and_leaves_the_current_colour) {
    GLfloat buffer[32], color[4];
    glMap1d(GL_MAP1_VERTEX_3, 0, 2, 3, 3, (GLdouble[]){-0.5, 0, 0, 0, 1, 0, 0.5, 0, 0});
    glMap1f(GL_MAP1_COLOR_4, 0, 2, 4, 2, (GLfloat[]){0, 0, 0, 1, 1, 0, 0, 1});
    glEnable(GL_MAP1_VERTEX_3);
    glEnable(GL_MAP1_COLOR_4);
    glMapGrid1f(2, 0, 2);
    glFeedbackBuffer(COUNT(buffer), GL_3D_COLOR, buffer);
    glRenderMode(GL_FEEDBACK);
    glEvalMesh1(GL_POINT, 0, 2);
    REQUIRE(glRenderMode(GL_RENDER) == 24);
    check_floats(buffer + 8, (GLfloat[]){GL_POINT_TOKEN, 32, 48, 0.5f, 0.5f, 0, 0, 1}, 8);
    glGetFloatv(GL_CURRENT_COLOR, color);
    check_floats(color, (GLfloat[]){1, 1, 1, 1}, 4);
}

TEST(a_compiled_surface_is_lit_by_its_automatic_normal) {
    GLfloat *patch = guarded_bytes(12 * sizeof *patch);
    memcpy(patch, (GLfloat[]){-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0}, 12 * sizeof *patch);
    glNewList(1, GL_COMPILE);
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 2, 0, 1, 6, 2, patch);
    glMapGrid2f(3, 0, 1, 5, 0, 1);
    glEvalMesh2(GL_FILL, 0, 3, 0, 5);
    glEndList();
    glEnable(GL_MAP2_VERTEX_3);
    glEnable(GL_AUTO_NORMAL);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glNormal3f(1, 0, 0);
    glCallList(1);
    CHECK_RECT_NEAR(0, 0, TEST_SIZE, TEST_SIZE, 1, 214, 214, 214, 255);
}

/* Name changes do not end a batch of immediate-mode vertices, so each hit must find its own names afterwards. */
TEST(hits_in_one_batch_have_the_names_of_their_own_time) {
    const GLenum modes[] = {GL_TRIANGLES, GL_QUADS, GL_POLYGON, GL_TRIANGLE_STRIP, GL_QUAD_STRIP, GL_TRIANGLE_FAN};
    enum { SHAPES = 3000 };
    static GLuint hits[5 * SHAPES];
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(0);
    for (int shape = 0; shape < SHAPES; shape++) {
        glLoadName(99999);
        glLoadName(shape);
        glPushName(2 * shape);
        glBegin(modes[shape / 4 % COUNT(modes)]);
        /* Every third shape is out of sight, and the others are alternately near and far. */
        for (int vertex = 0; vertex < 6; vertex++) glVertex3f((shape % 3 == 0) * 5 + vertex / 2 * 0.1f, vertex % 2 * 0.1f, shape % 2 * 2 - 1);
        glEnd();
        glPopName();
    }
    REQUIRE(CHECK_EQ(glRenderMode(GL_RENDER), SHAPES * 2 / 3));
    const GLuint *hit = hits;
    for (GLuint shape = 0; shape < SHAPES; shape++) {
        if (shape % 3 == 0) continue;
        GLuint depth = shape % 2 ? 0xffffffff : 0;
        REQUIRE(CHECK_BYTES(hit, ((GLuint[]){2, depth, depth, shape, 2 * shape}), 5 * sizeof *hit));
        hit += 5;
    }
}
