/* Textures as shaders see them, in both profiles. */
#include "textures.h"

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, (const char *[]){"#version 330\n", source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

/* Covers the framebuffer with the value of `expression`, in which `image` is a sampler of the given type. */
static void shade(const char *type, const char *expression) {
    char fragment[256];
    snprintf(fragment, sizeof fragment, "uniform %s image; out vec4 color; void main() { color = vec4(%s); }", type,
             expression);
    GLuint program = glCreateProgram(), array;
    attach(program, GL_VERTEX_SHADER,
           "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }");
    attach(program, GL_FRAGMENT_SHADER, fragment);
    glLinkProgram(program);
    glUseProgram(program);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

#define CHECK_SHADE(type, expression, ...) (shade(type, expression), CHECK_RECT_NEAR(3, 3, 2, 2, 1, __VA_ARGS__))

TEST_BOTH(missing_components_are_filled_in_and_an_incomplete_texture_is_black) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RG8, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, BYTES(10, 20, 30, 40, 50, 60, 70, 80));
    CHECK_SHADE("sampler1D", "texture(image, 0.75)", 0, 0, 0, 255);
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    CHECK_SHADE("sampler1D", "texture(image, 0.75)", 50, 60, 0, 255);
}

TEST_BOTH(a_sampler_object_overrides_the_parameters) {
    GLuint sampler;
    glTexImage1D(GL_TEXTURE_1D, 0, GL_SRGB8, 2, 0, GL_RED, GL_UNSIGNED_BYTE, BYTES(0, 255));
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glBindSampler(0, sampler);
    CHECK_SHADE("sampler1D", "texture(image, 0.5)", 128, 0, 0, 255);
    glDeleteSamplers(1, &sampler);
    CHECK_SHADE("sampler1D", "texture(image, 0.5)", 0, 0, 0, 255);
}

TEST_BOTH(integers_need_nearest_filters) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_R16I, 1, 0, GL_RED_INTEGER, GL_SHORT, (GLshort[]){-300});
    CHECK_SHADE("isampler1D", "texture(image, 0.5).r == -300", 0, 0, 0, 0);
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    CHECK_SHADE("isampler1D", "texture(image, 0.5).r == -300", 255, 255, 255, 255);
}

TEST_BOTH(a_depth_stencil_texture_gives_depth_a_comparison_or_stencil) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH24_STENCIL8, 1, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8,
                 (GLuint[]){0x33333307});
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    int others = test_is_core ? 0 : 51;
    CHECK_SHADE("sampler1D", "texture(image, 0.5)", 51, others, others, 255);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    CHECK_SHADE("sampler1DShadow", "texture(image, vec3(0, 0, 0.1)), texture(image, vec3(0.3)), 0, 0", 255, 0, 0, 0);
    glTexParameteri(GL_TEXTURE_1D, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_STENCIL_INDEX);
    CHECK_SHADE("usampler1D", "float(texture(image, 0.5).r) / 255.0", 7, 7, 7, 7);
}

TEST(the_size_of_a_texture_leaves_out_its_border) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_R8, 4, 1, GL_RED, GL_UNSIGNED_BYTE, BYTES(10, 20, 30, 40));
    set_filters(GL_TEXTURE_1D, GL_NEAREST, GL_NEAREST);
    CHECK_SHADE("sampler1D", "textureSize(image, 0) / 255.0, texelFetch(image, 0, 0).r, 0, 0", 2, 20, 0, 0);
}

TEST_BOTH(a_buffer_texture_follows_its_buffer) {
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RG8, new_buffer(GL_TEXTURE_BUFFER, 4, BYTES(10, 20, 30, 40)));
    CHECK_SHADE("samplerBuffer", "texelFetch(image, 1)", 30, 40, 0, 255);
    glBufferSubData(GL_TEXTURE_BUFFER, 2, 1, BYTES(99));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(3, 3, 99, 40, 0, 255);
}
