/* Workloads that are bound by the cost of each call: streamed data, and names between shapes. Driven by run.py. */
#include "stage.h"

/* ---- stream ---- */

enum { RING_BYTES = 4 << 20, BLOCK_BYTES = 256 };
static float data[1 << 18];

/* A small triangle at the place that `where` numbers. */
#define SMALL_TRIANGLE \
    "#version 330\n uniform int where; vec4 corner() {" \
    "return vec4((vec2(where % 100, where / 100) + vec2(gl_VertexID & 1, gl_VertexID >> 1)) / 51. - .99, 0, 1); }"
#define TINTED GLSL(flat in vec4 tint; out vec4 colour; void main() { colour = tint; })

static void fill_data(void) {
    for (size_t k = 0; k < sizeof data / sizeof *data; k++) data[k] = noise(k);
}

static void setup_buffer_data(void) {
    fill_data();
    buffer(GL_ARRAY_BUFFER, sizeof data, data);
    attribute(0, 4, GL_FLOAT, 0, 0);
    program(SMALL_TRIANGLE "in vec4 given; flat out vec4 tint; void main() { gl_Position = corner(); tint = given; }", NULL, TINTED);
}

/* A megabyte is specified anew for each draw. */
static void buffer_data(int i) {
    clear();
    for (int k = 0; k < 100; k++) {
        data[8] = (k + i) % 7 / 7.f;
        glBufferData(GL_ARRAY_BUFFER, sizeof data, data, GL_STREAM_DRAW);
        glUniform1i(UNIFORM("where"), k);
        cover();
    }
}

static void setup_uniform_array(void) {
    fill_data();
    program(SMALL_TRIANGLE "uniform mat4 m[64]; flat out vec4 tint;"
                           "void main() { gl_Position = corner(); tint = m[(where + gl_VertexID) % 64][0]; }", NULL, TINTED);
    glUniformMatrix4fv(UNIFORM("m"), 64, GL_FALSE, data);
}

/* One small uniform changes between draws whose vertices index a large one. */
static void uniform_array(int i) {
    GLint where = UNIFORM("where");
    clear();
    for (int k = 0; k < 5000; k++) {
        glUniform1i(where, k + i % 32);
        cover();
    }
}

static void setup_uniform_ring(void) {
    fill_data();
    buffer(GL_UNIFORM_BUFFER, RING_BYTES, NULL);
    program(SMALL_TRIANGLE "void main() { gl_Position = corner(); }", NULL,
            GLSL(layout(std140) uniform Block { vec4 tints[16]; }; out vec4 colour;
                 void main() { colour = tints[int(gl_FragCoord.x) % 16]; }));
}

/* Each draw's block is appended to one large buffer. */
static void uniform_ring(int i) {
    GLint where = UNIFORM("where");
    clear();
    for (int k = 0; k < 300; k++) {
        GLintptr offset = (i * 300 + k) * BLOCK_BYTES % RING_BYTES;
        glBufferSubData(GL_UNIFORM_BUFFER, offset, BLOCK_BYTES, data + k);
        glBindBufferRange(GL_UNIFORM_BUFFER, 0, 1, offset, BLOCK_BYTES);
        glUniform1i(where, k);
        cover();
    }
}

/* ---- names ---- */

enum { SHAPES = 20000 };

static void nothing(void) {}

static void shapes(int i, int are_named) {
    clear();
    for (int k = 0; k < SHAPES; k++) {
        float x = (k + i % 32) % 200 / 100.f - 1, y = k / 200 / 50.f - 1;
        if (are_named) glLoadName(k);
        glBegin(GL_QUADS);
        glVertex2f(x, y), glVertex2f(x + .005f, y), glVertex2f(x + .005f, y + .01f), glVertex2f(x, y + .01f);
        glEnd();
    }
}

static void without_names(int i) { shapes(i, 0); }
static void with_names(int i) { shapes(i, 1); }

/* Every shape is a hit. The frame shows whether each was counted. */
static void selection(int i) {
    static GLuint hits[4 * SHAPES];
    glSelectBuffer(4 * SHAPES, hits);
    glRenderMode(GL_SELECT);
    glPushName(0);
    shapes(i, 1);
    glClearColor(0, glRenderMode(GL_RENDER) == SHAPES, 0, 1);
    clear();
}

static const struct scene scenes[] = {
    {"stream/buffer-data", setup_buffer_data, buffer_data},
    {"stream/uniform-array", setup_uniform_array, uniform_array},
    {"stream/uniform-ring", setup_uniform_ring, uniform_ring},
    {"names/none", nothing, without_names},
    {"names/render", nothing, with_names},
    {"names/select", nothing, selection},
};

int main(int argc, char **argv) { return run(scenes, sizeof scenes / sizeof *scenes, argc, argv); }
