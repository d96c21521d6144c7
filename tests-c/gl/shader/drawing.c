/* Shaders and assembly programs that draw. */
#include "programs.h"

TEST_BOTH(neighbouring_fragments_take_their_own_paths) {
    use_shaders(COVER, NULL, GLSL(
        out vec4 color;
        int steps(int n) {
            for (int count = 0;; count++) {
                if (n == 1) return count;
                n = n % 2 == 0 ? n / 2 : 3 * n + 1;
            }
        }
        void main() {
            int x = int(gl_FragCoord.x), tally[20];
            if (x == 0) discard;
            for (int i = 0; i < 20; i++) tally[i] = i * x;
            color = vec4(steps(x), tally[x % 20] % 256, 0, 255) / 255.0;
        }));
    cover();
    CHECK_PIXEL(0, 5, 0, 0, 0, 0);
    for (int x = 1; x < TEST_SIZE; x++) {
        int steps = 0;
        for (int n = x; n != 1; n = n % 2 ? 3 * n + 1 : n / 2) steps++;
        CHECK_PIXEL(x, 5, steps, x % 20 * x % 256, 0, 255);
    }
}

TEST_BOTH(a_uniform_block_is_read_by_row_and_by_index) {
    GLuint program = use_shaders(COVER, NULL, GLSL(
        layout(std140, row_major) uniform Block { mat2 m; bool flags[2]; };
        out vec4 color;
        void main() { int i = int(gl_FragCoord.x) % 2; color = vec4(m[i], flags[i], 1); }));
    const float data[16] = {0, 0.2f, 9, 9, 0.4f, 1, 9, 9, 0, 9, 9, 9, 5};
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_UNIFORM_BUFFER, 3, buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof data, data, GL_STATIC_DRAW);
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Block"), 3);
    cover();
    CHECK_PIXEL(0, 0, 0, 102, 0, 255);
    CHECK_PIXEL(1, 0, 51, 255, 255, 255);
}

TEST_BOTH(a_geometry_shader_turns_a_point_into_a_square) {
    use_shaders(
        GLSL(out Data { vec4 tint; } data;
             void main() { data.tint = vec4(0, 1, 0, 1); gl_Position = vec4(-1, -1, 0, 1); }),
        GLSL(layout(points) in; layout(triangle_strip, max_vertices = 4) out;
             in Data { vec4 tint; } data[]; flat out vec4 tint;
             void main() {
                 for (int i = 0; i < 4; i++) {
                     tint = data[0].tint;
                     gl_Position = gl_in[0].gl_Position + vec4(i % 2, i / 2, 0, 0);
                     EmitVertex();
                 }
             }),
        GLSL(flat in vec4 tint; out vec4 color; void main() { color = tint; }));
    glDrawArrays(GL_POINTS, 0, 1);
    CHECK_RECT(0, 0, TEST_SIZE / 2, TEST_SIZE / 2, 0, 255, 0, 255);
    CHECK_PIXEL(TEST_SIZE / 2, 0, 0, 0, 0, 0);
}

TEST(samplers_pass_through_arrays_loops_and_calls) {
    GLuint program = use_shaders(NULL, NULL,
        "uniform sampler2D layers[2];"
        "vec4 look(sampler2D layer) { return texture2D(layer, vec2(0.5)); }"
        "void main() { vec4 sum = vec4(0); for (int i = 0; i < 2; i++) sum += look(layers[i]); gl_FragColor = sum; }");
    const GLubyte texels[2][4] = {{255, 0, 0, 0}, {0, 0, 255, 255}};
    const GLint units[2] = {5, 2};
    for (int i = 0; i < 2; i++) {
        glActiveTexture(GL_TEXTURE0 + units[i]);
        glBindTexture(GL_TEXTURE_2D, 1 + i);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels[i]);
    }
    glUniform1iv(glGetUniformLocation(program, "layers"), 2, units);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(9, 9, 255, 0, 255, 255);
}

TEST_BOTH(a_loop_reaches_the_samplers_in_an_array_of_structures) {
    GLuint program = use_shaders(COVER, NULL, GLSL(
        struct Light { float weight; sampler2D map; samplerCube unused; };
        uniform Light lights[4];
        uniform int count;
        out vec4 color;
        vec4 look(Light light) { light.weight *= 0.5; return light.weight * texture(light.map, vec2(0.5)); }
        void main() {
            color = vec4(0);
            if (gl_FragCoord.y < 1.0) for (int i = 0; i < count; i++) color += texture(lights[i].map, vec2(0.5));
            else color = look(lights[int(gl_FragCoord.x) % 4]);
        }));
    GLuint textures[4];
    glGenTextures(4, textures);
    for (int i = 0; i < 4; i++) {
        GLubyte texel[4] = {0};
        char name[32];
        texel[i] = 255;
        glActiveTexture(GL_TEXTURE0 + 7 - i);
        glBindTexture(GL_TEXTURE_2D, textures[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
        snprintf(name, sizeof name, "lights[%d].map", i);
        glUniform1i(glGetUniformLocation(program, name), 7 - i);
        snprintf(name, sizeof name, "lights[%d].weight", i);
        glUniform1f(glGetUniformLocation(program, name), 0.4f);
    }
    glUniform1i(glGetUniformLocation(program, "count"), 3);
    cover();
    CHECK_PIXEL(5, 0, 255, 255, 255, 0);
    for (int x = 0; x < 4; x++) CHECK_PIXEL(x, 1, 51 * (x == 0), 51 * (x == 1), 51 * (x == 2), 51 * (x == 3));
}

TEST_BOTH(a_huge_type_and_a_dead_read_stop_no_draw) {
    use_shaders(COVER, NULL, GLSL(
        struct U { vec4 v[65535]; };
        in vec4 undeclared;
        out vec4 color;
        void main() { color = vec4(0, 1, 0, 1); if (false) color = undeclared; }));
    cover();
    CHECK_PIXEL(3, 3, 0, 255, 0, 255);
}

TEST(ftransform_has_the_depth_of_fixed_function) {
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    glRotatef(33, 1, 2, 0.3f);
    glRectf(-1, -1, 1, 1);
    use_shaders("void main() { gl_Position = ftransform(); "
                "gl_FrontColor = vec4(0, gl_LightSource[0].diffuse.g, 0, 1); }",
                NULL, NULL);
    glDepthFunc(GL_EQUAL);
    glRectf(-1, -1, 1, 1);
    CHECK_RECT(20, 20, 24, 24, 0, 255, 0, 255);
}

TEST(assembly_programs_read_their_parameters) {
    const char *vertex = "!!ARBvp1.0 OPTION ARB_position_invariant; MOV result.texcoord[1], program.env[3]; END";
    const char *fragment = "!!ARBfp1.0 ADD result.color, fragment.texcoord[1], program.local[2]; END";
    glEnable(GL_VERTEX_PROGRAM_ARB);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    CHECK_ERROR(GL_INVALID_OPERATION, glDrawArrays(GL_POINTS, 0, 1));
    CHECK_ERROR(GL_INVALID_OPERATION,
                glProgramStringARB(GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, 14, vertex));
    CHECK_EQ(get_integer(GL_PROGRAM_ERROR_POSITION_ARB), 11);
    glProgramStringARB(GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(vertex), vertex);
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(fragment), fragment);
    glProgramEnvParameter4fARB(GL_VERTEX_PROGRAM_ARB, 3, 1, 0, 0, 0);
    glProgramLocalParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 2, 0, 0.2f, 0, 1);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(9, 9, 255, 51, 0, 255);
}
