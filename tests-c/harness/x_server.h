/* A private X server for one case. */
#ifndef X_SERVER_H
#define X_SERVER_H

/* Starts Xvfb with these further arguments and points DISPLAY at it. It ends when the case does. */
void start_x_server(const char *arguments);

#define PLAIN_SERVER "-screen 0 320x240x24"

#endif
