/* The errors of glTexImage1D, glCopyTexImage1D and their relatives. Each names its argument and changes nothing. */
#include "textures.h"

static const GLubyte original[8] = {1, 2, 3, 4, 5, 6, 7, 8};
static const GLubyte zeros[256];
static char message[512];

static void APIENTRY remember(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                              const GLchar *text, const void *user) {
    (void)source, (void)type, (void)id, (void)severity, (void)length, (void)user;
    /* The rule follows the call and its arguments. */
    const char *rule = strstr(text, "): ");
    snprintf(message, sizeof message, "%s", rule ? rule : text);
}

static void start(void) {
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(remember, NULL);
    upload_rgba(2, original);
}

#define REFUSED(error, word, call)                                                              \
    do {                                                                                        \
        message[0] = 0;                                                                         \
        CHECK_ERROR(error, call);                                                               \
        CHECK_THAT(strstr(message, word), "the message '%s' does not say '%s'", message, word); \
        CHECK_EQ(width_1d(), 2);                                                                \
        CHECK_BYTES(texels_of(GL_TEXTURE_1D, 0), original, 8);                                  \
    } while (0)

static void image(GLenum internal, GLenum format, GLenum type) {
    glTexImage1D(GL_TEXTURE_1D, 0, internal, 4, 0, format, type, zeros);
}

static void sized(GLint level, GLsizei width, GLint border) {
    glTexImage1D(GL_TEXTURE_1D, level, GL_RGBA, width, border, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

TEST_BOTH(enums_must_be_known) {
    start();
    REFUSED(GL_INVALID_ENUM, "target", glTexImage1D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    REFUSED(GL_INVALID_ENUM, "format", image(GL_RGBA, GL_RGBA8, GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_ENUM, "format", image(GL_RGBA, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_ENUM, "type", image(GL_RGBA, GL_RGBA, GL_DOUBLE));
    REFUSED(GL_INVALID_ENUM, "type", image(GL_RGBA, GL_RGBA, GL_BITMAP));
    REFUSED(GL_INVALID_VALUE, "internalformat", image(5, GL_RGBA, GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_VALUE, "internalformat", image(GL_BGR, GL_RGBA, GL_UNSIGNED_BYTE));
}

TEST_BOTH(sizes_must_be_in_range) {
    start();
    GLint max = get_integer(GL_MAX_TEXTURE_SIZE);
    REFUSED(GL_INVALID_VALUE, "level", sized(-1, 4, 0));
    REFUSED(GL_INVALID_VALUE, "level", sized(__builtin_ctz(max) + 1, 1, 0));
    REFUSED(GL_INVALID_VALUE, "width", sized(0, -1, 0));
    REFUSED(GL_INVALID_VALUE, "width", sized(0, max + 1, 0));
    REFUSED(GL_INVALID_VALUE, "width", sized(0, 0x7fffffff, 0));
    REFUSED(GL_INVALID_VALUE, "border", sized(0, 8, 2));
    REFUSED(GL_INVALID_VALUE, "border", sized(0, 8, -1));
    CHECK_ERROR(GL_NO_ERROR, sized(__builtin_ctz(max), 1, 0));
    CHECK_ERROR(GL_NO_ERROR, sized(0, max, 0));
    CHECK_ERROR(GL_NO_ERROR, sized(0, 7, 0));
}

TEST(the_width_includes_the_border) {
    start();
    GLint max = get_integer(GL_MAX_TEXTURE_SIZE);
    REFUSED(GL_INVALID_VALUE, "width", sized(0, 1, 1));
    REFUSED(GL_INVALID_VALUE, "width", sized(0, max + 3, 1));
    CHECK_ERROR(GL_NO_ERROR, sized(0, max + 2, 1));
}

TEST_CORE(the_core_profile_has_no_legacy) {
    start();
    REFUSED(GL_INVALID_VALUE, "border", sized(0, 6, 1));
    REFUSED(GL_INVALID_VALUE, "border", glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 0, 0, 6, 1));
    const GLenum internals[] = {1, 2, 3, 4, GL_ALPHA, GL_LUMINANCE8, GL_INTENSITY, GL_SLUMINANCE, GL_COMPRESSED_ALPHA};
    for (size_t i = 0; i < COUNT(internals); i++)
        REFUSED(GL_INVALID_VALUE, "internalformat", image(internals[i], GL_RGBA, GL_UNSIGNED_BYTE));
    const GLenum formats[] = {GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_COLOR_INDEX};
    for (size_t i = 0; i < COUNT(formats); i++)
        REFUSED(GL_INVALID_ENUM, "format", image(GL_RGBA, formats[i], GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_ENUM, "GL_CLAMP", glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_CLAMP));
    REFUSED(GL_INVALID_OPERATION, "glGenTextures", glBindTexture(GL_TEXTURE_1D, 77));
}

TEST_BOTH(packed_types_need_their_formats) {
    start();
    const GLenum three[] = {GL_UNSIGNED_BYTE_3_3_2,      GL_UNSIGNED_BYTE_2_3_3_REV,      GL_UNSIGNED_SHORT_5_6_5,
                            GL_UNSIGNED_SHORT_5_6_5_REV, GL_UNSIGNED_INT_10F_11F_11F_REV, GL_UNSIGNED_INT_5_9_9_9_REV};
    const GLenum four[] = {GL_UNSIGNED_SHORT_4_4_4_4,     GL_UNSIGNED_SHORT_4_4_4_4_REV, GL_UNSIGNED_SHORT_5_5_5_1,
                           GL_UNSIGNED_SHORT_1_5_5_5_REV, GL_UNSIGNED_INT_8_8_8_8,       GL_UNSIGNED_INT_8_8_8_8_REV,
                           GL_UNSIGNED_INT_10_10_10_2,    GL_UNSIGNED_INT_2_10_10_10_REV};
    for (size_t i = 0; i < COUNT(three); i++) {
        REFUSED(GL_INVALID_OPERATION, "type", image(GL_RGBA, GL_RGBA, three[i]));
        REFUSED(GL_INVALID_OPERATION, "type", image(GL_RGBA, GL_BGR, three[i]));
    }
    for (size_t i = 0; i < COUNT(four); i++) {
        REFUSED(GL_INVALID_OPERATION, "type", image(GL_RGBA, GL_RGB, four[i]));
        REFUSED(GL_INVALID_OPERATION, "type", image(GL_RGBA, GL_RED, four[i]));
    }
}

TEST_BOTH(format_and_internal_format_must_agree) {
    start();
    REFUSED(GL_INVALID_OPERATION, "format", image(GL_RGBA, GL_DEPTH_COMPONENT, GL_FLOAT));
    const GLenum depths[] = {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT32};
    for (size_t i = 0; i < COUNT(depths); i++)
        REFUSED(GL_INVALID_OPERATION, "format", image(depths[i], GL_RED, GL_FLOAT));
    REFUSED(GL_INVALID_OPERATION, "format", image(GL_RGBA8UI, GL_RGBA, GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_OPERATION, "format", image(GL_RGBA8, GL_RGBA_INTEGER, GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_OPERATION, "format", image(GL_STENCIL_INDEX8, GL_RED, GL_UNSIGNED_BYTE));
    REFUSED(GL_INVALID_ENUM, "type", image(GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT));
}

TEST_BOTH(an_unpack_buffer_must_be_unmapped_large_enough_and_aligned) {
    start();
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 16, zeros);
    REFUSED(GL_INVALID_OPERATION, "past the end", upload_rgba(5, NULL));
    REFUSED(GL_INVALID_OPERATION, "past the end", upload_rgba(4, (void *)1));
    REFUSED(GL_INVALID_OPERATION, "past the end", upload_rgba(4, (void *)-4));
    REFUSED(GL_INVALID_OPERATION, "multiple",
            glTexImage1D(GL_TEXTURE_1D, 0, GL_RED, 1, 0, GL_RED, GL_FLOAT, (void *)2));
    glMapBuffer(GL_PIXEL_UNPACK_BUFFER, GL_READ_ONLY);
    REFUSED(GL_INVALID_OPERATION, "mapped", upload_rgba(4, NULL));
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
    CHECK_ERROR(GL_NO_ERROR, upload_rgba(4, NULL));
}

TEST_BOTH(a_pack_buffer_must_be_unmapped_large_enough_and_aligned) {
    start();
    new_buffer(GL_PIXEL_PACK_BUFFER, 8, NULL);
    CHECK_ERROR(GL_INVALID_OPERATION, glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)1));
    CHECK_ERROR(GL_INVALID_OPERATION, glGetTexImage(GL_TEXTURE_1D, 0, GL_RED, GL_SHORT, (void *)1));
    CHECK_ERROR(GL_NO_ERROR, glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    CHECK_BYTES(glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY), original, 8);
    CHECK_ERROR(GL_INVALID_OPERATION, glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
}

TEST_BOTH(a_sub_image_must_lie_inside) {
    start();
    REFUSED(GL_INVALID_VALUE, "xoffset", glTexSubImage1D(GL_TEXTURE_1D, 0, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    REFUSED(GL_INVALID_VALUE, "xoffset", glTexSubImage1D(GL_TEXTURE_1D, 0, 1, 2, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    REFUSED(GL_INVALID_VALUE, "xoffset", glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 0x7fffffff, 0, 0, 0x7fffffff));
    REFUSED(GL_INVALID_OPERATION, "level", glTexSubImage1D(GL_TEXTURE_1D, 1, 0, 1, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    REFUSED(GL_INVALID_ENUM, "target", glTexSubImage1D(GL_PROXY_TEXTURE_1D, 0, 0, 1, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
}

TEST_BOTH(copies_check_their_arguments) {
    start();
    GLint max = get_integer(GL_MAX_TEXTURE_SIZE);
    REFUSED(GL_INVALID_ENUM, "target", glCopyTexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_RGBA, 0, 0, 4, 0));
    REFUSED(GL_INVALID_VALUE, "level", glCopyTexImage1D(GL_TEXTURE_1D, -1, GL_RGBA, 0, 0, 4, 0));
    REFUSED(GL_INVALID_VALUE, "level", glCopyTexImage1D(GL_TEXTURE_1D, 15, GL_RGBA, 0, 0, 1, 0));
    for (GLenum internal = 1; internal <= 5; internal++)
        REFUSED(GL_INVALID_ENUM, "internalformat", glCopyTexImage1D(GL_TEXTURE_1D, 0, internal, 0, 0, 4, 0));
    REFUSED(GL_INVALID_VALUE, "width", glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 0, 0, -1, 0));
    REFUSED(GL_INVALID_VALUE, "width", glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 0, 0, max + 3, 0));
    REFUSED(GL_INVALID_VALUE, "border", glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 0, 0, 8, 2));
    REFUSED(GL_INVALID_OPERATION, "integers", glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8UI, 0, 0, 4, 0));
}

TEST(no_image_is_specified_between_begin_and_end) {
    start();
    REFUSED(GL_INVALID_OPERATION, "glBegin", (glBegin(GL_POINTS), upload_rgba(4, zeros), glEnd()));
    REFUSED(GL_INVALID_OPERATION, "glBegin",
            (glBegin(GL_POINTS), glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 0, 0, 4, 0), glEnd()));
    REFUSED(GL_INVALID_OPERATION, "glBegin",
            (glBegin(GL_POINTS), glCompressedTexImage1D(GL_TEXTURE_1D, 0, GL_COMPRESSED_RED_RGTC1, 4, 0, 8, zeros),
             glEnd()));
}

static void compressed(GLenum internal, GLsizei width, GLint border, GLsizei size, const void *data) {
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, internal, width, border, size, data);
}

TEST_BOTH(compressed_images_check_their_arguments) {
    start();
    const GLenum unspecific[] = {GL_COMPRESSED_RED,  GL_COMPRESSED_RG,         GL_COMPRESSED_RGB, GL_COMPRESSED_RGBA,
                                 GL_COMPRESSED_SRGB, GL_COMPRESSED_SRGB_ALPHA, GL_RGBA8,          0};
    for (size_t i = 0; i < COUNT(unspecific); i++)
        REFUSED(GL_INVALID_ENUM, "internalformat", compressed(unspecific[i], 4, 0, 8, zeros));
    REFUSED(GL_INVALID_VALUE, "imageSize", compressed(GL_COMPRESSED_RED_RGTC1, 5, 0, 8, zeros));
    REFUSED(GL_INVALID_VALUE, "imageSize", compressed(GL_COMPRESSED_RED_RGTC1, 4, 0, -8, zeros));
    REFUSED(GL_INVALID_VALUE, "border", compressed(GL_COMPRESSED_RED_RGTC1, 6, 1, 16, zeros));
    REFUSED(GL_INVALID_OPERATION, "compressed", glGetCompressedTexImage(GL_TEXTURE_1D, 0, message));
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 16, zeros);
    REFUSED(GL_INVALID_OPERATION, "past the end", compressed(GL_COMPRESSED_RED_RGTC1, 8, 0, 16, (void *)1));
    glMapBuffer(GL_PIXEL_UNPACK_BUFFER, GL_READ_ONLY);
    REFUSED(GL_INVALID_OPERATION, "mapped", compressed(GL_COMPRESSED_RED_RGTC1, 8, 0, 16, NULL));
}

TEST_BOTH(compressed_images_check_their_target_level_and_width) {
    start();
    const GLenum format = GL_COMPRESSED_RED_RGTC1;
    GLint max = get_integer(GL_MAX_TEXTURE_SIZE);
    REFUSED(GL_INVALID_ENUM, "target", glCompressedTexImage1D(GL_TEXTURE_2D, 0, format, 4, 0, 8, zeros));
    REFUSED(GL_INVALID_VALUE, "level", glCompressedTexImage1D(GL_TEXTURE_1D, -1, format, 4, 0, 8, zeros));
    REFUSED(GL_INVALID_VALUE, "width", compressed(format, -4, 0, 8, zeros));
    REFUSED(GL_INVALID_VALUE, "width", compressed(format, max + 4, 0, 2 * (max + 4), NULL));
}

TEST(block_formats_have_no_border) {
    start();
    const GLenum format = GL_COMPRESSED_RED_RGTC1;
    REFUSED(GL_INVALID_OPERATION, "border", glTexImage1D(GL_TEXTURE_1D, 0, format, 6, 1, GL_RED, GL_BYTE, zeros));
    REFUSED(GL_INVALID_OPERATION, "border", glCopyTexImage1D(GL_TEXTURE_1D, 0, format, 0, 0, 6, 1));
}

TEST_BOTH(an_image_that_cannot_be_allocated_leaves_the_old_one) {
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, original);
    CHECK_ERROR(GL_OUT_OF_MEMORY,
                glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, 2048, 2048, 2048, 0, GL_RGBA, GL_FLOAT, NULL));
    CHECK_BYTES(texels_of(GL_TEXTURE_3D, 0), original, 8);
}

TEST_BOTH(store_modes_cannot_overflow_an_address) {
    const GLenum modes[] = {GL_UNPACK_ROW_LENGTH, GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_IMAGES};
    for (size_t i = 0; i < COUNT(modes); i++) glPixelStorei(modes[i], 0x7fffffff);
    CHECK_ERROR(GL_INVALID_OPERATION, glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA, GL_FLOAT, zeros));
}

TEST_BOTH(robust_reads_stop_at_the_buffer_size) {
    start();
    CHECK_ERROR(GL_INVALID_OPERATION,
                glGetnTexImageARB(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, 7, guarded_bytes(7)));
    CHECK_ERROR(GL_NO_ERROR, glGetnTexImageARB(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, 8, guarded_bytes(8)));
    CHECK_ERROR(GL_INVALID_OPERATION, glReadnPixelsARB(0, 0, 1, 2, GL_RGB, GL_UNSIGNED_BYTE, 6, guarded_bytes(6)));
    CHECK_ERROR(GL_NO_ERROR, glReadnPixelsARB(0, 0, 1, 2, GL_RGB, GL_UNSIGNED_BYTE, 7, guarded_bytes(7)));
}

TEST(intensity_is_accepted_as_a_format_with_a_warning) {
    start();
    glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, NULL, GL_TRUE);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 1, 0, GL_INTENSITY, GL_UNSIGNED_BYTE, BYTES(9));
    CHECK(strstr(message, "GL_INTENSITY"));
    CHECK_TEXELS(9, 9, 9, 9);
}

TEST(a_list_does_not_read_an_image_that_will_be_refused) {
    start();
    glNewList(1, GL_COMPILE);
    upload_rgba(1 << 20, guarded_bytes(4));
    glEndList();
    REFUSED(GL_INVALID_VALUE, "width", glCallList(1));
}
