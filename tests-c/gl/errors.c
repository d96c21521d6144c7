/* The error flag, and the guards that every command passes through. */
#include "harness.h"

TEST_BOTH(the_first_error_sticks_until_it_is_read) {
    glDepthFunc(GL_TEXTURE_2D);
    glLineWidth(-1);
    CHECK_EQ(glGetError(), GL_INVALID_ENUM);
    CHECK_EQ(glGetError(), GL_NO_ERROR);
}

TEST_BOTH(a_refused_command_changes_nothing) {
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    CHECK_ERROR(GL_INVALID_ENUM, glBlendFunc(GL_ZERO, GL_TEXTURE_2D));
    CHECK_EQ(get_integer(GL_BLEND_SRC_RGB), GL_SRC_ALPHA);
    GLint untouched = 7;
    CHECK_ERROR(GL_INVALID_ENUM, glGetIntegerv(GL_TRIANGLES, &untouched));
    CHECK_EQ(untouched, 7);
}

TEST_BARE(calls_without_a_context_do_nothing) {
    glBegin(GL_POINTS);
    glVertex2f(0, 0);
    glEnd();
    CHECK(glGetString(GL_VERSION) == NULL);
    CHECK_EQ(glGenLists(1), 0);
    CHECK_EQ(glGetError(), GL_NO_ERROR);
}

TEST(state_commands_are_refused_between_begin_and_end) {
    glBegin(GL_POINTS);
    glEnable(GL_FOG);
    CHECK_EQ(glGetError(), 0);
    glEnd();
    CHECK_EQ(glGetError(), GL_INVALID_OPERATION);
    CHECK(!glIsEnabled(GL_FOG));
    CHECK_ERROR(GL_INVALID_OPERATION, glEnd());
    CHECK_ERROR(GL_INVALID_ENUM, glBegin(GL_TEXTURE_2D));
}

TEST_CORE(the_core_profile_refuses_what_it_removed) {
    CHECK_ERROR(GL_INVALID_OPERATION, glBegin(GL_POINTS));
    CHECK_ERROR(GL_INVALID_OPERATION, glColor3f(1, 0, 0));
    CHECK_ERROR(GL_INVALID_OPERATION, glLoadIdentity());
    CHECK_ERROR(GL_INVALID_ENUM, glEnable(GL_LIGHTING));
    CHECK_ERROR(GL_INVALID_ENUM, get_integer(GL_MAX_LIGHTS));
    CHECK_ERROR(GL_INVALID_ENUM, glGetString(GL_EXTENSIONS));
    CHECK_ERROR(GL_INVALID_ENUM, glPolygonMode(GL_FRONT, GL_LINE));
    CHECK_ERROR(GL_INVALID_OPERATION, glBindBuffer(GL_ARRAY_BUFFER, 99));
    CHECK_ERROR(GL_INVALID_OPERATION, glDrawArrays(GL_POINTS, 0, 1));
}

TEST(a_command_that_is_not_offered_says_so) {
    CHECK_ERROR(GL_INVALID_OPERATION, glDispatchCompute(1, 1, 1));
}

TEST(a_scalar_form_pads_a_fixed_function_vector_with_zeros) {
    GLfloat position[4];
    glLighti(GL_LIGHT0, GL_POSITION, 2);
    glGetLightfv(GL_LIGHT0, GL_POSITION, position);
    CHECK(position[0] == 2 && position[2] == 0);
}
