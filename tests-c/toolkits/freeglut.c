/* A freeglut program checks its own pixels. */
#include "pictures.h"
#include "x_server.h"

#include <GL/freeglut.h>

static int frames;

static void display(void) {
    draw_and_check_triangle(TEST_SIZE);
    glutSwapBuffers();
    frames++;
    glutLeaveMainLoop();
}

static void run(unsigned mode) {
    start_x_server(PLAIN_SERVER);
    glutInit(&(int){1}, (char *[]){"freeglut", NULL});
    glutSetOption(GLUT_ACTION_ON_WINDOW_CLOSE, GLUT_ACTION_GLUTMAINLOOP_RETURNS);
    glutInitDisplayMode(mode);
    glutInitWindowSize(TEST_SIZE, TEST_SIZE);
    glutCreateWindow("freeglut");
    CHECK_EQ(glutGet(GLUT_WINDOW_DOUBLEBUFFER), (mode & GLUT_DOUBLE) != 0);
    glutDisplayFunc(display);
    glutMainLoop();
    CHECK_EQ(frames, 1);
}

TEST_BARE(double_buffered) { run(GLUT_RGBA | GLUT_DOUBLE | GLUT_DEPTH); }
TEST_BARE(single_buffered) { run(GLUT_RGBA | GLUT_SINGLE); }
TEST_BARE(with_accumulation_and_multisampling) { run(GLUT_RGBA | GLUT_DOUBLE | GLUT_ACCUM | GLUT_MULTISAMPLE); }
