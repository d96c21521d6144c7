/* The fixed time, and the functions that read it.
 *
 * It stands still within a frame, so that it does not matter how often an event loop happens to look. Only the thread
 * that draws moves it: by ending a frame, by waiting, or by looking so often that it must be waiting.
 * stalls.c has the one exception. */
#include <pthread.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include "clock.h"

/* Stored pictures depend on these values. The date is 2024-01-01 at noon UTC. The uptime is below any real one, so
 * that a deadline which reaches the kernel untranslated is early, never far off. */
static const nanoseconds START_DATE = 1704110400 * SECOND;
static const nanoseconds START_UPTIME = SECOND;
enum { DEFAULT_RATE = 60, MAX_RATE = 1000000 };
/* After so many readings in one frame, each further one takes READ_DURATION. */
enum { FREE_READS = 1000 };
static const nanoseconds READ_DURATION = 10 * MICROSECOND;

_Atomic nanoseconds elapsed;
_Atomic pid_t drawing_thread_id;
_Atomic clockid_t drawing_thread_clock;
THREAD_LOCAL bool has_read_clock;

/* The number of steps at which this frame began. */
static _Atomic int64_t steps;
/* How often this thread has read a clock in this frame. */
static THREAD_LOCAL uint64_t reads;
/* The address of the drawing thread's `reads`. Unlike its id, that needs no system call and survives fork. */
static void *_Atomic drawing_thread;

bool is_drawing_thread(void) {
    if (drawing_thread) return drawing_thread == &reads;
    /* Until a thread has ended a frame, the main thread counts. */
    return NEXT(syscall)(SYS_gettid) == NEXT(syscall)(SYS_getpid);
}

/* Moves on by one step, or to the first whole step after the waits of this frame. */
void ferroglClockEndFrame(void) {
    const char *text = getenv("FERROGL_CLOCK_RATE");
    long rate = text ? atol(text) : 0;
    if (rate < 1 || rate > MAX_RATE) rate = DEFAULT_RATE;
    /* Whole seconds are taken apart from the rest, so that no product overflows. */
    nanoseconds now = elapsed;
    int64_t steps_waited = now / SECOND * rate + (now % SECOND * rate + SECOND - 1) / SECOND;
    steps = steps_waited > steps ? steps_waited : steps + 1;
    elapsed = steps / rate * SECOND + steps % rate * SECOND / rate;
    reads = 0;

    clockid_t own_clock;
    if (pthread_getcpuclockid(pthread_self(), &own_clock) == 0) drawing_thread_clock = own_clock;
    drawing_thread_id = NEXT(syscall)(SYS_gettid);
    drawing_thread = &reads;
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

nanoseconds real_time(clockid_t clock) {
    struct timespec now;
    return NEXT(clock_gettime)(clock, &now) == 0 ? from_timespec(&now) : -1;
}

clockid_t clock_of(const struct timespec *deadline) {
    /* A date is decades above an uptime. */
    return from_timespec(deadline) > START_DATE / 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

static nanoseconds read_time(clockid_t clock) {
    has_read_clock = true;
    reads++;
    if (reads > FREE_READS && is_drawing_thread()) elapsed += READ_DURATION;
    return fixed_time(clock);
}

void forget_last_read(void) {
    if (reads > FREE_READS && is_drawing_thread()) elapsed -= READ_DURATION;
    if (reads > 0) reads--;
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
    if (out) *out = now;
    return now;
}

clock_t clock(void) {
    return CALLER == EXEMPT ? NEXT(clock)() : read_time(CLOCK_PROCESS_CPUTIME_ID) / (SECOND / CLOCKS_PER_SEC);
}
