/* OSMesa's buffers, queries and contexts. */
#include "pictures.h"

#include <GL/osmesa.h>

static OSMesaContext start(GLenum format, void *buffer, GLenum type, int width, int height) {
    OSMesaContext context = OSMesaCreateContextExt(format, 24, 8, 0, NULL);
    REQUIRE(context && OSMesaMakeCurrent(context, buffer, type, width, height));
    return context;
}

static GLint property(GLint name) {
    GLint value = -1;
    OSMesaGetIntegerv(name, &value);
    return value;
}

TEST_BARE(every_format_and_type_has_its_layout) {
    static const float rgba[] = {1, 0.2f, 0.4f, 0.6f};
    static const struct { GLenum format; int count, order[4]; } layouts[] = {
        {OSMESA_RGBA, 4, {0, 1, 2, 3}}, {OSMESA_BGRA, 4, {2, 1, 0, 3}}, {OSMESA_ARGB, 4, {3, 0, 1, 2}},
        {OSMESA_RGB, 3, {0, 1, 2}},     {OSMESA_BGR, 3, {2, 1, 0}},
    };
    static const struct { GLenum type; int size; } types[] = {{GL_UNSIGNED_BYTE, 1}, {GL_UNSIGNED_SHORT, 2}, {GL_FLOAT, 4}};
    for (size_t l = 0; l < COUNT(layouts); l++) {
        for (size_t t = 0; t < COUNT(types); t++) {
            int values = 3 * 2 * layouts[l].count;
            void *buffer = guarded_bytes(values * types[t].size);
            OSMesaContext context = start(layouts[l].format, buffer, types[t].type, 3, 2);
            glClearColor(rgba[0], rgba[1], rgba[2], rgba[3]);
            glClear(GL_COLOR_BUFFER_BIT);
            glFinish();
            for (int i = 0; i < values; i++) {
                double value = t == 0 ? ((GLubyte *)buffer)[i] / 255.0 : t == 1 ? ((GLushort *)buffer)[i] / 65535.0 : ((float *)buffer)[i];
                CHECK_NEAR(value, rgba[layouts[l].order[i % layouts[l].count]], 1e-6);
            }
            CHECK_EQ(property(OSMESA_FORMAT), layouts[l].format);
            CHECK_EQ(property(OSMESA_TYPE), types[t].type);
            OSMesaDestroyContext(context);
        }
    }
}

TEST_BARE(rgb_565_is_packed) {
    GLushort pixels[2];
    OSMesaContext context = start(OSMESA_RGB_565, pixels, GL_UNSIGNED_SHORT_5_6_5, 2, 1);
    mark_corner();
    glFinish();
    CHECK_BYTES(pixels, ((GLushort[]){0xf800, 0x001f}), sizeof pixels);
    CHECK(!OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 2, 1));
}

TEST_BARE(a_colour_index_buffer_holds_indices) {
    GLubyte pixels[2];
    start(OSMESA_COLOR_INDEX, pixels, GL_UNSIGNED_BYTE, 2, 1);
    CHECK_EQ(get_integer(GL_INDEX_BITS), 8);
    glClearIndex(77);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    CHECK_BYTES(pixels, ((GLubyte[]){77, 77}), sizeof pixels);
}

TEST_BARE(rows_follow_the_pixel_store) {
    unsigned pixels[] = {1, 1, 1, 1, 1, 1};
    start(OSMESA_BGRA, pixels, GL_UNSIGNED_BYTE, 2, 2);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 3);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    mark_corner();
    glFinish();
    CHECK_BYTES(pixels, ((unsigned[]){0xff0000ff, 0xff0000ff, 1, 0xffff0000, 0xff0000ff, 1}), sizeof pixels);
    CHECK_EQ(property(OSMESA_ROW_LENGTH), 3);
    CHECK_EQ(property(OSMESA_Y_UP), 0);
}

TEST_BARE(drawing_starts_from_what_the_buffer_holds) {
    GLubyte first[] = {1, 2, 3, 4}, second[] = {5, 6, 7, 8};
    OSMesaContext context = start(OSMESA_RGBA, first, GL_UNSIGNED_BYTE, 1, 1);
    CHECK_PIXEL(0, 0, 1, 2, 3, 4);
    REQUIRE(OSMesaMakeCurrent(context, second, GL_UNSIGNED_BYTE, 1, 1));
    CHECK_PIXEL(0, 0, 5, 6, 7, 8);
}

TEST_BARE(buffers_can_be_asked_for) {
    unsigned pixels[6];
    OSMesaContext context = start(OSMESA_RGBA, pixels, GL_UNSIGNED_BYTE, 3, 2);
    glClearStencil(5);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glFinish();
    GLint width, height, detail;
    void *buffer;
    REQUIRE(OSMesaGetDepthBuffer(context, &width, &height, &detail, &buffer));
    CHECK(width == 3 && height == 2 && detail == 4);
    CHECK_EQ(((unsigned *)buffer)[5], 0x05ffffff);
    CHECK(OSMesaGetColorBuffer(context, &width, &height, &detail, &buffer));
    CHECK(width == 3 && height == 2 && detail == OSMESA_RGBA && buffer == pixels);
}

TEST_BARE(the_depth_buffer_is_fresh_after_finishing) {
    unsigned pixels[6];
    OSMesaContext context = start(OSMESA_RGBA, pixels, GL_UNSIGNED_BYTE, 3, 2);
    GLint width, height, size;
    unsigned *depths;
    REQUIRE(OSMesaGetDepthBuffer(context, &width, &height, &size, (void **)&depths));
    for (int frame = 1; frame < 3; frame++) {
        glClearStencil(frame);
        glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        glFinish();
        CHECK_EQ(depths[5], frame << 24 | 0xffffff);
    }
}

TEST_BARE(the_programs_own_drawing_outlasts_an_idle_finish) {
    unsigned pixels[2];
    OSMesaContext context = start(OSMESA_BGRA, pixels, GL_UNSIGNED_BYTE, 2, 1);
    clear_to(RED);
    glFinish();
    pixels[1] = 7;
    glFinish();
    glFlush();
    GLint ignored;
    CHECK(OSMesaGetColorBuffer(context, &ignored, &ignored, &ignored, &(void *){NULL}));
    CHECK_EQ(pixels[1], 7);
    clear_to(RED);
    glFinish();
    CHECK_EQ(pixels[1], 0xffff0000);
}

TEST(a_buffer_is_never_encoded_as_srgb) { check_srgb_grey(128); }

TEST_BARE(bad_requests_change_nothing) {
    unsigned pixel;
    OSMesaContext context = start(OSMESA_RGBA, &pixel, GL_UNSIGNED_BYTE, 1, 1);
    CHECK(!OSMesaCreateContext(0x1234, NULL));
    CHECK(!OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 9, 0}, NULL));
    CHECK(!OSMesaMakeCurrent(context, NULL, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_INT, 1, 1));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 0, 1));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, property(OSMESA_MAX_WIDTH) + 1, 1));
    CHECK(OSMesaGetCurrentContext() == context);
    CHECK(OSMesaMakeCurrent(NULL, NULL, 0, 0, 0));
    CHECK(!OSMesaGetCurrentContext());
}

TEST_BARE(contexts_share_only_when_asked) {
    unsigned pixel;
    OSMesaContext first = start(OSMESA_RGBA, &pixel, GL_UNSIGNED_BYTE, 1, 1);
    glBindBuffer(GL_ARRAY_BUFFER, 7);
    REQUIRE(OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, first), &pixel, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(glIsBuffer(7));
    start(OSMESA_RGBA, &pixel, GL_UNSIGNED_BYTE, 1, 1);
    CHECK(!glIsBuffer(7));
}

TEST_BOTH(the_profile_is_the_requested_one) {
    CHECK_EQ(get_integer(GL_CONTEXT_PROFILE_MASK), test_is_core ? GL_CONTEXT_CORE_PROFILE_BIT : GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
}

TEST_BARE(padded_top_down_rows_make_the_round_trip) {
    GLubyte *pixels = memcpy(guarded_bytes(9), (GLubyte[]){1, 2, 3, 99, 99, 99, 4, 5, 6}, 9);
    start(OSMESA_BGR, pixels, GL_UNSIGNED_BYTE, 1, 2);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 2);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    CHECK_PIXEL(0, 0, 6, 5, 4, 255);
    pixels[0] = 0;
    /* This drawing changes no pixel. */
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    glRectf(-1, -1, 1, 1);
    glFinish();
    CHECK_BYTES(pixels, ((GLubyte[]){1, 2, 3, 99, 99, 99, 4, 5, 6}), 9);
}
