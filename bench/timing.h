/* The timing loop, and the line that run.py reads. */
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

struct timing {
    double start, end;
    int steps;
};

static inline double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

/* Every step differs from the one before and ends in glFinish, so no work can be put off or reused.
 * REPEAT=N in the environment makes N steps, with no glFinish between them, count as one. */
static inline struct timing time_steps(void (*step)(int), int least_steps) {
    int repeat = getenv("REPEAT") ? atoi(getenv("REPEAT")) : 1;
    struct timing timing = {.start = now()};
    do {
        for (int k = 0; k < repeat; k++) step(timing.steps * repeat + k + 2);
        glFinish();
        timing.steps++;
        timing.end = now();
    } while (timing.steps < least_steps || timing.end - timing.start < .3);
    return timing;
}

/* Prints when the timed steps started and ended, how many they were, and the peak memory in kilobytes. */
static inline void report(struct timing timing) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%.9f %.9f %d %ld\n", timing.start, timing.end, timing.steps, usage.ru_maxrss);
}
