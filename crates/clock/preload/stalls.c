/* Whose waits move the clock.
 *
 * Those of the drawing thread do, and as a rule no others, since threads run in no fixed order. But in some programs
 * the next frame waits for a timer on another thread: Qt Quick's render thread sleeps until the GUI thread's timer is
 * due. That timer's wait runs out, it finds that no time has passed, and it waits again, for ever. Once a program has
 * been seen to stall like this, any thread's wait moves the clock, if the drawing thread slept through it. */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "clock.h"

/* The real time for which a program must have stood still. It is long, because a program that merely waits for a file
 * or a child looks the same, and must not find that the clock has moved. */
static const nanoseconds STALL_DURATION = 2 * SECOND;
/* A stalled process uses at most one part in so many of a processor. */
enum { IDLE_SHARE = 4 };

static _Atomic bool has_stalled;

/* A run of this thread's waits, through which the clock stood still and the drawing thread slept. */
static THREAD_LOCAL struct {
    /* The first of them. */
    struct wait wait;
    /* The real time, and the processor time of the process, when that one ran out. */
    nanoseconds start, process_work;
} streak;

/* -1 if that thread has ended. */
static nanoseconds drawing_work(void) {
    int saved_errno = errno;
    nanoseconds work = real_time(drawing_thread_clock);
    errno = saved_errno;
    return work;
}

/* On a busy machine, a thread that has used no processor time may still be waiting for its turn. */
static bool is_drawing_thread_runnable(void) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/task/%d/stat", (int)drawing_thread_id);
    /* Unlike the C library's functions, system calls are no points of cancellation. */
    long file = NEXT(syscall)(SYS_openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    char line[64] = "";
    NEXT(syscall)(SYS_read, file, line, sizeof line - 1);
    NEXT(syscall)(SYS_close, file);
    /* The line starts like this: "1234 (name) R". */
    const char *name_end = strrchr(line, ')');
    return name_end && strncmp(name_end, ") R", 3) == 0;
}

static bool stood_still_since(struct wait wait) {
    return elapsed == wait.elapsed && drawing_work() == wait.drawing_work;
}

/* Adds a wait that has run out to this thread's streak, and returns whether that now amounts to a stall. */
static bool completes_stall(struct wait wait) {
    /* A timer looks at the clock between its waits. A thread that only sleeps is not held up by it. */
    bool goes_on = streak.start != 0 && has_read_clock && stood_still_since(streak.wait);
    has_read_clock = false;
    nanoseconds now = real_time(CLOCK_MONOTONIC);
    nanoseconds process_work = real_time(CLOCK_PROCESS_CPUTIME_ID);
    if (goes_on) {
        nanoseconds duration = now - streak.start;
        if (duration < STALL_DURATION) return false;
        if ((process_work - streak.process_work) * IDLE_SHARE < duration) return true;
    }
    streak.wait = wait;
    streak.start = now;
    streak.process_work = process_work;
    return false;
}

struct wait begin_wait(nanoseconds length) {
    struct wait wait = {.length = length, .elapsed = elapsed};
    if (length > 0 && drawing_thread_id && !is_drawing_thread()) wait.drawing_work = drawing_work();
    return wait;
}

void wait_ran_out(struct wait wait) {
    if (wait.length <= 0) return;
    if (is_drawing_thread()) {
        elapsed += wait.length;
        return;
    }
    if (!drawing_thread_id || !stood_still_since(wait)) return;

    int saved_errno = errno;
    if ((has_stalled || completes_stall(wait)) && !is_drawing_thread_runnable()) {
        has_stalled = true;
        /* Of several threads that waited side by side, only the first moves the clock. */
        atomic_compare_exchange_strong(&elapsed, &wait.elapsed, wait.elapsed + wait.length);
    }
    errno = saved_errno;
}
