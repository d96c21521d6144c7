/* Transform feedback: what is recorded, where it goes, what the queries count, and what is refused. */
#include "shader/programs.h"
#include "textures.h"

/* What buffers hold where nothing has been recorded. */
#define UNTOUCHED (-1.0f)

#define CHECK_RECORDED(buffer, ...) CHECK_BYTES(contents(buffer), FLOATS(__VA_ARGS__), sizeof FLOATS(__VA_ARGS__))

enum { FLOATS_IN_BUFFER = 16 };

static const char numbering[] = GLSL(
    out float number;
    out vec2 pair;
    void main() {
        number = gl_VertexID + 10 * gl_InstanceID;
        pair = vec2(100, 200) + number;
        gl_Position = vec4(0, 0, 0, 1);
    });

static GLuint use_recording(const char *geometry, GLenum mode, int count, const char *const *varyings) {
    GLuint program = glCreateProgram(), array;
    attach_shader(program, GL_VERTEX_SHADER, numbering);
    if (geometry) attach_shader(program, GL_GEOMETRY_SHADER, geometry);
    attach_shader(program, GL_FRAGMENT_SHADER, GLSL(out vec4 color; void main() { color = vec4(1); }));
    glTransformFeedbackVaryings(program, count, varyings, mode);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    return link_and_use(program);
}

static GLuint use_numbers(void) { return use_recording(NULL, GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"number"}); }

static GLuint new_output(GLuint index) {
    GLfloat values[FLOATS_IN_BUFFER];
    for (size_t i = 0; i < COUNT(values); i++) values[i] = UNTOUCHED;
    GLuint buffer = new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof values, values);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, buffer);
    return buffer;
}

static const GLfloat *contents(GLuint buffer) {
    static GLfloat values[FLOATS_IN_BUFFER];
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, sizeof values, values);
    return values;
}

static void record(GLenum recorded, GLenum drawn, GLsizei count) {
    glBeginTransformFeedback(recorded);
    glDrawArrays(drawn, 0, count);
    glEndTransformFeedback();
}

static GLuint begin_query(GLenum target) {
    GLuint query;
    glGenQueries(1, &query);
    glBeginQuery(target, query);
    return query;
}

static GLuint end_query(GLenum target, GLuint query) {
    GLuint result = ~0u;
    glEndQuery(target);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    return result;
}

TEST_BOTH(interleaved_varyings_come_in_the_order_named) {
    use_recording(NULL, GL_INTERLEAVED_ATTRIBS, 2, (const char *[]){"pair", "number"});
    GLuint buffer = new_output(0);
    record(GL_POINTS, GL_POINTS, 2);
    CHECK_RECORDED(buffer, 100, 200, 0, 101, 201, 1, UNTOUCHED);
}

TEST_BOTH(separate_varyings_go_to_a_buffer_each) {
    use_recording(NULL, GL_SEPARATE_ATTRIBS, 2, (const char *[]){"pair", "number"});
    GLuint pairs = new_output(0);
    GLuint numbers = new_output(1);
    record(GL_POINTS, GL_POINTS, 2);
    CHECK_RECORDED(pairs, 100, 200, 101, 201, UNTOUCHED);
    CHECK_RECORDED(numbers, 0, 1, UNTOUCHED);
}

TEST_BOTH(strips_and_loops_are_recorded_as_separate_primitives) {
    use_numbers();
    GLuint buffer = new_output(0);
    record(GL_LINES, GL_LINE_LOOP, 3);
    CHECK_RECORDED(buffer, 0, 1, 1, 2, 2, 0, UNTOUCHED);
    /* The second triangle keeps the winding of the first, and its last vertex last. */
    record(GL_TRIANGLES, GL_TRIANGLE_STRIP, 4);
    CHECK_RECORDED(buffer, 0, 1, 2, 2, 1, 3, UNTOUCHED);
    record(GL_TRIANGLES, GL_TRIANGLE_FAN, 4);
    CHECK_RECORDED(buffer, 0, 1, 2, 0, 2, 3, UNTOUCHED);
}

TEST_BOTH(draws_and_instances_append_until_the_next_begin) {
    use_numbers();
    GLuint buffer = new_output(0);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 5, 1);
    glDrawArraysInstanced(GL_POINTS, 0, 2, 2);
    glEndTransformFeedback();
    CHECK_RECORDED(buffer, 5, 0, 1, 10, 11, UNTOUCHED);
    record(GL_POINTS, GL_POINTS, 1);
    CHECK_RECORDED(buffer, 0, 0, 1, 10, 11, UNTOUCHED);
}

TEST_BOTH(a_full_range_takes_only_whole_primitives) {
    use_numbers();
    GLuint buffer = new_output(0);
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, sizeof(GLfloat), 5 * sizeof(GLfloat));
    GLuint generated = begin_query(GL_PRIMITIVES_GENERATED);
    GLuint written = begin_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    record(GL_TRIANGLES, GL_TRIANGLES, 9);
    CHECK_EQ(end_query(GL_PRIMITIVES_GENERATED, generated), 3);
    CHECK_EQ(end_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, written), 1);
    CHECK_RECORDED(buffer, UNTOUCHED, 0, 1, 2, UNTOUCHED, UNTOUCHED, UNTOUCHED);
}

TEST_BOTH(a_geometry_shader_decides_what_is_recorded) {
    const char *doubling = GLSL(
        layout(points) in;
        layout(line_strip, max_vertices = 2) out;
        in float number[];
        out float end;
        void main() {
            end = number[0];
            EmitVertex();
            end = number[0] + 0.5;
            EmitVertex();
        });
    use_recording(doubling, GL_INTERLEAVED_ATTRIBS, 1, (const char *[]){"end"});
    GLuint buffer = new_output(0);
    record(GL_LINES, GL_POINTS, 2);
    CHECK_RECORDED(buffer, 0, 0.5, 1, 1.5, UNTOUCHED);
}

TEST_BOTH(discarding_records_and_draws_nothing) {
    use_numbers();
    GLuint buffer = new_output(0);
    glClear(GL_COLOR_BUFFER_BIT);
    glPointSize(4);
    glEnable(GL_RASTERIZER_DISCARD);
    record(GL_POINTS, GL_POINTS, 2);
    CHECK_RECORDED(buffer, 0, 1, UNTOUCHED);
    CHECK_PIXEL(TEST_SIZE / 2, TEST_SIZE / 2, 0, 0, 0, 0);
    glDisable(GL_RASTERIZER_DISCARD);
    record(GL_POINTS, GL_POINTS, 2);
    CHECK_PIXEL(TEST_SIZE / 2, TEST_SIZE / 2, 255, 255, 255, 255);
}

TEST_BOTH(what_was_recorded_can_be_drawn_at_once) {
    use_numbers();
    GLuint buffer = new_output(0);
    record(GL_POINTS, GL_POINTS, 3);
    use_shaders(GLSL(layout(location = 0) in float number;
                     void main() { gl_Position = vec4(number == 1 ? 3 : -1, number == 2 ? 3 : -1, 0, 1); }),
                NULL, GLSL(out vec4 color; void main() { color = vec4(0, 1, 0, 1); }));
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    cover();
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 0, 255, 0, 255);
}

TEST(immediate_mode_is_recorded_before_the_end) {
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, "varying float x; void main() { x = gl_Vertex.x; gl_Position = gl_Vertex; }");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"x"}, GL_INTERLEAVED_ATTRIBS);
    link_and_use(program);
    GLuint buffer = new_output(0);
    glBeginTransformFeedback(GL_POINTS);
    glBegin(GL_POINTS);
    glVertex2f(7, 0), glVertex2f(8, 0);
    glEnd();
    glEndTransformFeedback();
    CHECK_RECORDED(buffer, 7, 8, UNTOUCHED);
}

TEST_BOTH(misuse_is_refused_and_records_nothing) {
    CHECK_ERROR(GL_INVALID_OPERATION, glBeginTransformFeedback(GL_POINTS));
    CHECK_ERROR(GL_INVALID_OPERATION, glEndTransformFeedback());
    GLuint program = use_numbers();
    CHECK_ERROR(GL_INVALID_OPERATION, glBeginTransformFeedback(GL_POINTS));
    GLuint buffer = new_output(0);
    CHECK_ERROR(GL_INVALID_ENUM, glBeginTransformFeedback(GL_LINE_STRIP));
    CHECK_ERROR(GL_INVALID_VALUE, glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, 2, 4));

    glBeginTransformFeedback(GL_POINTS);
    CHECK_ERROR(GL_INVALID_OPERATION, glBeginTransformFeedback(GL_POINTS));
    CHECK_ERROR(GL_INVALID_OPERATION, glDrawArrays(GL_LINES, 0, 2));
    CHECK_ERROR(GL_INVALID_OPERATION, glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0));
    CHECK_ERROR(GL_INVALID_OPERATION, glUseProgram(0));
    CHECK_ERROR(GL_INVALID_OPERATION, glLinkProgram(program));
    glEndTransformFeedback();
    CHECK_RECORDED(buffer, UNTOUCHED);
}
