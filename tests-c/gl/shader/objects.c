/* Shader and program objects, and their uniforms. */
#include "programs.h"

#define TINTED GLSL(uniform vec4 tint; out vec4 color; void main() { color = tint; })

TEST_BOTH(deleted_objects_live_while_they_are_held) {
    GLuint program = glCreateProgram(), shader = attach_shader(program, GL_VERTEX_SHADER, COVER);
    glDeleteProgram(link_and_use(program));
    CHECK(glIsProgram(program) && glIsShader(shader));
    CHECK_ERROR(GL_INVALID_OPERATION, glCompileShader(program));
    glUseProgram(0);
    CHECK(!glIsProgram(program) && !glIsShader(shader));
    CHECK_ERROR(GL_INVALID_VALUE, glUseProgram(program));
}

TEST_BOTH(a_failed_link_leaves_the_old_code_in_use) {
    GLuint program = use_shaders(COVER, NULL, TINTED);
    glUniform4f(glGetUniformLocation(program, "tint"), 0, 1, 0, 1);
    attach_shader(program, GL_FRAGMENT_SHADER, TINTED);
    glLinkProgram(program);
    CHECK_ERROR(GL_INVALID_OPERATION, glUseProgram(program));
    cover();
    CHECK_PIXEL(3, 3, 0, 255, 0, 255);
}

TEST_BOTH(source_is_joined_from_strings_of_any_length) {
    const char *strings[] = {"void main() IGNORED", "{ oops; }", "\n\0junk"};
    const GLint lengths[] = {12, -1, 6};
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    char text[64];
    glShaderSource(shader, 3, strings, lengths);
    glGetShaderSource(shader, sizeof text, NULL, text);
    CHECK(strcmp(text, "void main() { oops; }\n") == 0);
    glCompileShader(shader);
    glGetShaderInfoLog(shader, 15, NULL, text);
    CHECK(strcmp(text, "0:1(15): error") == 0);
}

TEST_BOTH(the_log_names_utf16_and_lists_every_error) {
    const char wide[] = "\xff\xfe#\0v\0e\0r\0s\0i\0o\0n\0";
    for (int measured = 0; measured < 2; measured++) {
        const char *log = compile_log(GL_VERTEX_SHADER, wide, measured ? (GLint)sizeof wide - 1 : -1);
        CHECK(log && strstr(log, "UTF-16"));
    }
    const char *log = compile_log(GL_VERTEX_SHADER, "void main() {\n first;\n second;\n}", -1);
    CHECK(log && strstr(log, "0:2(2): error: `first`") && strstr(log, "0:3(2): error: `second`"));
}

TEST_BOTH(uniforms_check_their_types_and_read_no_more_than_fits) {
    GLuint program = use_shaders(COVER, NULL, GLSL(
        uniform mat2x3 m; uniform bvec2 b; uniform float a[3]; uniform sampler2D s; out vec4 color;
        void main() { color = texture(s, vec2(b) * a[2] + m[1].xy); }));
    GLint m = glGetUniformLocation(program, "m"), b = glGetUniformLocation(program, "b");
    float got[6], *two = guarded_bytes(2 * sizeof *two);
    glUniformMatrix2x3fv(m, 1, GL_TRUE, (const float[]){1, 2, 3, 4, 5, 6});
    glGetUniformfv(program, m, got);
    CHECK_BYTES(got, ((const float[]){1, 3, 5, 2, 4, 6}), sizeof got);
    glUniform2f(b, -0.0f, 0.5f);
    glGetUniformfv(program, b, got);
    CHECK(got[0] == 0 && got[1] == 1);
    two[1] = 7;
    glUniform1fv(glGetUniformLocation(program, "a[1]"), 100, two);
    glGetUniformfv(program, glGetUniformLocation(program, "a[2]"), got);
    CHECK(got[0] == 7);
    CHECK_ERROR(GL_NO_ERROR, glUniform1f(-1, 0));
    CHECK_ERROR(GL_INVALID_OPERATION, glUniform1i(glGetUniformLocation(program, "a"), 1));
    CHECK_ERROR(GL_INVALID_OPERATION, glUniform2fv(b, 2, got));
    CHECK_ERROR(GL_INVALID_OPERATION, glUniform1f(12345, 0));
    CHECK_ERROR(GL_INVALID_VALUE, glUniform1i(glGetUniformLocation(program, "s"), -1));
}

TEST(a_display_list_keeps_a_copy_of_uniform_data) {
    GLuint program = use_shaders(COVER, NULL, TINTED);
    float tint[4] = {0, 0, 1, 1};
    glNewList(1, GL_COMPILE);
    glUniform4fv(glGetUniformLocation(program, "tint"), 1, tint);
    glEndList();
    tint[0] = 1;
    glCallList(1);
    cover();
    CHECK_PIXEL(3, 3, 0, 0, 255, 255);
}

TEST_BOTH(samplers_of_two_types_cannot_share_a_unit) {
    GLuint program = use_shaders(COVER, NULL, GLSL(
        uniform sampler2D flat_map; uniform samplerCube cube; out vec4 color;
        void main() { color = texture(flat_map, vec2(0)) + texture(cube, vec3(1)); }));
    for (GLint unit = 0; unit < 2; unit++) {
        GLint valid;
        glUniform1i(glGetUniformLocation(program, "cube"), unit);
        glValidateProgram(program);
        glGetProgramiv(program, GL_VALIDATE_STATUS, &valid);
        CHECK_EQ(valid, unit);
        CHECK_ERROR(unit ? GL_NO_ERROR : GL_INVALID_OPERATION, cover());
    }
}
