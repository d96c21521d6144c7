/* Compressed images, and GL_FERRO_texture_compression_1d. */
#include "textures.h"

/* DXT1 blocks of solid red, green and blue. */
static const GLubyte blocks[3][8] = {{0x00, 0xf8}, {0xe0, 0x07}, {0x1f, 0x00}};
enum { DXT1 = GL_COMPRESSED_RGB_S3TC_DXT1_EXT };

static GLint parameter(GLenum name) { return level_parameter(GL_TEXTURE_1D, 0, name); }

static void check_texel(int x, const GLubyte *expected) {
    CHECK_BYTES(texels_of(GL_TEXTURE_1D, 0) + 4 * x, expected, 4);
}

TEST_BOTH(a_generic_format_round_trips) {
    const GLenum generic[] = {GL_COMPRESSED_RED,  GL_COMPRESSED_RG,   GL_COMPRESSED_RGB,
                              GL_COMPRESSED_RGBA, GL_COMPRESSED_SRGB, GL_COMPRESSED_SRGB_ALPHA};
    const GLint block_sizes[] = {8, 16, 8, 16, 8, 16};
    GLubyte source[10][4], first[10][4];
    for (int x = 0; x < 10; x++) memcpy(source[x], BYTES(20 * x, 200 - 20 * x, 0, 255), 4);
    for (size_t i = 0; i < COUNT(generic); i++) {
        glTexImage1D(GL_TEXTURE_1D, 0, generic[i], 10, 0, GL_RGBA, GL_UNSIGNED_BYTE, source);
        REQUIRE(parameter(GL_TEXTURE_COMPRESSED));
        GLint format = parameter(GL_TEXTURE_INTERNAL_FORMAT), size = parameter(GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
        CHECK(format != (GLint)generic[i]);
        CHECK_EQ(size, 3 * block_sizes[i]);
        memcpy(first, texels_of(GL_TEXTURE_1D, 0), sizeof first);
        for (int x = 0; x < 10; x++) CHECK_NEAR(first[x][0], source[x][0], 8);
        void *data = guarded_bytes(size);
        glGetCompressedTexImage(GL_TEXTURE_1D, 0, data);
        new_texture(GL_TEXTURE_1D);
        glCompressedTexImage1D(GL_TEXTURE_1D, 0, format, 10, 0, size, data);
        CHECK_BYTES(texels_of(GL_TEXTURE_1D, 0), first, sizeof first);
    }
}

TEST(a_generic_format_without_a_codec_becomes_its_base_format) {
    const GLenum bases[][2] = {{GL_COMPRESSED_ALPHA, GL_ALPHA},
                               {GL_COMPRESSED_INTENSITY, GL_INTENSITY},
                               {GL_COMPRESSED_LUMINANCE, GL_LUMINANCE},
                               {GL_COMPRESSED_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA}};
    for (size_t i = 0; i < COUNT(bases); i++) {
        glTexImage1D(GL_TEXTURE_1D, 0, bases[i][0], 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        CHECK_EQ(parameter(GL_TEXTURE_INTERNAL_FORMAT), bases[i][1]);
        CHECK_EQ(parameter(GL_TEXTURE_COMPRESSED), GL_FALSE);
    }
    glTexImage1D(GL_TEXTURE_1D, 0, GL_COMPRESSED_RGB, 6, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    CHECK_EQ(parameter(GL_TEXTURE_INTERNAL_FORMAT), GL_RGB);
}

TEST_BOTH(every_listed_format_is_accepted) {
    GLint count = get_integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS), *formats = guarded_bytes(count * sizeof(GLint));
    CHECK(count > 0);
    glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, formats);
    for (int i = 0; i < count; i++) {
        glTexImage1D(GL_TEXTURE_1D, 0, formats[i], 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        CHECK_ERROR(GL_NO_ERROR,
                    glCompressedTexImage1D(GL_TEXTURE_1D, 0, formats[i], 64, 0,
                                           parameter(GL_TEXTURE_COMPRESSED_IMAGE_SIZE), NULL));
    }
}

TEST_BOTH(a_1d_image_is_the_first_row_of_its_blocks) {
    const GLubyte block[8] = {0x00, 0xf8, 0x1f, 0x00, 0x04, 0x55, 0x55, 0x55};
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, DXT1, 3, 0, 8, block);
    CHECK_TEXELS(255, 0, 0, 255, 0, 0, 255, 255, 255, 0, 0, 255);
    GLubyte stored[8];
    glGetCompressedTexImage(GL_TEXTURE_1D, 0, stored);
    CHECK_BYTES(stored, block, 8);
}

TEST_BOTH(sub_images_are_whole_blocks) {
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, DXT1, 10, 0, 24, blocks);
    glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 8, 2, DXT1, 8, blocks[0]);
    check_texel(7, BYTES(0, 255, 0, 255));
    check_texel(9, BYTES(255, 0, 0, 255));
    CHECK_ERROR(GL_INVALID_OPERATION, glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 2, 4, DXT1, 8, blocks));
    CHECK_ERROR(GL_INVALID_OPERATION, glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 0, 3, DXT1, 8, blocks));
    CHECK_ERROR(GL_INVALID_OPERATION,
                glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 0, 4, GL_COMPRESSED_RED_RGTC1, 8, blocks));
    CHECK_ERROR(GL_INVALID_OPERATION, glTexSubImage1D(GL_TEXTURE_1D, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE, blocks));
}

TEST_BOTH(an_image_that_we_chose_to_compress_takes_any_sub_image) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_COMPRESSED_RGB, 4, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    glTexSubImage1D(GL_TEXTURE_1D, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE, BYTES(255));
    CHECK_TEXELS(0, 0, 0, 255, 255, 0, 0, 255, 0, 0, 0, 255);
}

TEST_BOTH(store_modes_apply_once_the_block_is_described) {
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 8);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8);
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, DXT1, 4, 0, 8, blocks);
    check_texel(0, BYTES(255, 0, 0, 255));
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, DXT1, 4, 0, 8, blocks);
    check_texel(0, BYTES(0, 0, 255, 255));
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 2);
    CHECK_ERROR(GL_INVALID_OPERATION, glCompressedTexImage1D(GL_TEXTURE_1D, 0, DXT1, 4, 0, 8, blocks));

    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 0);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, blocks);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0), BYTES(0, 255, 0, 255), 4);
}

TEST_BOTH(row_length_and_skipped_images_count_blocks) {
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 8);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 1, 5, 0, 16, blocks);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0) + 12, BYTES(255, 0, 0, 255, 0, 0, 255, 255), 8);

    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 8);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, DXT1, 4, 4, 1, 0, 8, blocks);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D_ARRAY, 0), BYTES(255, 0, 0, 255), 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_DEPTH, 1);
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, DXT1, 4, 4, 1, 0, 8, blocks);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D_ARRAY, 0), BYTES(0, 0, 255, 255), 4);
}

TEST_BOTH(sub_images_replace_blocks_in_rows_and_layers) {
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 1, 5, 0, 16, blocks);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 4, 1, 1, DXT1, 8, blocks[2]);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D, 0) + 12, BYTES(255, 0, 0, 255, 0, 0, 255, 255), 8);
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, DXT1, 1, 1, 2, 0, 16, blocks);
    glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 1, 1, 1, 1, DXT1, 8, blocks[2]);
    CHECK_BYTES(texels_of(GL_TEXTURE_2D_ARRAY, 0), BYTES(255, 0, 0, 255, 0, 0, 255, 255), 8);
}

TEST_BOTH(blocks_come_from_and_go_to_buffers) {
    new_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof blocks, blocks);
    glCompressedTexImage1D(GL_TEXTURE_1D, 0, DXT1, 4, 0, 8, (void *)8);
    check_texel(3, BYTES(0, 255, 0, 255));
    new_buffer(GL_PIXEL_PACK_BUFFER, 9, NULL);
    glGetCompressedTexImage(GL_TEXTURE_1D, 0, (void *)1);
    CHECK_BYTES((GLubyte *)glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY) + 1, blocks[1], 8);
}

TEST_BOTH(a_compressed_proxy_reads_nothing) {
    glCompressedTexImage1D(GL_PROXY_TEXTURE_1D, 0, DXT1, 64, 0, 128, guarded_bytes(1));
    CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_INTERNAL_FORMAT), DXT1);
    CHECK_ERROR(GL_NO_ERROR, glCompressedTexImage1D(GL_PROXY_TEXTURE_1D, 0, DXT1, 1 << 20, 0, 2 << 20, NULL));
    CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), 0);
}

TEST_BOTH(other_targets_refuse_block_formats) {
    CHECK_ERROR(GL_INVALID_OPERATION, glCompressedTexImage3D(GL_TEXTURE_3D, 0, DXT1, 4, 4, 1, 0, 8, blocks));
    CHECK_ERROR(GL_INVALID_ENUM, glCompressedTexImage2D(GL_TEXTURE_RECTANGLE, 0, DXT1, 4, 4, 0, 8, blocks));
}

TEST_BOTH(a_null_pointer_gives_blocks_of_zero_texels) {
    const GLenum formats[] = {GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
                              GL_COMPRESSED_RGBA_BPTC_UNORM};
    for (size_t i = 0; i < COUNT(formats); i++) {
        GLubyte block[16];
        glTexImage1D(GL_TEXTURE_1D, 0, formats[i], 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        CHECK_TEXELS(0, 0, 0, 0);
        glGetCompressedTexImage(GL_TEXTURE_1D, 0, block);
        glCompressedTexImage1D(GL_TEXTURE_1D, 0, formats[i], 1, 0, parameter(GL_TEXTURE_COMPRESSED_IMAGE_SIZE), block);
        CHECK_TEXELS(0, 0, 0, 0);
    }
}

TEST_BOTH(mipmaps_are_filtered_before_they_are_compressed) {
    const GLubyte colours[4][3] = {{255, 0, 0}, {0, 255, 0}, {0, 0, 255}, {0, 0, 0}};
    GLubyte texels[16][3];
    for (int x = 0; x < 16; x++) memcpy(texels[x], colours[x / 4], 3);
    glTexImage1D(GL_TEXTURE_1D, 0, DXT1, 16, 0, GL_RGB, GL_UNSIGNED_BYTE, texels);
    glGenerateMipmap(GL_TEXTURE_1D);
    for (int c = 0; c < 3; c++) CHECK_NEAR(texels_of(GL_TEXTURE_1D, 4)[c], 64, 4);
}

/* Draws the part of the bound texture that starts at `corner`, one to one, and compares it with `texels`. */
static void check_sampled(const GLuint *texels, int size, int corner) {
    static GLuint found[TEST_SIZE * TEST_SIZE];
    glBegin(GL_QUADS);
    for (int vertex = 0; vertex < 4; vertex++) {
        int right = vertex == 1 || vertex == 2, top = vertex >= 2;
        glTexCoord2f((corner + right * TEST_SIZE) / (float)size, (corner + top * TEST_SIZE) / (float)size);
        glVertex2f(2 * right - 1, 2 * top - 1);
    }
    glEnd();
    glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, found);
    for (int y = 0; y < TEST_SIZE; y++) REQUIRE(CHECK_BYTES(found + y * TEST_SIZE, texels + (corner + y) * size + corner, 4 * TEST_SIZE));
}

/* A large upload is decoded only where it is sampled, until something needs all of it. */
TEST(a_large_image_shows_its_latest_blocks_wherever_it_is_sampled) {
    enum { SIZE = 256, BYTE_COUNT = SIZE * SIZE };
    const GLenum format = GL_COMPRESSED_RGBA_S3TC_DXT5_EXT;
    static GLubyte blocks[BYTE_COUNT + 16];
    static GLuint texels[2][SIZE * SIZE];
    for (size_t i = 0; i < sizeof blocks; i++) blocks[i] = i * 37 + i / 253;
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glEnable(GL_TEXTURE_2D);
    for (int picture = 0; picture < 2; picture++) {
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, SIZE, SIZE, 0, BYTE_COUNT, blocks + 16 * picture);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels[picture]);
    }
    for (int round = 0; round < 4; round++) {
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, SIZE, SIZE, 0, BYTE_COUNT, blocks + 16 * (round % 2));
        for (int draw = 0; draw <= 4 * round; draw++) check_sampled(texels[round % 2], SIZE, (50 * round + 13 * draw) % 190);
    }

    /* A draw that is still recorded keeps the old picture, and a part that is replaced leaves the rest. */
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, SIZE, SIZE, 0, BYTE_COUNT, blocks);
    glTexCoord2f(200.5f / SIZE, 200.5f / SIZE);
    glRectf(-1, -1, 1, 1);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIZE, SIZE, format, BYTE_COUNT, blocks + 16);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, format, 16, blocks);
    const GLubyte *old = (const GLubyte *)&texels[0][200 * SIZE + 200];
    CHECK_PIXEL(9, 9, old[0], old[1], old[2], old[3]);
    check_sampled(texels[1], SIZE, 100);
}
