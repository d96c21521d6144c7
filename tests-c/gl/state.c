/* Queries, matrices and the attribute stacks. */
#include "harness.h"
#include <limits.h>

static GLfloat get_float(GLenum name, int index) {
    GLfloat values[16] = {0};
    glGetFloatv(name, values);
    return values[index];
}

TEST(queries_convert_between_types) {
    glLineWidth(2.6f);
    CHECK_EQ(get_integer(GL_LINE_WIDTH), 3);
    GLint color[4];
    glColor4f(1, 0, 0, 1);
    glGetIntegerv(GL_CURRENT_COLOR, color);
    CHECK(color[0] == INT_MAX && color[1] == 0);
    GLboolean flag = 0;
    glGetBooleanv(GL_LINE_WIDTH, &flag);
    CHECK_EQ(flag, GL_TRUE);
    CHECK_EQ(get_float(GL_DITHER, 0), 1);
}

TEST(the_extension_string_and_the_indexed_names_agree) {
    const char *all = (const char *)glGetString(GL_EXTENSIONS);
    GLint count = get_integer(GL_NUM_EXTENSIONS);
    for (GLint i = 0; i < count; i++) CHECK(strstr(all, (const char *)glGetStringi(GL_EXTENSIONS, i)));
    CHECK_ERROR(GL_INVALID_VALUE, glGetStringi(GL_EXTENSIONS, count));
}

TEST_BOTH(blending_is_enabled_for_each_draw_buffer) {
    glEnable(GL_BLEND);
    glDisablei(GL_BLEND, 1);
    CHECK(glIsEnabled(GL_BLEND) && !glIsEnabledi(GL_BLEND, 1) && glIsEnabledi(GL_BLEND, 2));
    CHECK_ERROR(GL_INVALID_VALUE, glEnablei(GL_BLEND, get_integer(GL_MAX_DRAW_BUFFERS)));
    CHECK_ERROR(GL_INVALID_ENUM, glEnablei(GL_DITHER, 0));
}

TEST(matrices_multiply_on_the_right_and_stack) {
    glTranslatef(1, 2, 3);
    glPushMatrix();
    glScalef(2, 2, 2);
    glTranslated(1, 0, 0);
    CHECK_EQ(get_float(GL_MODELVIEW_MATRIX, 12), 3);
    CHECK_EQ(get_float(GL_TRANSPOSE_MODELVIEW_MATRIX, 3), 3);
    glPopMatrix();
    CHECK_EQ(get_float(GL_MODELVIEW_MATRIX, 12), 1);
    CHECK_ERROR(GL_STACK_UNDERFLOW, glPopMatrix());
    for (GLint depth = get_integer(GL_MAX_MODELVIEW_STACK_DEPTH); depth > 1; depth--) glPushMatrix();
    CHECK_ERROR(GL_STACK_OVERFLOW, glPushMatrix());
}

TEST(lights_and_planes_are_kept_in_eye_coordinates) {
    glTranslatef(0, 0, -5);
    glLightfv(GL_LIGHT1, GL_POSITION, (GLfloat[]){0, 0, 1, 1});
    glClipPlane(GL_CLIP_PLANE2, (GLdouble[]){0, 0, 1, 0});
    GLfloat position[4];
    GLdouble plane[4];
    glGetLightfv(GL_LIGHT1, GL_POSITION, position);
    glGetClipPlane(GL_CLIP_PLANE2, plane);
    CHECK(position[2] == -4 && plane[3] == 5);
}

TEST(a_material_keeps_the_last_colour_that_it_tracked) {
    glEnable(GL_COLOR_MATERIAL);
    glColor3f(0.5f, 0, 0);
    glDisable(GL_COLOR_MATERIAL);
    glColor3f(1, 1, 1);
    GLfloat diffuse[4];
    glGetMaterialfv(GL_BACK, GL_DIFFUSE, diffuse);
    CHECK(diffuse[0] == 0.5f && diffuse[1] == 0);
}

TEST(popping_restores_only_the_groups_that_were_pushed) {
    glPushAttrib(GL_FOG_BIT | GL_CURRENT_BIT);
    glEnable(GL_FOG);
    glFogf(GL_FOG_END, 9);
    glColor3f(0, 0, 0);
    glDepthFunc(GL_GREATER);
    glPopAttrib();
    CHECK(!glIsEnabled(GL_FOG) && get_float(GL_FOG_END, 0) == 1 && get_float(GL_CURRENT_COLOR, 0) == 1);
    CHECK_EQ(get_integer(GL_DEPTH_FUNC), GL_GREATER);
    CHECK_ERROR(GL_STACK_UNDERFLOW, glPopAttrib());
}

TEST(the_enable_bit_saves_every_texture_unit_and_no_other_state) {
    glActiveTexture(GL_TEXTURE3);
    glEnable(GL_TEXTURE_2D);
    glActiveTexture(GL_TEXTURE0);
    glPushAttrib(GL_ENABLE_BIT);
    glActiveTexture(GL_TEXTURE3);
    glDisable(GL_TEXTURE_2D);
    glEnable(GL_LIGHT5);
    glPopAttrib();
    CHECK_EQ(get_integer(GL_ACTIVE_TEXTURE), GL_TEXTURE3);
    CHECK(glIsEnabled(GL_TEXTURE_2D) && !glIsEnabled(GL_LIGHT5));
}

TEST(the_client_stack_restores_arrays) {
    static const GLshort positions[2];
    glVertexPointer(2, GL_SHORT, 0, positions);
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glInterleavedArrays(GL_T2F_C4UB_V3F, 0, NULL);
    CHECK(get_integer(GL_VERTEX_ARRAY_STRIDE) == 24 && glIsEnabled(GL_COLOR_ARRAY));
    glPopClientAttrib();
    void *pointer = NULL;
    glGetPointerv(GL_VERTEX_ARRAY_POINTER, &pointer);
    CHECK(pointer == positions && get_integer(GL_VERTEX_ARRAY_TYPE) == GL_SHORT && !glIsEnabled(GL_COLOR_ARRAY));
}

TEST(a_compiled_stipple_keeps_the_pixel_store_state_of_compile_time) {
    GLubyte pattern[128] = {[4] = 0x01}, read[128];
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glNewList(1, GL_COMPILE);
    glPolygonStipple(pattern);
    glEndList();
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_FALSE);
    glCallList(1);
    glGetPolygonStipple(read);
    pattern[4] = 0x80;
    CHECK_BYTES(read, pattern, sizeof read);
}
