/* The fixed time, and the functions that read it.
 *
 * It stands still within a frame, so that it does not matter how often an event loop happens to look. Only the thread
 * that draws moves it: by ending a frame, by waiting, or by looking so often that it must be waiting. */
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include "clock.h"

/* Stored pictures depend on these values. The date is 2024-01-01 at noon UTC. The uptime is below any real one, so
 * that a deadline which reaches the kernel untranslated is early, never far off. */
static const nanoseconds START_DATE = 1704110400 * SECOND, START_UPTIME = SECOND;
enum { DEFAULT_RATE = 60, FREE_READS = 1000 };
static const nanoseconds READ_DURATION = 10 * MICROSECOND;

static _Atomic nanoseconds elapsed;
/* The number of steps at which this frame began. */
static _Atomic int64_t steps;
/* The thread that ended the last frame, by the address of its `reads`. Until one has, the main thread counts. */
static void *_Atomic drawing_thread;
/* How often this thread has read a clock in this frame. */
static THREAD_LOCAL unsigned reads;

void pass_time(nanoseconds duration) {
    if (drawing_thread ? drawing_thread == &reads : syscall(SYS_gettid) == syscall(SYS_getpid)) elapsed += duration;
}

/* Moves on by one step, or to the first whole step after the waits of this frame. */
void ferroglClockEndFrame(void) {
    const char *text = getenv("FERROGL_CLOCK_RATE");
    long rate = text ? atol(text) : 0;
    if (rate < 1 || rate > 1000000) rate = DEFAULT_RATE;
    int64_t waited = ((__int128)elapsed * rate + SECOND - 1) / SECOND;
    steps = waited > steps ? waited : steps + 1;
    elapsed = (__int128)steps * SECOND / rate;
    drawing_thread = &reads;
    reads = 0;
}

nanoseconds fixed_time(clockid_t clock) {
    switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_TAI:
        return START_DATE + elapsed;
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME:
        return START_UPTIME + elapsed;
    case CLOCK_PROCESS_CPUTIME_ID:
        return elapsed;
    default:
        return -1;
    }
}

static nanoseconds read_time(clockid_t clock) {
    if (reads < FREE_READS) reads++;
    else pass_time(READ_DURATION);
    return fixed_time(clock);
}

int clock_gettime(clockid_t clock, struct timespec *now) {
    if (CALLER == EXEMPT || fixed_time(clock) < 0) return NEXT(clock_gettime)(clock, now);
    *now = to_timespec(read_time(clock));
    return 0;
}

int timespec_get(struct timespec *now, int base) {
    if (CALLER == EXEMPT || base != TIME_UTC) return NEXT(timespec_get)(now, base);
    *now = to_timespec(read_time(CLOCK_REALTIME));
    return base;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
    /* The header forbids a null pointer, but the system call allows it. */
    struct timeval *volatile wanted = now;
    int result = NEXT(gettimeofday)(now, zone);
    if (CALLER != EXEMPT && wanted) {
        nanoseconds time = read_time(CLOCK_REALTIME);
        *wanted = (struct timeval){time / SECOND, time % SECOND / MICROSECOND};
    }
    return result;
}

time_t time(time_t *out) {
    time_t now = CALLER == EXEMPT ? NEXT(time)(NULL) : read_time(CLOCK_REALTIME) / SECOND;
    return out ? *out = now : now;
}

clock_t clock(void) {
    return CALLER == EXEMPT ? NEXT(clock)() : read_time(CLOCK_PROCESS_CPUTIME_ID) / (SECOND / CLOCKS_PER_SEC);
}
