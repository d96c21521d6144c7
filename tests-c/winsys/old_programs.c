/* The order of the extensions, and the settings for old programs, on each window system. */
#include "textures.h"
#include "x_window.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#include <GL/osmesa.h>

/* Each of these makes a context current, and tells whether it could. Version 3.2 and later ask for the core profile. */

static bool enter_osmesa(int major, int minor) {
    static GLubyte pixels[TEST_SIZE * TEST_SIZE * 4];
    const int attributes[] = {
        OSMESA_PROFILE, major * 10 + minor >= 32 ? OSMESA_CORE_PROFILE : OSMESA_COMPAT_PROFILE,
        OSMESA_CONTEXT_MAJOR_VERSION, major,
        OSMESA_CONTEXT_MINOR_VERSION, minor,
        0,
    };
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    return context && OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, TEST_SIZE, TEST_SIZE);
}

static bool enter_egl(int major, int minor) {
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, major, EGL_CONTEXT_MINOR_VERSION, minor, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
    return context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
}

static bool enter_glx(int major, int minor) {
    static Display *display;
    if (!display) display = open_display(PLAIN_SERVER);
    const int attributes[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, major, GLX_CONTEXT_MINOR_VERSION_ARB, minor, None};
    PFNGLXCREATECONTEXTATTRIBSARBPROC create =
        (PFNGLXCREATECONTEXTATTRIBSARBPROC)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    int count;
    GLXFBConfig config = *glXChooseFBConfig(display, 0, NULL, &count);
    GLXContext context = create(display, config, NULL, True, attributes);
    GLXPbuffer pbuffer = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 1, GLX_PBUFFER_HEIGHT, 1, None});
    return context && glXMakeCurrent(display, pbuffer, context);
}

typedef bool Enter(int major, int minor);

#define TEST_EVERYWHERE(name)                            \
    static void name(Enter *enter);                      \
    TEST_BARE(name##_on_osmesa) { name(enter_osmesa); }  \
    TEST_BARE(name##_on_egl) { name(enter_egl); }        \
    TEST_BARE(name##_on_glx) { name(enter_glx); }        \
    static void name(Enter *enter)

static const char *string(GLenum name) { return (const char *)glGetString(name); }

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

/* Where a name is in the extension string, or -1. */
static long place_of(const char *extension) {
    char name[100];
    snprintf(name, sizeof name, "%s ", extension);
    const char *found = strstr(string(GL_EXTENSIONS), name);
    return found ? found - string(GL_EXTENSIONS) : -1;
}

static bool is_within(const char *extension, long bytes) {
    return place_of(extension) >= 0 && place_of(extension) + (long)strlen(extension) < bytes;
}

TEST_EVERYWHERE(the_oldest_extensions_come_first) {
    REQUIRE(enter(1, 0));
    CHECK(is_within("GL_EXT_compiled_vertex_array", 1024));
    CHECK(is_within("GL_EXT_paletted_texture", 1024));
    CHECK(is_within("GL_ARB_multitexture", 1024));
    CHECK(is_within("GL_SGIS_generate_mipmap", 1024));
    CHECK(place_of("GL_EXT_texture_env_combine") < place_of("GL_ARB_vertex_buffer_object"));
    CHECK(place_of("GL_ARB_vertex_buffer_object") < place_of("GL_ARB_clip_control"));
}

TEST_EVERYWHERE(a_year_shortens_the_extension_string) {
    setenv("MESA_EXTENSION_MAX_YEAR", "2001", 1);
    REQUIRE(enter(1, 0));
    CHECK(place_of("GL_ARB_texture_env_combine") >= 0);
    CHECK_EQ(place_of("GL_ARB_vertex_program"), -1);
    CHECK(strlen(string(GL_EXTENSIONS)) < 2048);
    CHECK(get_integer(GL_NUM_EXTENSIONS) >= 160);
}

static void check_version_2_1(Enter *enter) {
    CHECK(!enter(3, 0));
    CHECK(!enter(3, 3));
    REQUIRE(enter(2, 1));
    CHECK_THAT(starts_with(string(GL_VERSION), "2.1 ferrogl"), "the version is %s", string(GL_VERSION));
    CHECK(strcmp(string(GL_SHADING_LANGUAGE_VERSION), "1.20") == 0);
    CHECK_EQ(get_integer(GL_MAJOR_VERSION) * 10 + get_integer(GL_MINOR_VERSION), 21);
    CHECK(place_of("GL_EXT_framebuffer_object") >= 0);
    CHECK_EQ(place_of("GL_ARB_vertex_array_object"), -1);
    CHECK_EQ(place_of("GL_ARB_sync"), -1);
    for (int index = 0; index < get_integer(GL_NUM_EXTENSIONS); index++)
        CHECK(place_of((const char *)glGetStringi(GL_EXTENSIONS, index)) >= 0);
    /* What is hidden still works for a program that does not ask. */
    CHECK_ERROR(GL_NO_ERROR, glBindVertexArray(0));
}

TEST_EVERYWHERE(our_setting_lowers_the_version) {
    setenv("FERROGL_GL_VERSION", "2.1", 1);
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3", 1);
    check_version_2_1(enter);
}

TEST_EVERYWHERE(mesas_setting_lowers_the_version) {
    setenv("MESA_GL_VERSION_OVERRIDE", "2.1", 1);
    check_version_2_1(enter);
}

TEST_EVERYWHERE(mesas_suffixes_are_understood) {
    setenv("MESA_GL_VERSION_OVERRIDE", "3.2COMPAT", 1);
    CHECK(!enter(3, 3));
    REQUIRE(enter(3, 2));
    CHECK(starts_with(string(GL_VERSION), "3.2 (Core Profile)"));
    CHECK(strcmp(string(GL_SHADING_LANGUAGE_VERSION), "1.50") == 0);
}

TEST_EVERYWHERE(no_setting_raises_the_version) {
    setenv("MESA_GL_VERSION_OVERRIDE", "4.6", 1);
    CHECK(!enter(4, 6));
    REQUIRE(enter(1, 0));
    CHECK(starts_with(string(GL_VERSION), "3.3 "));
}

TEST_EVERYWHERE(the_renderer_can_be_named) {
    setenv("FERROGL_RENDERER", "Voodoo Graphics", 1);
    REQUIRE(enter(1, 0));
    CHECK(strcmp(string(GL_RENDERER), "Voodoo Graphics") == 0);
}

TEST_BARE(glx_renderer_queries_follow_the_settings) {
    setenv("FERROGL_GL_VERSION", "2.1", 1);
    setenv("FERROGL_RENDERER", "Voodoo Graphics", 1);
    REQUIRE(enter_glx(1, 0));
    PFNGLXQUERYCURRENTRENDERERINTEGERMESAPROC integers =
        (PFNGLXQUERYCURRENTRENDERERINTEGERMESAPROC)glXGetProcAddress((const GLubyte *)"glXQueryCurrentRendererIntegerMESA");
    PFNGLXQUERYCURRENTRENDERERSTRINGMESAPROC text =
        (PFNGLXQUERYCURRENTRENDERERSTRINGMESAPROC)glXGetProcAddress((const GLubyte *)"glXQueryCurrentRendererStringMESA");
    unsigned version[2];
    CHECK(integers(GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA, version) && version[0] == 2 && version[1] == 1);
    CHECK(integers(GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA, version) && version[0] == 0 && version[1] == 0);
    CHECK(strcmp(text(GLX_RENDERER_DEVICE_ID_MESA), "Voodoo Graphics") == 0);
}

/* Samples the very edge of a white texture with a black border. */
static void draw_clamped_edge(void) {
    REQUIRE(enter_osmesa(1, 0));
    upload_rgba(1, BYTES(255, 255, 255, 255));
    set_filters(GL_TEXTURE_1D, GL_LINEAR, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    glEnable(GL_TEXTURE_1D);
    draw_at(0, 0, 0);
}

TEST_BARE(gl_clamp_blends_in_the_border) {
    draw_clamped_edge();
    CHECK_RECT_NEAR(0, 0, 1, 1, 1, 128, 128, 128, 128);
}

TEST_BARE(a_setting_makes_gl_clamp_stop_at_the_edge) {
    setenv("FERROGL_CLAMP_TO_EDGE", "1", 1);
    draw_clamped_edge();
    CHECK_PIXEL(0, 0, 255, 255, 255, 255);
    GLint wrap = 0;
    glGetTexParameteriv(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, &wrap);
    CHECK_EQ(wrap, GL_CLAMP);
}
