/* Data that changes between draws: each draw must see its own, and a frame's memory must stay bounded. */
#include "shader/programs.h"

#include <sys/resource.h>

enum { MEGABYTE = 1 << 20, PIXELS = TEST_SIZE * TEST_SIZE };

static long peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss / 1024;
}

/* A scene keeps 32 MB alive at most. The rest is for the allocator, and for the object that is in use. */
static void check_bounded(long peak_before) {
    glFinish();
    CHECK_THAT(peak_megabytes() - peak_before < 56, "the peak has grown by %ld MB", peak_megabytes() - peak_before);
}

/* Draw number `n` gets a pixel of its own, and should give it the red `n % 251`. */
static void aim_at(int n) { glViewport(n % TEST_SIZE, n / TEST_SIZE % TEST_SIZE, 1, 1); }
static float red_of(int n) { return n % 251 / 255.f; }

static void check_draws(int count) {
    static GLubyte reds[PIXELS];
    glReadPixels(0, 0, TEST_SIZE, TEST_SIZE, GL_RED, GL_UNSIGNED_BYTE, reds);
    for (int n = count > PIXELS ? count - PIXELS : 0; n < count; n++)
        REQUIRE(CHECK_THAT(reds[n % PIXELS] == n % 251, "draw %d gave %d", n, reds[n % PIXELS]));
}

#define RED_FROM_ATTRIBUTE GLSL(layout(location = 1) in float given; flat out float red; \
    void main() { red = given; gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); })
#define SHOW_RED GLSL(flat in float red; out vec4 colour; void main() { colour = vec4(red); })

static float data[MEGABYTE / sizeof(float)];

static void use_vertex_buffer(GLuint name, int n) {
    data[2] = red_of(n);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBufferData(GL_ARRAY_BUFFER, sizeof data, data, GL_STREAM_DRAW);
    glVertexAttribPointer(1, 1, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(1);
}

TEST(orphaned_and_deleted_buffers_count_towards_the_scene) {
    use_shaders(RED_FROM_ATTRIBUTE, NULL, SHOW_RED);
    long peak = peak_megabytes();
    for (int n = 0; n < 600; n++) {
        use_vertex_buffer(1, n);
        aim_at(n);
        cover();
        if (n >= 300) glDeleteBuffers(1, &(GLuint){1});
    }
    check_bounded(peak);
    check_draws(600);
}

TEST(redefined_and_deleted_textures_count_towards_the_scene) {
    use_shaders(COVER, NULL, GLSL(uniform sampler2D t; out vec4 colour; void main() { colour = texelFetch(t, ivec2(0), 0); }));
    long peak = peak_megabytes();
    for (int n = 0; n < 400; n++) {
        data[0] = red_of(n);
        glBindTexture(GL_TEXTURE_2D, 1);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_R32F, 512, 512 - n % 2, 0, GL_RED, GL_FLOAT, data);
        aim_at(n);
        cover();
        if (n >= 200) glDeleteTextures(1, &(GLuint){1});
    }
    check_bounded(peak);
    check_draws(400);
}

TEST(client_arrays_count_towards_the_scene) {
    enum { LAST = COUNT(data) - 3 };
    use_shaders(GLSL(layout(location = 1) in float given; flat out float red;
                     void main() { red = given; gl_Position = vec4(0, 0, 0, 1); }), NULL, SHOW_RED);
    glBindVertexArray(0);
    glVertexAttribPointer(1, 1, GL_FLOAT, GL_FALSE, 0, data);
    glEnableVertexAttribArray(1);
    long peak = peak_megabytes();
    for (int n = 0; n < 300; n++) {
        data[LAST] = red_of(n);
        aim_at(n);
        glDrawElements(GL_POINTS, 2, GL_UNSIGNED_INT, (GLuint[]){0, LAST});
    }
    check_bounded(peak);
    check_draws(300);
}

TEST(an_indexed_uniform_array_is_copied_once_and_counted) {
    static float matrices[64][16];
    GLuint program = use_shaders(COVER, NULL, GLSL(uniform mat4 m[64]; uniform float added; out vec4 colour;
        void main() { colour = m[int(gl_FragCoord.z) + 5] * vec4(1) + added; }));
    long peak = peak_megabytes();
    for (int n = 0; n < 5000; n++) {
        glUniform1f(glGetUniformLocation(program, "added"), red_of(n));
        aim_at(n);
        cover();
    }
    check_draws(5000);
    CHECK_THAT(peak_megabytes() - peak < 12, "an unchanged array took %ld MB", peak_megabytes() - peak);

    glUniform1f(glGetUniformLocation(program, "added"), 0);
    for (int n = 0; n < 15000; n++) {
        matrices[5][0] = red_of(n);
        glUniformMatrix4fv(glGetUniformLocation(program, "m"), 64, GL_FALSE, *matrices);
        aim_at(n);
        cover();
    }
    check_bounded(peak);
    check_draws(15000);
}

/* Writes 256 bytes before each of 300 draws, in turn to `slots` places of a buffer that is otherwise never touched. */
static void stream_uniform_block(int slots, bool whole_buffer_is_bound) {
    use_shaders(COVER, NULL, GLSL(layout(std140) uniform Block { vec4 c[16]; }; out vec4 colour;
        void main() { colour = c[int(gl_FragCoord.z)]; }));
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, 1);
    glBufferData(GL_UNIFORM_BUFFER, 64 * MEGABYTE, NULL, GL_STREAM_DRAW);
    void *address = glMapBuffer(GL_UNIFORM_BUFFER, GL_READ_ONLY);
    glUnmapBuffer(GL_UNIFORM_BUFFER);
    long peak = peak_megabytes();
    for (int n = 0; n < 300; n++) {
        data[0] = red_of(n);
        glBufferSubData(GL_UNIFORM_BUFFER, n % slots * 256, 256, data);
        if (!whole_buffer_is_bound) glBindBufferRange(GL_UNIFORM_BUFFER, 0, 1, n % slots * 256, 256);
        aim_at(n);
        cover();
    }
    check_draws(300);
    CHECK_THAT(peak_megabytes() - peak < 12, "the buffer's other pages took %ld MB", peak_megabytes() - peak);
    CHECK(glMapBuffer(GL_UNIFORM_BUFFER, GL_READ_ONLY) == address);
}

TEST(a_uniform_buffer_is_appended_to_in_place) { stream_uniform_block(300, false); }
TEST(a_uniform_buffer_is_used_as_a_ring_in_place) { stream_uniform_block(7, false); }
TEST(one_block_of_a_uniform_buffer_is_rewritten_in_place) { stream_uniform_block(1, true); }

TEST(a_draw_keeps_the_vertices_and_indices_that_are_overwritten_after_it) {
    use_shaders(RED_FROM_ATTRIBUTE, NULL, SHOW_RED);
    use_vertex_buffer(1, 0);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 2);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, 64, NULL, GL_STREAM_DRAW);
    for (int n = 0; n < 3000; n++) {
        glBufferSubData(GL_ARRAY_BUFFER, 8, 4, &(float){red_of(n)});
        glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, 3, (GLubyte[]){0, 1, 2});
        aim_at(n);
        if (n % 2) cover();
        else glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, NULL);
        memset(glMapBufferRange(GL_ELEMENT_ARRAY_BUFFER, 0, 3, GL_MAP_WRITE_BIT), 0, 3);
        glUnmapBuffer(GL_ELEMENT_ARRAY_BUFFER);
    }
    check_draws(3000);
}

TEST(a_draw_keeps_the_texels_that_are_overwritten_after_it) {
    use_shaders(COVER, NULL, GLSL(uniform sampler2D t; out vec4 colour; void main() { colour = texelFetch(t, ivec2(0), 0); }));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    /* A small image is set aside for the draws; for a large one, they are run. */
    for (int side = 4; side <= 512; side *= 128) {
        glClear(GL_COLOR_BUFFER_BIT);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_R32F, side, side, 0, GL_RED, GL_FLOAT, NULL);
        for (int n = 0; n < 300; n++) {
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RED, GL_FLOAT, &(float){red_of(n)});
            aim_at(n);
            cover();
        }
        check_draws(300);
    }
}

TEST(a_display_list_copies_only_what_it_uses_of_a_buffer) {
    static const float corners[] = {-1, -1, 3, -1, -1, 3};
    long peak = peak_megabytes();
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int n = 1; n <= 200; n++) {
        memcpy(data + 2 * n, corners, sizeof corners);
        glBufferData(GL_ARRAY_BUFFER, sizeof data, data, GL_STATIC_DRAW);
        glVertexPointer(2, GL_FLOAT, 0, NULL);
        glNewList(n, GL_COMPILE);
        glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){n, n + 1, n + 2});
        glEndList();
    }
    memset(glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof data, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT), 0, sizeof data);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glCallList(200);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 255, 255, 255);
    check_bounded(peak);
}
