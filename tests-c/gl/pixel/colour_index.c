/* Pixels and textures in a colour-index context. */
#include "textures.h"

#include <GL/osmesa.h>

static GLubyte frame[4];

static void start(void) {
    OSMesaContext context = OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL);
    REQUIRE(context && OSMesaMakeCurrent(context, frame, GL_UNSIGNED_BYTE, 4, 1));
}

#define CHECK_FRAME(...) (glFinish(), CHECK_BYTES(frame, BYTES(__VA_ARGS__), 4), CHECK_EQ(glGetError(), GL_NO_ERROR))

TEST_BARE(texturing_has_no_effect) {
    start();
    upload_rgba(1, NULL);
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    glEnable(GL_TEXTURE_1D);
    glIndexi(200);
    glRectf(-1, -1, 0, 1);
    CHECK_FRAME(200, 200, 0, 0);
}

TEST_BARE(indices_are_drawn_copied_and_read_through_their_maps) {
    start();
    glWindowPos2i(0, 0);
    glPixelTransferi(GL_INDEX_OFFSET, 1);
    glDrawPixels(2, 1, GL_COLOR_INDEX, GL_UNSIGNED_SHORT, (GLushort[]){6, 0x1fd});
    CHECK_FRAME(7, 254, 0, 0);
    glPixelMapuiv(GL_PIXEL_MAP_I_TO_I, 2, (GLuint[]){40, 41});
    glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
    glWindowPos2i(2, 0);
    glCopyPixels(0, 0, 2, 1, GL_COLOR);
    CHECK_FRAME(7, 254, 40, 41);

    GLubyte read[2];
    glPixelTransferi(GL_MAP_COLOR, GL_FALSE);
    glReadPixels(0, 0, 2, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, read);
    CHECK_BYTES(read, BYTES(8, 255), 2);
    glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 2, FLOATS(0.2f, 0.4f));
    glReadPixels(0, 0, 2, 1, GL_GREEN, GL_UNSIGNED_BYTE, read);
    CHECK_BYTES(read, BYTES(51, 102), 2);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 0, 0, 2, 0);
    CHECK_TEXELS(0, 51, 0, 255, 0, 102, 0, 255);
    CHECK_ERROR(GL_INVALID_OPERATION, glDrawPixels(1, 1, GL_RED, GL_UNSIGNED_BYTE, read));
}

TEST_BARE(the_index_mask_applies_to_clears_and_bitmaps) {
    start();
    glIndexMask(0x0f);
    glClearIndex(0x35);
    glClear(GL_COLOR_BUFFER_BIT);
    glIndexi(0x7a);
    glWindowPos2i(1, 0);
    glBitmap(1, 1, 0, 0, 0, 0, BYTES(0x80));
    CHECK_FRAME(5, 10, 5, 5);
}
