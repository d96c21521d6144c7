/* One context changes a shared object and finishes; the other binds it again and must see the change. Each context
 * keeps a thread of its own, because making a context current would refresh all that it has cached. */
#include "../gl/shader/programs.h"
#include "scene.h"

#include <pthread.h>

static const GLubyte colours[3][4] = {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}};
static const GLfloat floats[3][4] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}};
enum { TEXTURE = 1, BUFFER = 1, ASSEMBLY = 1, OTHER = 2 };

static struct canvas *reader;
static pthread_barrier_t turn;
static GLuint program;

static void *write_three_colours(void *writer) {
    struct canvas *canvas = open_canvas(reader);
    for (int colour = 0; colour < 3; colour++) {
        ((void (*)(int))writer)(colour);
        glFinish();
        CHECK_EQ(glGetError(), GL_NO_ERROR);
        pthread_barrier_wait(&turn);
        pthread_barrier_wait(&turn);
    }
    close_canvas(canvas);
    return NULL;
}

/* `show` binds the object again and draws with it. */
static void check_seen(const char *way, void (*writer)(int), void (*show)(void)) {
    pthread_t thread;
    show();
    glFinish();
    pthread_barrier_init(&turn, NULL, 2);
    REQUIRE(!pthread_create(&thread, NULL, write_three_colours, (void *)writer));
    for (int colour = 0; colour < 3; colour++) {
        pthread_barrier_wait(&turn);
        show();
        const GLubyte *wanted = colours[colour];
        CHECK_THAT(CHECK_PIXEL(9, 9, wanted[0], wanted[1], wanted[2], 255), "after %s", way);
        pthread_barrier_wait(&turn);
    }
    pthread_join(thread, NULL);
}
#define CHECK_SEEN(writer, show) check_seen(#writer, writer, show)

static void clear_to(int colour) { glClearBufferfv(GL_COLOR, 0, floats[colour]); }

static void draw_to_texture(void) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, TEXTURE, 0);
}

static void framebuffer_clear(int colour) {
    if (colour == 0) draw_to_texture();
    clear_to(colour);
}

static void framebuffer_draw(int colour) {
    if (colour == 0) draw_to_texture();
    glColor4ubv(colours[colour]);
    glRectf(-1, -1, 1, 1);
}

static void blit(int colour) {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    clear_to(colour);
    draw_to_texture();
    glBlitFramebuffer(0, 0, 1, 1, 0, 0, 1, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

static void tex_sub_image(int colour) {
    glBindTexture(GL_TEXTURE_2D, TEXTURE);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, colours[colour]);
}

static void tex_image(int colour) {
    glBindTexture(GL_TEXTURE_2D, TEXTURE);
    glTexImage2D(GL_TEXTURE_2D, 0, colour % 2 ? GL_RGB8 : GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, colours[colour]);
}

static void copy_tex_sub_image(int colour) {
    clear_to(colour);
    glBindTexture(GL_TEXTURE_2D, TEXTURE);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1);
}

static void clear_tex_image(int colour) { glClearTexImage(TEXTURE, 0, GL_RGBA, GL_UNSIGNED_BYTE, colours[colour]); }

static void show_texture(void) {
    glBindTexture(GL_TEXTURE_2D, TEXTURE);
    glRectf(-1, -1, 1, 1);
}

TEST_BARE(every_way_of_writing_a_texture_is_seen) {
    reader = open_canvas(NULL);
    tex_image(2);
    glEnable(GL_TEXTURE_2D);
    CHECK_SEEN(framebuffer_clear, show_texture);
    CHECK_SEEN(framebuffer_draw, show_texture);
    CHECK_SEEN(blit, show_texture);
    CHECK_SEEN(tex_sub_image, show_texture);
    CHECK_SEEN(tex_image, show_texture);
    CHECK_SEEN(copy_tex_sub_image, show_texture);
    CHECK_SEEN(clear_tex_image, show_texture);
}

static void buffer_data(int colour) {
    glBindBuffer(GL_ARRAY_BUFFER, BUFFER);
    glBufferData(GL_ARRAY_BUFFER, 16, floats[colour], GL_DYNAMIC_DRAW);
}

static void buffer_sub_data(int colour) {
    glBindBuffer(GL_ARRAY_BUFFER, BUFFER);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 16, floats[colour]);
}

static void mapping(int colour) {
    glBindBuffer(GL_ARRAY_BUFFER, BUFFER);
    memcpy(glMapBufferRange(GL_ARRAY_BUFFER, 0, 16, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT), floats[colour], 16);
    glUnmapBuffer(GL_ARRAY_BUFFER);
}

static void buffer_copy(int colour) {
    glBindBuffer(GL_COPY_READ_BUFFER, OTHER);
    glBufferData(GL_COPY_READ_BUFFER, 16, floats[colour], GL_STATIC_DRAW);
    glBindBuffer(GL_COPY_WRITE_BUFFER, BUFFER);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, 16);
}

static void read_pixels(int colour) {
    clear_to(colour);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, BUFFER);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, NULL);
}

static void transform_feedback(int colour) {
    GLuint recorder = glCreateProgram();
    attach_shader(recorder, GL_VERTEX_SHADER, GLSL(uniform vec4 c; out vec4 kept; void main() { kept = c; }));
    glTransformFeedbackVaryings(recorder, 1, (const char *[]){"kept"}, GL_INTERLEAVED_ATTRIBS);
    glUniform4fv(glGetUniformLocation(link_and_use(recorder), "c"), 1, floats[colour]);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, BUFFER);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
    glEndTransformFeedback();
}

static void show_buffer(void) {
    glBindBuffer(GL_UNIFORM_BUFFER, BUFFER);
    glBindTexture(GL_TEXTURE_BUFFER, TEXTURE);
    cover();
}

TEST_BARE(every_way_of_writing_a_buffer_is_seen_by_every_reader) {
    static const char *const readers[] = {
        GLSL(uniform Block { vec4 c; }; out vec4 colour; void main() { colour = c; }),
        GLSL(uniform samplerBuffer texels; out vec4 colour; void main() { colour = texelFetch(texels, 0); }),
    };
    reader = open_canvas(NULL);
    buffer_data(2);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, BUFFER);
    glBindTexture(GL_TEXTURE_BUFFER, TEXTURE);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, BUFFER);
    for (size_t i = 0; i < COUNT(readers); i++) {
        use_shaders(COVER, NULL, readers[i]);
        CHECK_SEEN(buffer_data, show_buffer);
        CHECK_SEEN(buffer_sub_data, show_buffer);
        CHECK_SEEN(mapping, show_buffer);
        CHECK_SEEN(buffer_copy, show_buffer);
        CHECK_SEEN(read_pixels, show_buffer);
        CHECK_SEEN(transform_feedback, show_buffer);
    }
}

static void uniform(int colour) {
    glUseProgram(program);
    glUniform4fv(glGetUniformLocation(program, "c"), 1, floats[colour]);
}

static void show_program(void) {
    glUseProgram(program);
    cover();
}

static void local_parameter(int colour) {
    glBindProgramARB(GL_FRAGMENT_PROGRAM_ARB, ASSEMBLY);
    glProgramLocalParameter4fvARB(GL_FRAGMENT_PROGRAM_ARB, 0, floats[colour]);
}

static void show_assembly(void) {
    glBindProgramARB(GL_FRAGMENT_PROGRAM_ARB, ASSEMBLY);
    glRectf(-1, -1, 1, 1);
}

TEST_BARE(the_values_of_programs_are_seen) {
    static const char assembly[] = "!!ARBfp1.0 MOV result.color, program.local[0]; END";
    reader = open_canvas(NULL);
    program = use_shaders(COVER, NULL, GLSL(uniform vec4 c; out vec4 colour; void main() { colour = c; }));
    CHECK_SEEN(uniform, show_program);

    glUseProgram(0);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    glBindProgramARB(GL_FRAGMENT_PROGRAM_ARB, ASSEMBLY);
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(assembly), assembly);
    CHECK_SEEN(local_parameter, show_assembly);
}
