/* Holds docs/features.md against what the library reports. */
#include "harness.h"

#define LIMIT(name) {name, #name}
static const struct {
    GLenum name;
    const char *text;
} limits[] = {
    LIMIT(GL_MAX_TEXTURE_SIZE),
    LIMIT(GL_MAX_3D_TEXTURE_SIZE),
    LIMIT(GL_MAX_CUBE_MAP_TEXTURE_SIZE),
    LIMIT(GL_MAX_ARRAY_TEXTURE_LAYERS),
    LIMIT(GL_MAX_TEXTURE_BUFFER_SIZE),
    LIMIT(GL_MAX_RENDERBUFFER_SIZE),
    LIMIT(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT),
    LIMIT(GL_MAX_SAMPLES),
    LIMIT(GL_MAX_DRAW_BUFFERS),
    LIMIT(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS),
    LIMIT(GL_MAX_TEXTURE_UNITS),
    LIMIT(GL_MAX_TEXTURE_IMAGE_UNITS),
    LIMIT(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS),
    LIMIT(GL_MAX_LIGHTS),
    LIMIT(GL_MAX_CLIP_PLANES),
    LIMIT(GL_MAX_MODELVIEW_STACK_DEPTH),
    LIMIT(GL_MAX_ATTRIB_STACK_DEPTH),
    LIMIT(GL_MAX_LIST_NESTING),
    LIMIT(GL_MAX_EVAL_ORDER),
    LIMIT(GL_MAX_VERTEX_ATTRIBS),
    LIMIT(GL_MAX_VARYING_COMPONENTS),
    LIMIT(GL_MAX_VERTEX_UNIFORM_COMPONENTS),
    LIMIT(GL_MAX_FRAGMENT_UNIFORM_COMPONENTS),
    LIMIT(GL_MAX_UNIFORM_BLOCK_SIZE),
    LIMIT(GL_MAX_UNIFORM_BUFFER_BINDINGS),
    LIMIT(GL_MAX_GEOMETRY_OUTPUT_VERTICES),
    LIMIT(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS),
    LIMIT(GL_SUBPIXEL_BITS),
};

static char *page(void) {
    static char text[1 << 16];
    char path[4096];
    REQUIRE(getenv("SOURCE_ROOT"));
    snprintf(path, sizeof path, "%s/docs/features.md", getenv("SOURCE_ROOT"));
    FILE *file = fopen(path, "r");
    REQUIRE(file && fread(text, 1, sizeof text - 1, file));
    fclose(file);
    return text;
}

/* Cuts the page to what lies between two headings. */
static char *section(const char *from, const char *to) {
    char *start = strstr(page(), from), *end = start ? strstr(start, to) : NULL;
    REQUIRE(end);
    *end = 0;
    return start;
}

static int quoted_names(const char *text) {
    int quotes = 0;
    while (*text) quotes += *text++ == '`';
    return quotes / 2;
}

TEST_BOTH(the_versions_are_those_listed) {
    char row[100];
    snprintf(row, sizeof row, "| %s | %.3s | %.4s |", test_is_core ? "Core" : "Compatibility", glGetString(GL_VERSION),
             glGetString(GL_SHADING_LANGUAGE_VERSION));
    CHECK_THAT(strstr(page(), row), "the page lacks %s", row);
}

TEST_BOTH(the_extensions_are_those_listed) {
    const char *listed = section("## Extensions in both", test_is_core ? "## Extensions in the compat" : "## Limits");
    CHECK_EQ(quoted_names(listed), get_integer(GL_NUM_EXTENSIONS));
    for (int index = 0; index < get_integer(GL_NUM_EXTENSIONS); index++) {
        char name[100];
        snprintf(name, sizeof name, "`%s`", glGetStringi(GL_EXTENSIONS, index) + strlen("GL_"));
        CHECK_THAT(strstr(listed, name), "the page lacks %s", name);
    }
}

TEST(the_limits_are_those_listed) {
    const char *listed = section("## Limits", "Viewports");
    CHECK_EQ(quoted_names(listed), COUNT(limits));
    for (size_t index = 0; index < COUNT(limits); index++) {
        char row[100];
        snprintf(row, sizeof row, "| `%s` | %d |", limits[index].text, get_integer(limits[index].name));
        CHECK_THAT(strstr(listed, row), "the page lacks %s", row);
    }
}
