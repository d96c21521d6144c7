/* A GLFW and GLEW program checks its own pixels. */
#include <GL/glew.h>
#include <GLFW/glfw3.h>

#include "pictures.h"
#include "x_server.h"

static void run(int context_api) {
    start_x_server(PLAIN_SERVER);
    REQUIRE(glfwInit());
    glfwWindowHint(GLFW_CONTEXT_CREATION_API, context_api);
    GLFWwindow *window = glfwCreateWindow(TEST_SIZE, TEST_SIZE, "glfw", NULL, NULL);
    REQUIRE(window);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    GLenum status = glewInit();
    REQUIRE(status == GLEW_OK || (status == GLEW_ERROR_NO_GLX_DISPLAY && context_api == GLFW_EGL_CONTEXT_API));
    REQUIRE(GLEW_VERSION_1_5);
    glActiveTexture(GL_TEXTURE0);
    draw_and_check_triangle(TEST_SIZE);
    glfwSwapBuffers(window);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(1, 1, 255, 0, 0, 255);
    glfwTerminate();
}

TEST_BARE(through_glx) { run(GLFW_NATIVE_CONTEXT_API); }
TEST_BARE(through_egl) { run(GLFW_EGL_CONTEXT_API); }
