/* What the environment changes about the compiler. */
#include "programs.h"

#include <GL/osmesa.h>

static void start_context(void) {
    static GLubyte pixel[4];
    REQUIRE(OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), pixel, GL_UNSIGNED_BYTE, 1, 1));
}

static bool compiles(const char *source) { return compile_log(GL_VERTEX_SHADER, source, -1) == NULL; }

#define LENIENT "float x = 1.0f;"
#define LATER_EXTENSION "#extension GL_ARB_uniform_buffer_object : require\n"

TEST(every_advertised_extension_can_be_required) {
    for (GLint i = 0; i < get_integer(GL_NUM_EXTENSIONS); i++) {
        char source[128];
        snprintf(source, sizeof source, "#extension %s : require\n", glGetStringi(GL_EXTENSIONS, i));
        CHECK_THAT(compiles(source), "%s", source);
    }
    CHECK(compiles(LENIENT));
}

TEST_BARE(strict_mode_refuses_a_leniency) {
    setenv("FERROGL_STRICT", "1", 1);
    start_context();
    CHECK(!compiles(LENIENT));
    CHECK(compiles("float x = 1.0;"));
}

TEST_BARE(a_lower_version_hides_later_glsl) {
    setenv("FERROGL_GL_VERSION", "2.1", 1);
    start_context();
    CHECK(compiles("#version 120\n"));
    CHECK(!compiles("#version 130\n"));
    CHECK(!compiles(LATER_EXTENSION));
}

TEST_BARE(mesas_variable_takes_nothing_from_shaders) {
    setenv("MESA_GL_VERSION_OVERRIDE", "2.1", 1);
    start_context();
    CHECK(compiles("#version 330\n" LATER_EXTENSION));
}
