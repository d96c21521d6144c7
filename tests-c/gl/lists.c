/* Display lists. */
#include "harness.h"

enum { HALF = TEST_SIZE / 2 };

static void left_half(void) { glRectf(-1, -1, 0, 1); }

TEST(compiling_defers_commands_and_their_errors) {
    glNewList(1, GL_COMPILE);
    glEnable(GL_FOG);
    glDepthFunc(GL_FOG);
    CHECK(get_integer(GL_LIST_INDEX) == 1 && !glIsList(1));
    glEndList();
    CHECK(!glIsEnabled(GL_FOG));
    CHECK_ERROR(GL_INVALID_ENUM, glCallList(1));
    CHECK(glIsEnabled(GL_FOG));
}

TEST(compile_and_execute_does_both) {
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glColor3f(0, 1, 0);
    left_half();
    glEndList();
    CHECK_RECT(0, 0, HALF, TEST_SIZE, 0, 255, 0, 255);
    glTranslatef(1, 0, 0);
    glColor3f(1, 0, 0);
    glCallList(1);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 255, 0, 255);
}

TEST(client_data_is_copied_when_it_is_compiled) {
    GLfloat *color = guarded_bytes(4 * sizeof *color), *corners = guarded_bytes(8 * sizeof *corners);
    color[0] = 0.5f;
    memcpy(corners, (GLfloat[]){-1, -1, 1, -1, -1, 1, 1, 1}, 8 * sizeof *corners);
    glNewList(1, GL_COMPILE);
    glFogfv(GL_FOG_COLOR, color);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 3});
    glEndList();
    color[0] = 0;
    memset(corners, 0, 8 * sizeof *corners);
    glCallList(1);
    glGetFloatv(GL_FOG_COLOR, color);
    CHECK(color[0] == 0.5f);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 255, 255, 255);
}

TEST(geometry_takes_the_colour_of_execution_time_until_the_list_sets_one) {
    glNewList(1, GL_COMPILE);
    glBegin(GL_QUADS);
    glVertex2f(-1, -1), glVertex2f(0, -1), glVertex2f(0, 1), glVertex2f(-1, 1);
    glColor3f(0, 0, 1);
    glVertex2f(0, -1), glVertex2f(1, -1), glVertex2f(1, 1), glVertex2f(0, 1);
    glEnd();
    glEndList();
    glColor3f(1, 0, 0);
    glCallList(1);
    CHECK_RECT(0, 0, HALF, TEST_SIZE, 255, 0, 0, 255);
    CHECK_RECT(HALF, 0, HALF, TEST_SIZE, 0, 0, 255, 255);
    left_half();
    CHECK_RECT(0, 0, HALF, TEST_SIZE, 0, 0, 255, 255);
}

TEST(a_primitive_may_span_lists) {
    glNewList(1, GL_COMPILE);
    glBegin(GL_QUADS);
    glVertex2f(-1, -1);
    glEndList();
    glNewList(2, GL_COMPILE);
    glVertex2f(1, -1), glVertex2f(1, 1);
    glEndList();
    glCallLists(2, GL_2_BYTES, (GLubyte[]){0, 1, 0, 2});
    glVertex2f(-1, 1);
    glEnd();
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 255, 255, 255);
}

TEST(a_list_that_calls_itself_stops_at_the_nesting_limit) {
    glNewList(1, GL_COMPILE);
    glTranslatef(1, 0, 0);
    glCallList(1);
    glEndList();
    glCallList(1);
    GLfloat matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    CHECK_EQ(matrix[12], get_integer(GL_MAX_LIST_NESTING));
}

TEST(a_list_that_calls_itself_twice_comes_to_an_end) {
    glNewList(1, GL_COMPILE);
    glCallList(1);
    glCallList(1);
    glEnable(GL_FOG);
    glEndList();
    glCallList(1);
    CHECK(glIsEnabled(GL_FOG));
}

TEST(an_error_in_compile_and_execute_mode_comes_again_with_each_call) {
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    CHECK_ERROR(GL_INVALID_ENUM, glBegin(GL_FOG));
    glEndList();
    CHECK_ERROR(GL_INVALID_ENUM, glCallList(1));
}

TEST(names_are_consecutive_and_deleted_by_range) {
    GLuint first = glGenLists(3);
    CHECK(glIsList(first) && glIsList(first + 2) && !glIsList(first + 3));
    glDeleteLists(first + 1, 1000);
    CHECK(glIsList(first) && !glIsList(first + 2));
    CHECK_ERROR(GL_INVALID_VALUE, glNewList(0, GL_COMPILE));
    CHECK_ERROR(GL_INVALID_OPERATION, glEndList());
}

TEST(compiled_arrays_are_a_snapshot_and_leave_the_current_colour_alone) {
    GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    GLubyte greens[] = {0, 255, 0, 0, 255, 0, 0, 255, 0};
    glVertexPointer(2, GL_FLOAT, 0, corners), glEnableClientState(GL_VERTEX_ARRAY);
    glColorPointer(3, GL_UNSIGNED_BYTE, 0, greens), glEnableClientState(GL_COLOR_ARRAY);
    glNewList(1, GL_COMPILE), glDrawArrays(GL_TRIANGLES, 0, 3), glEndList();
    memset(greens, 0, sizeof greens);
    glColor3f(0, 0, 1);
    glCallList(1);
    CHECK_PIXEL(5, 5, 0, 255, 0, 255);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(5, 5, 0, 0, 255, 255);
}

TEST(an_unsynchronized_mapping_leaves_compiled_arrays_alone) {
    const GLfloat triangle[] = {-1, -1, 3, -1, -1, 3};
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, sizeof triangle, triangle, GL_STREAM_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glNewList(1, GL_COMPILE);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEndList();
    void *mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof triangle, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT);
    memset(mapped, 0, sizeof triangle);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glCallList(1);
    CHECK_PIXEL(5, 5, 255, 255, 255, 255);
}

TEST(a_compiled_draw_of_nothing_is_still_refused_between_begin_and_end) {
    glNewList(1, GL_COMPILE);
    glDrawArrays(GL_POINTS, 0, 0);
    glEndList();
    glBegin(GL_POINTS);
    glCallList(1);
    glEnd();
    CHECK_EQ(glGetError(), GL_INVALID_OPERATION);
}

TEST(a_material_set_inside_a_primitive_lights_it_and_stays_set) {
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (GLfloat[4]){0});
    glNewList(1, GL_COMPILE);
    glBegin(GL_QUADS);
    glMaterialfv(GL_FRONT, GL_EMISSION, (GLfloat[]){0, 1, 0, 1});
    glVertex2f(0, -1), glVertex2f(1, -1), glVertex2f(1, 1), glVertex2f(0, 1);
    glEnd();
    glEndList();
    glCallList(1);
    left_half();
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 255, 0, 255);
}
