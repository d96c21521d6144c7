/* An SDL2 program checks its own pixels. */
#include "pictures.h"
#include "x_server.h"

#include <SDL.h>

TEST_BARE(a_window_with_a_context) {
    start_x_server(PLAIN_SERVER);
    setenv("SDL_VIDEODRIVER", "x11", 1);
    REQUIRE(SDL_Init(SDL_INIT_VIDEO) == 0);
    SDL_Window *window = SDL_CreateWindow("sdl2", 0, 0, TEST_SIZE, TEST_SIZE, SDL_WINDOW_OPENGL);
    SDL_GLContext context = SDL_GL_CreateContext(window);
    REQUIRE(context);
    CHECK(SDL_GL_SetSwapInterval(0) == 0 && SDL_GL_GetSwapInterval() == 0);
    draw_and_check_triangle(TEST_SIZE);
    SDL_GL_SwapWindow(window);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(1, 1, 255, 0, 0, 255);
    SDL_GL_DeleteContext(context);
    SDL_Quit();
}
