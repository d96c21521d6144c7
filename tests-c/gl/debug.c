/* Debug output and labels. */
#include "harness.h"

struct heard {
    int count;
    GLenum type;
    char text[512];
};

static void listen(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                   const void *user) {
    (void)source, (void)id, (void)severity;
    struct heard *heard = (struct heard *)user;
    CHECK_EQ(strlen(text), length);
    heard->count++;
    heard->type = type;
    snprintf(heard->text, sizeof heard->text, "%s", text);
}

static void insert(GLuint id, GLenum severity) {
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, id, severity, -1, "mark");
}

TEST_BOTH(an_error_message_names_the_call_its_arguments_and_the_rule) {
    struct heard heard = {0};
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(listen, &heard);
    CHECK_ERROR(GL_INVALID_VALUE, glScissor(1, 2, -3, 4));
    CHECK(heard.count == 1 && heard.type == GL_DEBUG_TYPE_ERROR);
    const char *expected = "GL_INVALID_VALUE in glScissor(x = 1, y = 2, width = -3, height = 4): width is negative";
    CHECK_THAT(!strcmp(heard.text, expected), "heard %s", heard.text);
    glDisable(GL_DEBUG_OUTPUT);
    CHECK_ERROR(GL_INVALID_VALUE, glScissor(1, 2, -3, 4));
    CHECK_EQ(heard.count, 1);
}

TEST_BOTH(the_log_hands_over_only_whole_messages) {
    glEnable(GL_DEBUG_OUTPUT);
    insert(1, GL_DEBUG_SEVERITY_LOW);
    insert(2, GL_DEBUG_SEVERITY_HIGH);
    insert(3, GL_DEBUG_SEVERITY_HIGH);
    GLuint ids[2];
    char *text = guarded_bytes(9);
    CHECK_EQ(glGetDebugMessageLog(2, 9, NULL, NULL, ids, NULL, NULL, text), 1);
    CHECK(ids[0] == 2 && !strcmp(text, "mark"));
    CHECK_EQ(get_integer(GL_DEBUG_LOGGED_MESSAGES), 1);
}

TEST_BOTH(a_group_undoes_its_filters) {
    struct heard heard = {0};
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(listen, &heard);
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "group");
    glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, GL_DONT_CARE, 1, (GLuint[]){4}, GL_FALSE);
    insert(4, GL_DEBUG_SEVERITY_HIGH);
    glPopDebugGroup();
    CHECK(heard.count == 2 && heard.type == GL_DEBUG_TYPE_POP_GROUP);
    insert(4, GL_DEBUG_SEVERITY_HIGH);
    CHECK_EQ(heard.count, 3);
    CHECK_ERROR(GL_STACK_UNDERFLOW, glPopDebugGroup());
}

TEST_BOTH(a_label_is_cut_to_the_room_given) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glObjectLabel(GL_BUFFER, buffer, -1, "terrain");
    char *label = guarded_bytes(4);
    GLsizei length = 0;
    glGetObjectLabel(GL_BUFFER, buffer, 4, &length, label);
    CHECK(length == 3 && !strcmp(label, "ter"));
    CHECK_ERROR(GL_INVALID_VALUE, glObjectLabel(GL_BUFFER, buffer + 1, -1, "none"));
}
