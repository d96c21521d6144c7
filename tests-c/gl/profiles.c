/* What each profile has: commands, enums, state and formats. */
#include "textures.h"

#define CHECK_COMPATIBILITY_ONLY(error, call) CHECK_ERROR(test_is_core ? (error) : GL_NO_ERROR, call)

TEST_BOTH(commands_follow_the_profile) {
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_OPERATION, glLoadIdentity());
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_OPERATION, glBindProgramARB(GL_VERTEX_PROGRAM_ARB, 0));
    /* Any name of a command that the profile has will do. */
    CHECK_ERROR(GL_NO_ERROR, glActiveTextureARB(GL_TEXTURE0));
}

TEST_BOTH(enums_follow_the_profile) {
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glHint(GL_FOG_HINT, GL_NICEST));
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE));
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP));
    /* An extension of both profiles lists this one. */
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glEnable(GL_POINT_SPRITE));
}

TEST_BOTH(an_enum_with_two_uses_keeps_the_one_that_the_profile_has) {
    CHECK_ERROR(GL_NO_ERROR, glBindTexture(GL_TEXTURE_2D, 0));
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glEnable(GL_TEXTURE_2D));
    CHECK_ERROR(GL_NO_ERROR, glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_ALPHA));
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glTexImage1D(GL_TEXTURE_1D, 0, GL_R8, 1, 0, GL_ALPHA, GL_FLOAT, NULL));
    CHECK_COMPATIBILITY_ONLY(GL_INVALID_ENUM, glIsEnabled(GL_VERTEX_ARRAY));
}

TEST_BOTH(formats_follow_the_profile) {
    const GLenum formats[] = {3, GL_ALPHA, GL_LUMINANCE8, GL_INTENSITY16F_ARB, GL_COLOR_INDEX8_EXT};
    for (size_t i = 0; i < COUNT(formats); i++) {
        GLenum given = formats[i] == GL_COLOR_INDEX8_EXT && !test_is_core ? GL_COLOR_INDEX : GL_RED;
        CHECK_COMPATIBILITY_ONLY(GL_INVALID_VALUE, glTexImage1D(GL_TEXTURE_1D, 0, formats[i], 1, 0, given, GL_BYTE, NULL));
    }
}

/* Beyond GL_TEXTURE31, the units have the values of other enums, some of which the core profile lacks. */
TEST_BOTH(every_texture_unit_can_be_selected) {
    for (int unit = 0; unit < get_integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS); unit++)
        CHECK_ERROR(GL_NO_ERROR, glActiveTexture(GL_TEXTURE0 + unit));
}

TEST_BOTH(what_the_first_release_took_beyond_the_registry_stays) {
    GLint values[2];
    CHECK_ERROR(GL_NO_ERROR, glGetIntegerv(GL_ALIASED_POINT_SIZE_RANGE, values));
    CHECK_ERROR(GL_NO_ERROR, glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_LEVELS, values));
}
