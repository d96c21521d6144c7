#include "x_server.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "harness.h"

/* Returns the server's process, or 0 if it did not start. */
static pid_t try_x_server(int number, const char *arguments) {
    int channel[2];
    REQUIRE(pipe(channel) == 0);
    pid_t server = fork();
    if (server == 0) {
        /* It gets no socket file, since it would replace that of a desktop which shares the folder with us. */
        char command[256];
        snprintf(command, sizeof command,
                 "exec Xvfb :%d -displayfd 1 -noreset -nolisten tcp -nolisten unix %s 2>/dev/null", number, arguments);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(channel[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    close(channel[1]);
    /* It writes a line when it is ready. The pipe stays open for the rest of that line. */
    char first;
    return read(channel[0], &first, 1) == 1 ? server : 0;
}

pid_t start_x_server(const char *arguments) {
    enum { FIRST_NUMBER = 20000, NUMBERS = 20000, TRIES = 5 };
    for (int try = 0; try < TRIES; try++) {
        int number = FIRST_NUMBER + (getpid() + try * 1000) % NUMBERS;
        pid_t server = try_x_server(number, arguments);
        if (!server) continue;
        char name[16];
        snprintf(name, sizeof name, ":%d", number);
        setenv("DISPLAY", name, 1);
        return server;
    }
    CHECK_THAT(false, "Xvfb did not start");
    test_abandon();
}
