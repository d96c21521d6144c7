/* Long loops run to their end, and endless ones are cut off. */
#include "programs.h"

/* Draws one pixel of an integer target with a shader that reads `uniform int n`, and returns its red. */
static GLint result_of(const char *fragment, GLint n) {
    GLuint framebuffer, target;
    GLint red[4] = {-1};
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &target);
    glBindRenderbuffer(GL_RENDERBUFFER, target);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32I, 1, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target);
    glUniform1i(glGetUniformLocation(use_shaders(COVER, NULL, fragment), "n"), n);
    cover();
    glReadPixels(0, 0, 1, 1, GL_RGBA_INTEGER, GL_INT, red);
    return red[0];
}

#define COUNTING(...) GLSL(uniform int n; out ivec4 result; void main() { \
    int rounds = int(gl_FragCoord.x); __VA_ARGS__ rounds++; result = ivec4(rounds); })

TEST_CORE(a_loop_runs_all_its_rounds) {
    CHECK_EQ(result_of(COUNTING(for (int i = 0; i < n; i++)), 200000), 200000);
    CHECK_EQ(result_of(COUNTING(for (int i = 0; i < n; i++)), 16000000), 16000000);
}

TEST_CORE(nested_loops_run_all_their_rounds) {
    CHECK_EQ(result_of(COUNTING(for (int i = 0; i < n; i++) for (int j = 0; j < n; j++)), 400), 160000);
}

static void count_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                          const void *count) {
    (void)source, (void)type, (void)id, (void)severity, (void)length;
    *(int *)count += strstr(text, "cut off") != NULL;
}

/* Were each batch cut off by itself, the thousands of them here would take hours, and the harness would end the case. */
TEST_CORE(an_endless_loop_ends_its_whole_draw_and_the_next_draw_works) {
    int messages = 0;
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(count_message, &messages);
    GLuint program = use_shaders(COVER, NULL, GLSL(uniform int step; out vec4 colour; void main() {
        int i = int(gl_FragCoord.x);
        while (i < 100) i += step;
        colour = vec4(0, i >= 100, 0, 1);
    }));
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 500);
    glFinish();
    CHECK_EQ(messages, 1);

    glUniform1i(glGetUniformLocation(program, "step"), 1);
    cover();
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 255, 0, 255);
}

TEST_CORE(an_endless_vertex_shader_ends_its_draw) {
    use_shaders(GLSL(uniform float step; void main() {
        float x = float(gl_VertexID & 1);
        while (x < 2.) x += step;
        gl_Position = vec4(x, gl_VertexID, 0, 1);
    }), NULL, GLSL(out vec4 colour; void main() { colour = vec4(1); }));
    glDrawArrays(GL_TRIANGLES, 0, 600000);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 0, 0, 0);
}
