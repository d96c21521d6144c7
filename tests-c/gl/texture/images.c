/* Specifying, copying and querying texture images. */
#include "textures.h"

static const GLubyte ramp[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24};

TEST_BOTH(a_null_pointer_gives_zeros_to_fill_in) {
    upload_rgba(2, ramp);
    upload_rgba(2, NULL);
    CHECK_TEXELS(0, 0, 0, 0, 0, 0, 0, 0);
    glTexSubImage1D(GL_TEXTURE_1D, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, ramp);
    CHECK_TEXELS(0, 0, 0, 0, 1, 2, 3, 4);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_HEIGHT), 1);
}

TEST_BOTH(each_unit_has_its_own_binding) {
    upload_rgba(1, ramp);
    glActiveTexture(GL_TEXTURE3);
    GLuint name = new_texture(GL_TEXTURE_1D);
    upload_rgba(2, ramp);
    CHECK_EQ(get_integer(GL_TEXTURE_BINDING_1D), name);
    CHECK_ERROR(GL_INVALID_OPERATION, glBindTexture(GL_TEXTURE_2D, name));
    CHECK_EQ(width_1d(), 2);
    glDeleteTextures(1, &name);
    CHECK_EQ(width_1d(), 1);
}

TEST_BOTH(a_proxy_reads_nothing_and_is_zero_when_refused) {
    GLint max = get_integer(GL_MAX_TEXTURE_SIZE);
    glTexImage1D(GL_PROXY_TEXTURE_1D, 1, GL_RGB8, max / 2, 0, GL_RGB, GL_FLOAT, guarded_bytes(1));
    CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 1, GL_TEXTURE_WIDTH), max / 2);
    CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 1, GL_TEXTURE_GREEN_SIZE), 8);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 1, GL_TEXTURE_WIDTH), 0);
    CHECK_ERROR(GL_NO_ERROR, glTexImage1D(GL_PROXY_TEXTURE_1D, 1, GL_RGB8, max, 0, GL_RGB, GL_FLOAT, NULL));
    const GLenum state[] = {GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_INTERNAL_FORMAT, GL_TEXTURE_GREEN_SIZE};
    for (size_t i = 0; i < COUNT(state); i++) CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 1, state[i]), 0);
    CHECK_ERROR(GL_INVALID_VALUE, glTexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_RGB8, -1, 0, GL_RGB, GL_FLOAT, NULL));
}

TEST_BOTH(data_is_an_offset_into_the_unpack_buffer) {
    GLuint buffer = new_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof ramp, ramp);
    CHECK_EQ(get_integer(GL_PIXEL_UNPACK_BUFFER_BINDING), buffer);
    upload_rgba(1, (void *)3);
    CHECK_TEXELS(4, 5, 6, 7);
    upload_rgba(1, NULL);
    CHECK_TEXELS(1, 2, 3, 4);
}

TEST_BOTH(unpack_modes_select_and_swap) {
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 9);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB8, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, ramp);
    CHECK_TEXELS(16, 17, 18, 255);

    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 2);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, 1, 1, 2, 0, GL_RED, GL_UNSIGNED_BYTE, ramp);
    CHECK_BYTES(texels_of(GL_TEXTURE_3D, 0), BYTES(11, 0, 0, 255, 17, 0, 0, 255), 8);

    glPixelStorei(GL_UNPACK_SKIP_ROWS, 0);
    glPixelStorei(GL_UNPACK_SWAP_BYTES, GL_TRUE);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 1, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV, ramp);
    CHECK_TEXELS(8, 7, 6, 5);
}

TEST_BOTH(pack_modes_leave_the_gaps_alone) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, ramp);
    GLubyte *packed = memset(guarded_bytes(14), 99, 14);
    glPixelStorei(GL_PACK_ROW_LENGTH, 2);
    glPixelStorei(GL_PACK_SKIP_PIXELS, 1);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_BGR, GL_UNSIGNED_BYTE, packed);
    CHECK_BYTES(packed, BYTES(99, 99, 99, 3, 2, 1, 99, 99, 99, 99, 99, 7, 6, 5), 14);
}

TEST_BOTH(no_width_touches_a_byte_past_the_last_pixel) {
    for (int width = 1; width < 100; width++) {
        GLubyte *in = guarded_bytes(width * 3), *out = guarded_bytes(width * 3);
        for (int i = 0; i < width * 3; i++) in[i] = i + width;
        glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, width, 0, GL_RGB, GL_UNSIGNED_BYTE, in);
        glGetTexImage(GL_TEXTURE_1D, 0, GL_RGB, GL_UNSIGNED_BYTE, out);
        CHECK_BYTES(out, in, width * 3);
    }
}

TEST(border_texels_are_stored_and_addressed_from_minus_one) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, ramp);
    CHECK_EQ(width_1d(), 3);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_BORDER), 1);
    glTexSubImage1D(GL_TEXTURE_1D, 0, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, ramp + 20);
    CHECK_TEXELS(21, 22, 23, 24, 5, 6, 7, 8, 9, 10, 11, 12);
    CHECK_ERROR(GL_INVALID_VALUE, glTexSubImage1D(GL_TEXTURE_1D, 0, 1, 2, GL_RGBA, GL_UNSIGNED_BYTE, ramp));
}

TEST_BOTH(a_copy_takes_a_row_of_the_read_buffer) {
    fill_rect(0, 5, 1, 1, 10, 20, 30, 40);
    fill_rect(1, 5, 1, 1, 50, 60, 70, 80);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, -1, 5, 3, 0);
    CHECK_TEXELS(0, 0, 0, 0, 10, 20, 30, 40, 50, 60, 70, 80);
    glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 0, 1, 5, 1);
    CHECK_TEXELS(50, 60, 70, 80, 10, 20, 30, 40);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 0x7fffffff, 0x7fffffff, 3, 0);
    CHECK_TEXELS(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 0, 5, 0, 0);
    CHECK_EQ(width_1d(), 0);
}

TEST(a_copy_has_a_border_and_goes_through_pixel_transfer) {
    fill_rect(0, 0, 3, 1, 100, 200, 0, 50);
    glPixelTransferf(GL_RED_SCALE, 0.5f);
    glPixelTransferf(GL_ALPHA_BIAS, 2);
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_LUMINANCE_ALPHA, 0, 0, 3, 1);
    CHECK_TEXELS(50, 0, 0, 255, 50, 0, 0, 255, 50, 0, 0, 255);
}

TEST_BOTH(the_rows_of_a_1d_array_are_its_layers) {
    GLuint name = new_texture(GL_TEXTURE_1D_ARRAY);
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_RGBA8, 2, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, ramp);
    glGenerateMipmap(GL_TEXTURE_1D_ARRAY);
    CHECK_EQ(level_parameter(GL_TEXTURE_1D_ARRAY, 1, GL_TEXTURE_HEIGHT), 3);
    CHECK_BYTES(texels_of(GL_TEXTURE_1D_ARRAY, 1), BYTES(3, 4, 5, 6, 11, 12, 13, 14, 19, 20, 21, 22), 12);
    GLubyte texel[4];
    glGetTextureSubImage(name, 0, 1, 2, 0, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, 4, texel);
    CHECK_BYTES(texel, ramp + 20, 4);
}

TEST(mipmaps_follow_the_base_level_when_asked) {
    glTexParameteri(GL_TEXTURE_1D, GL_GENERATE_MIPMAP, GL_TRUE);
    upload_rgba(2, ramp);
    CHECK_BYTES(texels_of(GL_TEXTURE_1D, 1), BYTES(3, 4, 5, 6), 4);
    glTexSubImage1D(GL_TEXTURE_1D, 0, 0, 1, GL_RGBA, GL_UNSIGNED_BYTE, ramp + 8);
    CHECK_BYTES(texels_of(GL_TEXTURE_1D, 1), BYTES(7, 8, 9, 10), 4);
}

TEST_BOTH(immutable_storage_can_be_cleared_but_not_respecified) {
    GLuint name = new_texture(GL_TEXTURE_1D);
    CHECK_ERROR(GL_INVALID_OPERATION, glTexStorage1D(GL_TEXTURE_1D, 3, GL_RGBA8, 3));
    CHECK_ERROR(GL_INVALID_ENUM, glTexStorage1D(GL_TEXTURE_1D, 2, GL_RGBA, 3));
    glTexStorage1D(GL_TEXTURE_1D, 2, GL_RGBA8, 3);
    CHECK_ERROR(GL_INVALID_OPERATION, upload_rgba(3, ramp));
    glClearTexSubImage(name, 0, 1, 0, 0, 2, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, ramp);
    CHECK_TEXELS(0, 0, 0, 0, 1, 2, 3, 255, 1, 2, 3, 255);
}

TEST_BOTH(an_image_copy_moves_bits_between_compatible_formats) {
    GLuint source = new_texture(GL_TEXTURE_2D), destination = new_texture(GL_TEXTURE_1D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R32UI, 2, 2);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, GL_RED_INTEGER, GL_UNSIGNED_INT, ramp);
    glTexStorage1D(GL_TEXTURE_1D, 1, GL_RGBA8, 2);
    glCopyImageSubData(source, GL_TEXTURE_2D, 0, 1, 1, 0, destination, GL_TEXTURE_1D, 0, 1, 0, 0, 1, 1, 1);
    CHECK_TEXELS(0, 0, 0, 0, 13, 14, 15, 16);
    destination = new_texture(GL_TEXTURE_1D);
    glTexStorage1D(GL_TEXTURE_1D, 1, GL_RGB8, 2);
    CHECK_ERROR(GL_INVALID_OPERATION,
                glCopyImageSubData(source, GL_TEXTURE_2D, 0, 0, 0, 0, destination, GL_TEXTURE_1D, 0, 0, 0, 0, 1, 1, 1));
}

TEST(a_list_keeps_the_pixels_and_store_modes_of_compile_time) {
    GLubyte data[8] = {0, 0, 0, 0, 1, 2, 3, 4};
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glNewList(1, GL_COMPILE);
    upload_rgba(1, data);
    glTexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_RGB, 8, 0, GL_RGB, GL_FLOAT, NULL);
    glEndList();
    CHECK_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), 8);
    CHECK_EQ(width_1d(), 0);
    memset(data, 9, sizeof data);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 0);
    glPixelTransferf(GL_RED_SCALE, 10);
    glCallList(1);
    CHECK_TEXELS(10, 2, 3, 4);
}

TEST(the_attribute_stack_saves_bindings_and_parameters) {
    GLuint name = new_texture(GL_TEXTURE_1D);
    GLint filter;
    glPushAttrib(GL_TEXTURE_BIT);
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    glBindTexture(GL_TEXTURE_1D, 0);
    glPopAttrib();
    CHECK_EQ(get_integer(GL_TEXTURE_BINDING_1D), name);
    glGetTexParameteriv(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, &filter);
    CHECK_EQ(filter, GL_NEAREST_MIPMAP_LINEAR);
}
