/* A scene runs on other threads while the program goes on calling. Nothing that the program does next may tell. */
#include "shader/programs.h"

enum { SIZE = 512 };

static GLuint new_texture(GLsizei size, const void *texels) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    return texture;
}

struct slow_scene {
    GLuint source, block, target;
};

/* Records a scene that takes many milliseconds. It makes its target yellow: red from a texture, green from a block. */
static struct slow_scene record_slow_scene(void) {
    struct slow_scene scene;
    GLuint framebuffer;
    scene.target = new_texture(SIZE, NULL);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, scene.target, 0);
    scene.source = new_texture(1, (GLubyte[]){255, 0, 0, 255});
    glGenBuffers(1, &scene.block);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, scene.block);
    glBufferData(GL_UNIFORM_BUFFER, 32, (float[]){0, 1, 0, 0, 0, 1, 0, 0}, GL_STREAM_DRAW);
    use_shaders(COVER, NULL, GLSL(uniform sampler2D source; layout(std140) uniform Block { vec4 greens[2]; }; out vec4 colour;
        void main() {
            float x = gl_FragCoord.x;
            for (int k = 0; k < 100; k++) x = sin(x);
            colour = texture(source, vec2(x)) + greens[int(x > 0.)];
        }));
    glViewport(0, 0, SIZE, SIZE);
    cover();
    return scene;
}

/* The last tile to be shaded is the upper right one. */
static void check_last_tile_is_yellow(void) { CHECK_PIXEL(SIZE - 1, SIZE - 1, 255, 255, 0, 255); }

TEST_CORE(writing_what_it_reads_does_not_change_it) {
    for (int way = 0; way < 4; way++) {
        record_slow_scene();
        glFlush();
        const float zeros[8] = {0};
        if (way == 0) glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_FLOAT, zeros);
        if (way == 1) glBufferSubData(GL_UNIFORM_BUFFER, 4, 28, zeros);
        if (way == 2) glBufferData(GL_UNIFORM_BUFFER, 32, zeros, GL_STREAM_DRAW);
        if (way == 3) memset(glMapBuffer(GL_UNIFORM_BUFFER, GL_WRITE_ONLY), 0, 32);
        check_last_tile_is_yellow();
    }
}

TEST_CORE(a_fence_covers_an_unsynchronized_write) {
    record_slow_scene();
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    CHECK_EQ(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    memset(glMapBufferRange(GL_UNIFORM_BUFFER, 0, 32, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT), 0, 32);
    check_last_tile_is_yellow();
}

TEST_CORE(writing_its_target_comes_after_it) {
    struct slow_scene scene = record_slow_scene();
    glFlush();
    glBindTexture(GL_TEXTURE_2D, scene.target);
    glTexSubImage2D(GL_TEXTURE_2D, 0, SIZE - 2, SIZE - 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){0, 0, 255, 255});
    glFinish();
    CHECK_PIXEL(SIZE - 2, SIZE - 1, 0, 0, 255, 255);
    check_last_tile_is_yellow();
}

TEST_CORE(every_stage_of_the_next_scene_samples_its_result) {
    GLuint window = get_integer(GL_DRAW_FRAMEBUFFER_BINDING);
    for (int in_vertices = 0; in_vertices < 2; in_vertices++) {
        struct slow_scene scene = record_slow_scene();
        glBindFramebuffer(GL_FRAMEBUFFER, window);
        glBindTexture(GL_TEXTURE_2D, scene.target);
        glClear(GL_COLOR_BUFFER_BIT);
        if (in_vertices) {
            use_shaders(GLSL(uniform sampler2D t; out vec4 seen; void main() {
                seen = texelFetch(t, ivec2(511), 0);
                gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1);
            }), NULL, GLSL(in vec4 seen; out vec4 colour; void main() { colour = seen; }));
        } else {
            use_shaders(COVER, NULL, GLSL(uniform sampler2D t; out vec4 colour; void main() { colour = texelFetch(t, ivec2(511), 0); }));
        }
        cover();
        CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 255, 0, 255);
    }
}

TEST_CORE(a_query_counts_all_of_it) {
    GLuint query, samples = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    record_slow_scene();
    glEndQuery(GL_SAMPLES_PASSED);
    glFlush();
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    CHECK_EQ(samples, SIZE * SIZE);
}
