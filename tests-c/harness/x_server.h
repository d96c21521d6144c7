/* A private X server for one case. */
#ifndef X_SERVER_H
#define X_SERVER_H

#include <sys/types.h>

/* Starts Xvfb with these further arguments, points DISPLAY at it, and returns its process.
 * It ends when the case does. */
pid_t start_x_server(const char *arguments);

#define PLAIN_SERVER "-screen 0 320x240x24"

#endif
