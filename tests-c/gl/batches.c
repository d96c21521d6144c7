/* Immediate-mode shapes wait in a batch until a call would change them. Whatever the calls between them, the picture
 * is the one that drawing each shape at once gives. */
#include "textures.h"

#include <GL/osmesa.h>
#include <pthread.h>

static unsigned seed;

static unsigned below(unsigned limit) {
    seed = seed * 1664525 + 1013904223;
    return (seed >> 8) % limit;
}

/* Few values, so that most calls set what is already there. */
#define ONE_OF(...) ((const GLenum[]){__VA_ARGS__})[below(COUNT(((const GLenum[]){__VA_ARGS__})))]

static GLfloat half_or_one(void) { return below(2) ? 0.5f : 1; }

static void toggle(void) {
    GLenum capability = ONE_OF(GL_BLEND, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_ALPHA_TEST, GL_SCISSOR_TEST, GL_CULL_FACE,
                               GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL, GL_FOG, GL_TEXTURE_1D, GL_TEXTURE_GEN_S,
                               GL_CLIP_PLANE0, GL_COLOR_LOGIC_OP, GL_NORMALIZE, GL_POLYGON_OFFSET_FILL);
    (below(3) ? glDisable : glEnable)(capability);
}

static void change_state(void) {
    const GLfloat color[] = {half_or_one(), half_or_one(), 0.25f, 1};
    switch (below(30)) {
    case 0: glBlendFunc(ONE_OF(GL_ONE, GL_SRC_ALPHA), ONE_OF(GL_ZERO, GL_ONE_MINUS_SRC_ALPHA)); break;
    case 1: glDepthFunc(ONE_OF(GL_LESS, GL_GEQUAL)); break;
    case 2: glStencilFunc(ONE_OF(GL_ALWAYS, GL_EQUAL), 1, 1); break;
    case 3: glStencilOp(GL_KEEP, GL_KEEP, ONE_OF(GL_KEEP, GL_INCR)); break;
    case 4: glAlphaFunc(GL_GREATER, half_or_one() - 0.25f); break;
    case 5: glScissor(below(2) * 16, 0, 40, 60); break;
    case 6: glColorMask(below(4) > 0, 1, 1, 1); break;
    case 7: glLightfv(GL_LIGHT0, ONE_OF(GL_DIFFUSE, GL_AMBIENT, GL_POSITION), color); break;
    case 8: glMaterialfv(GL_FRONT, ONE_OF(GL_DIFFUSE, GL_EMISSION), color); break;
    case 9: glColorMaterial(GL_FRONT, ONE_OF(GL_DIFFUSE, GL_EMISSION)); break;
    case 10: glFogfv(GL_FOG_COLOR, color); break;
    case 11: glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, ONE_OF(GL_MODULATE, GL_BLEND)); break;
    case 12: glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, color); break;
    case 13: glTexGenfv(GL_S, GL_EYE_PLANE, color); break;
    case 14: glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){half_or_one(), 1, 0, 0}); break;
    case 15: glLoadIdentity(); break;
    case 16: glTranslatef(below(2) / 8.0f, 0, 0); break;
    case 17: glPolygonMode(GL_FRONT_AND_BACK, ONE_OF(GL_FILL, GL_FILL, GL_LINE)); break;
    case 18: glLineWidth(1 + below(2)); break;
    case 19: glLogicOp(ONE_OF(GL_COPY, GL_XOR)); break;
    case 20: glBindTexture(GL_TEXTURE_1D, 1 + below(2)); break;
    case 21: set_filters(GL_TEXTURE_1D, GL_NEAREST, ONE_OF(GL_NEAREST, GL_LINEAR)); break;
    case 22:
        if (get_integer(GL_ATTRIB_STACK_DEPTH) > 1) glPopAttrib();
        else glPushAttrib(ONE_OF(GL_ALL_ATTRIB_BITS, GL_CURRENT_BIT, GL_LIGHTING_BIT, GL_ENABLE_BIT, GL_TEXTURE_BIT));
        break;
    case 23: (get_integer(GL_MODELVIEW_STACK_DEPTH) > 1 ? glPopMatrix : glPushMatrix)(); break;
    case 24: glColor4f(half_or_one(), half_or_one(), 0.75f, half_or_one()); break;
    case 25: glDrawBuffer(ONE_OF(GL_FRONT, GL_FRONT, GL_FRONT, GL_NONE)); break;
    default: toggle();
    }
}

static void draw_shape(void) {
    GLfloat x = below(32) / 16.0f - 1.25f;
    GLfloat y = below(32) / 16.0f - 1.25f;
    GLfloat z = below(8) / 8.0f;
    glBegin(GL_TRIANGLES);
    glTexCoord1f(0), glVertex3f(x, y, z);
    glTexCoord1f(1), glVertex3f(x + 0.5f, y, z), glVertex3f(x, y + 0.5f, z);
    glEnd();
}

static void draw_scene(unsigned scene, bool one_by_one, GLubyte *pixels) {
    seed = scene;
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glLoadIdentity();
    for (GLuint name = 1; name <= 2; name++) {
        glBindTexture(GL_TEXTURE_1D, name);
        upload_rgba(2, BYTES(255, 100 * name, 0, 255, 0, 255, 100 * name, 128));
        set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    }
    for (int shape = 0; shape < 100; shape++) {
        draw_shape();
        if (one_by_one) glFinish();
        change_state();
    }
    while (get_integer(GL_ATTRIB_STACK_DEPTH) > 0) glPopAttrib();
    while (get_integer(GL_MODELVIEW_STACK_DEPTH) > 1) glPopMatrix();
    glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

TEST(batching_changes_no_picture) {
    static GLubyte batched[TEST_SIZE * TEST_SIZE * 4], single[sizeof batched], blank[sizeof batched];
    for (unsigned scene = 1; scene <= 60; scene++) {
        draw_scene(scene, false, batched);
        draw_scene(scene, true, single);
        CHECK_THAT(memcmp(batched, single, sizeof batched) == 0, "scene %u differs", scene);
        CHECK_THAT(memcmp(batched, blank, sizeof batched) != 0, "scene %u is blank", scene);
    }
}

TEST(each_shape_hits_under_its_own_name) {
    GLuint hits[8] = {0};
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(5);
    glRectf(0, 0, 1, 1);
    glLoadName(6);
    glRectf(2, 2, 3, 3);
    glLoadName(7);
    glRectf(0, 0, 1, 1);
    CHECK_EQ(glRenderMode(GL_RENDER), 2);
    CHECK_EQ(hits[3], 5);
    CHECK_EQ(hits[7], 7);
}

TEST(a_list_with_names_draws_every_shape_and_selects_each_by_name) {
    glNewList(1, GL_COMPILE);
    for (int name = 0; name < 3; name++) {
        glLoadName(name);
        glColor3f(name == 0, name == 1, name == 2);
        glRectf(name / 2.0f - 1, -1, name / 2.0f - 0.5f, 1);
    }
    glEndList();

    glCallList(1);
    for (int name = 0; name < 3; name++)
        CHECK_PIXEL(name * TEST_SIZE / 4, 0, 255 * (name == 0), 255 * (name == 1), 255 * (name == 2), 255);

    GLuint hits[12] = {0};
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(9);
    glCallList(1);
    CHECK_EQ(glRenderMode(GL_RENDER), 3);
    for (int name = 0; name < 3; name++) CHECK_EQ(hits[4 * name + 3], name);
}

TEST(a_name_inside_a_listed_primitive_is_still_an_error) {
    glNewList(1, GL_COMPILE);
    glRectf(0, 0, 1, 1);
    glLoadName(1);
    glBegin(GL_POINTS);
    glLoadName(2);
    glEnd();
    glEndList();
    CHECK_ERROR(GL_INVALID_OPERATION, glCallList(1));
}

static void *redefine_as_green(void *context) {
    static GLubyte pixel[4];
    REQUIRE(OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1));
    glBindTexture(GL_TEXTURE_1D, 1);
    upload_rgba(2, BYTES(0, 255, 0, 255, 0, 255, 0, 255));
    glFinish();
    return NULL;
}

TEST(binding_a_texture_again_shows_what_another_context_did_during_the_batch) {
    OSMesaContext other = OSMesaCreateContext(OSMESA_RGBA, OSMesaGetCurrentContext());
    glBindTexture(GL_TEXTURE_1D, 1);
    upload_rgba(1, BYTES(255, 0, 0, 255));
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    glEnable(GL_TEXTURE_1D);
    glRectf(-1, -1, 0, 1);

    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, redefine_as_green, other) == 0 && pthread_join(thread, NULL) == 0);
    glBindTexture(GL_TEXTURE_1D, 1);
    glRectf(0, -1, 1, 1);
    CHECK_PIXEL(TEST_SIZE - 1, 0, 0, 255, 0, 255);
}
