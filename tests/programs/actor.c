/* Does what its arguments say, one step for each. Its Nth drawing is 4x2 pixels: blue below, and red N above. */
#define _GNU_SOURCE
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <GL/glext.h>
#include <GL/osmesa.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

enum { WIDTH = 4, HEIGHT = 2 };
static GLubyte pixels[HEIGHT][WIDTH][4];

static long long microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void use_pbuffer(int width, int height) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE};
    setenv("EGL_PLATFORM", "surfaceless", 1);
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLConfig config;
    EGLint count;
    eglInitialize(display, NULL, NULL);
    eglChooseConfig(display, wanted, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    if (!eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL))) abort();
}

static void ask_for_many_samples(void) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_ALPHA_SIZE, 1, EGL_SAMPLES, 64, EGL_NONE};
    eglChooseConfig(eglGetCurrentDisplay(), wanted, NULL, 0, &(EGLint){0});
}

static void use_framebuffer_object(void) {
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA16F, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
}

static void draw(void) {
    static GLubyte count;
    glClearColor(0, 0, 1, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor4ub(++count, 0, 0, 0);
    glRectf(-1, 0, 1, 1);
}

static void upload(void) {
    const GLubyte bytes[] = {10, 20, 30, 40, 50, 60, 70, 80}, red_block[8] = {0, 0xf8};
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_SRGB8_ALPHA8, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    glTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 1, 1, GL_BGRA, GL_UNSIGNED_BYTE, bytes);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE8, 1, 1, 2, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, bytes);
    glCompressedTexImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_X, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8, red_block);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8UI, 1, 0, GL_RGBA_INTEGER, GL_UNSIGNED_BYTE, bytes);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH24_STENCIL8, 1, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, bytes);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_STENCIL_INDEX8, 1, 1, 0, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, bytes);
    glColorTableEXT(GL_TEXTURE_2D, GL_RGBA8, 2, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, "\1");
}

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void build_shaders(void) {
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, "void main() { gl_Position = gl_Vertex; }");
    attach(program, GL_FRAGMENT_SHADER, "void main() { oops; }");
    glLinkProgram(program);
    const char *assembly = "!!ARBfp1.0 END";
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(assembly), assembly);
}

static void print_seeds(void) {
    unsigned bits = 0;
    if (getrandom(&bits, sizeof bits, 0) < 0) abort();
    printf("%lld %d %u\n", (long long)time(NULL), getpid(), bits);
}

static void wait_for_a_deadline(void) {
    static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += 7000000;
    pthread_mutex_lock(&mutex);
    pthread_cond_timedwait(&condition, &mutex, &deadline);
    pthread_mutex_unlock(&mutex);
}

static void *nap(void *result) { return usleep(3000), result; }

int main(int argc, char **argv) {
    long long start = microseconds();
    pthread_t thread;
    for (char **step = argv + 1; step < argv + argc; step++) {
#define ON(name) else if (strcmp(*step, name) == 0)
        if (strcmp(*step, "draw") == 0) draw();
        ON("osmesa") OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT);
        ON("pbuffer") use_pbuffer(WIDTH, HEIGHT);
        ON("tiny-pbuffer") use_pbuffer(1, 1);
        ON("object") use_framebuffer_object();
        ON("finish") glFinish();
        ON("swap") eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
        ON("read") glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        ON("upload") upload();
        ON("error") glLineWidth(-1);
        ON("bad-enum") glEnable(0x7000 + (step - argv));
        ON("version-9") OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 9, 0}, NULL);
        ON("version-3") OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 3, 0}, NULL);
        ON("many-samples") ask_for_many_samples();
        ON("shaders") build_shaders();
        ON("time") printf("%lld\n", microseconds() - start);
        ON("seeds") print_seeds();
        ON("nap") nap(NULL);
        ON("poll") poll(NULL, 0, 20);
        ON("deadline") wait_for_a_deadline();
        ON("thread") pthread_create(&thread, NULL, nap, NULL), pthread_join(thread, NULL);
        ON("spin") for (long long end = microseconds() + 5000; microseconds() < end;) continue;
        ON("hang") pause();
        else abort();
    }
    return 0;
}
