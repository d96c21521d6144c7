#include "x_server.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "harness.h"

void start_x_server(const char *arguments) {
    int channel[2];
    REQUIRE(pipe(channel) == 0);
    if (fork() == 0) {
        char command[256];
        snprintf(command, sizeof command, "exec Xvfb -displayfd 1 -noreset -nolisten tcp %s 2>/dev/null", arguments);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(channel[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    close(channel[1]);
    int number;
    char name[16];
    if (!CHECK_THAT(fscanf(fdopen(channel[0], "r"), "%d", &number) == 1, "Xvfb did not start")) test_abandon();
    snprintf(name, sizeof name, ":%d", number);
    setenv("DISPLAY", name, 1);
}
