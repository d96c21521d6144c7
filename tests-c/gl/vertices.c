/* Immediate mode, vertex arrays, buffer objects and queries. */
#include "harness.h"
#include <limits.h>
#include <math.h>

enum { HALF = TEST_SIZE / 2 };

static const GLfloat LEFT[] = {-1, -1, 0, -1, 0, 1, -1, 1}, RIGHT[] = {0, -1, 1, -1, 1, 1, 0, 1};

static void vertices(const GLfloat corners[8]) {
    for (int i = 0; i < 4; i++) glVertex2fv(corners + 2 * i);
}

static void quad(const GLfloat corners[8]) {
    glBegin(GL_QUADS);
    vertices(corners);
    glEnd();
}

static void check_red_and_green_halves(void) {
    CHECK_RECT(0, 0, HALF, TEST_SIZE, 255, 0, 0, 255);
    CHECK_RECT(HALF, 0, HALF, TEST_SIZE, 0, 255, 0, 255);
}

static GLuint positions_in_buffer(const GLfloat corners[8]) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof LEFT, corners, GL_DYNAMIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    return buffer;
}

TEST(a_colour_set_between_primitives_leaves_the_earlier_one_alone) {
    glColor3ub(255, 0, 0);
    quad(LEFT);
    glColor3d(0, 1, 0);
    quad(RIGHT);
    check_red_and_green_halves();
}

TEST(a_material_may_change_between_begin_and_end) {
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (GLfloat[4]){0});
    glMaterialfv(GL_FRONT, GL_EMISSION, (GLfloat[]){1, 0, 0, 1});
    glBegin(GL_QUADS);
    vertices(LEFT);
    glMaterialfv(GL_FRONT, GL_EMISSION, (GLfloat[]){0, 1, 0, 1});
    vertices(RIGHT);
    glEnd();
    check_red_and_green_halves();
}

TEST(a_draw_keeps_the_client_data_that_it_was_given) {
    GLfloat *corners = guarded_bytes(sizeof LEFT);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int right = 0; right < 2; right++) {
        memcpy(corners, right ? RIGHT : LEFT, sizeof LEFT);
        glColor3f(!right, right, 0);
        glDrawArrays(GL_QUADS, 0, 4);
    }
    memset(corners, 0, sizeof LEFT);
    check_red_and_green_halves();
}

TEST(a_draw_keeps_the_buffer_contents_that_it_was_given) {
    positions_in_buffer(LEFT);
    glColor3f(1, 0, 0);
    glDrawArrays(GL_QUADS, 0, 4);
    memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), RIGHT, sizeof RIGHT);
    CHECK_ERROR(GL_INVALID_OPERATION, glDrawArrays(GL_QUADS, 0, 4));
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glColor3f(0, 1, 0);
    glDrawArrays(GL_QUADS, 0, 4);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 8, (GLfloat[2]){9, 9});
    check_red_and_green_halves();
}

TEST(an_array_that_nothing_reads_is_not_touched) {
    glTexCoordPointer(4, GL_FLOAT, 0, guarded_bytes(4));
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    positions_in_buffer(LEFT);
    glDrawArrays(GL_QUADS, 0, 4);
    CHECK_PIXEL(0, 0, 255, 255, 255, 255);
}

TEST(restart_indices_are_not_vertices) {
    GLfloat *corners = guarded_bytes(2 * sizeof LEFT);
    memcpy(corners, LEFT, sizeof LEFT);
    memcpy(corners + 8, RIGHT, sizeof RIGHT);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(0xffff);
    glDrawElements(GL_TRIANGLE_FAN, 9, GL_UNSIGNED_SHORT, (GLushort[]){0, 1, 2, 3, 0xffff, 4, 5, 6, 7});
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 255, 255, 255);
}

TEST(an_occlusion_query_counts_samples_and_steers_conditional_rendering) {
    GLuint queries[2], samples = 0;
    glGenQueries(2, queries);
    glColor3f(0, 1, 0);
    for (int i = 0; i < 2; i++) {
        glBeginQuery(GL_SAMPLES_PASSED, queries[i]);
        if (i) quad(RIGHT);
        glEndQuery(GL_SAMPLES_PASSED);
    }
    glGetQueryObjectuiv(queries[1], GL_QUERY_RESULT, &samples);
    CHECK_EQ(samples, HALF * TEST_SIZE);
    glColor3f(1, 0, 0);
    for (int i = 0; i < 2; i++) {
        glBeginConditionalRender(queries[i], GL_QUERY_WAIT);
        quad(i ? LEFT : RIGHT);
        glEndConditionalRender();
    }
    check_red_and_green_halves();
}

TEST(wild_offsets_and_deleted_buffers_are_harmless) {
    GLuint buffer = positions_in_buffer(LEFT);
    glDrawArrays(GL_TRIANGLES, INT_MAX - 2, 3);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, (GLuint[]){UINT_MAX, 1u << 31, 7});
    glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2}, INT_MIN);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    glDrawElements(GL_TRIANGLES, 3000, GL_UNSIGNED_SHORT, (void *)-2);
    glVertexPointer(2, GL_FLOAT, INT_MAX, (void *)-4);
    glDrawArrays(GL_TRIANGLES, 1000, 3);
    CHECK_ERROR(GL_INVALID_VALUE, glBufferSubData(GL_ARRAY_BUFFER, LONG_MAX, 8, LEFT));
    CHECK_ERROR(GL_OUT_OF_MEMORY, glBufferData(GL_ARRAY_BUFFER, LONG_MAX, NULL, GL_STATIC_DRAW));
    glDeleteBuffers(1, &buffer);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    quad(LEFT);
    CHECK_PIXEL(0, 0, 255, 255, 255, 255);
}

TEST(wild_coordinates_are_harmless) {
    const GLfloat wild[] = {NAN, INFINITY, -INFINITY, 1e38f, -1e38f, 1e-45f, 0, 1};
    for (GLenum mode = GL_POINTS; mode <= GL_POLYGON; mode++) {
        glBegin(mode);
        for (unsigned i = 0; i < 512; i++) glVertex4f(wild[i % 8], wild[i / 8 % 8], wild[i / 3 % 8], wild[i / 64]);
        glEnd();
    }
    glViewport(INT_MAX, INT_MIN, INT_MAX, INT_MAX);
    glRasterPos2f(NAN, 0);
    quad(RIGHT);
    glViewport(0, 0, TEST_SIZE, TEST_SIZE);
    glColor3f(1, 0, 0);
    quad(LEFT);
    CHECK_RECT(0, 0, HALF, TEST_SIZE, 255, 0, 0, 255);
}
