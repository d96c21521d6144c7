/* Kernel timers that are set for a deadline on the fixed clock.
 *
 * Each is set for the time that is left instead. When the thread that set a timerfd wakes and it has expired, that
 * counts as a wait that ran out, so the thread finds that the deadline has come. */
#include <errno.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "clock.h"

struct timer {
    int file;
    /* From the setting to the deadline. */
    struct wait wait;
    /* The deadline, on the real monotonic clock. */
    nanoseconds expiry;
};

/* An event loop has one timerfd for each clock, or a few more. Any beyond these work, but do not move the clock. */
enum { MAX_TIMERS = 8 };
static THREAD_LOCAL struct timer timers[MAX_TIMERS];
static THREAD_LOCAL int timer_count;

static void forget(struct timer *timer) { *timer = timers[--timer_count]; }

static struct timer *find(int file) {
    for (int i = 0; i < timer_count; i++)
        if (timers[i].file == file) return &timers[i];
    return NULL;
}

static void expire(struct timer *timer) {
    struct wait wait = timer->wait;
    forget(timer);
    /* Frames and other waits have since covered some of the way. */
    wait.length -= elapsed - wait.elapsed;
    wait.elapsed = elapsed;
    wait_ran_out(wait);
}

void notice_expired_timers(void) {
    int saved_errno = errno;
    /* Backwards, since forgetting one moves the last. */
    for (int i = timer_count - 1; i >= 0; i--) {
        if (real_time(CLOCK_MONOTONIC) < timers[i].expiry) continue;
        struct itimerspec setting;
        bool is_still_open = timerfd_gettime(timers[i].file, &setting) == 0;
        if (is_still_open) expire(&timers[i]);
        else forget(&timers[i]);
    }
    errno = saved_errno;
}

ssize_t read(int file, void *buffer, size_t size) {
    ssize_t result = NEXT(read)(file, buffer, size);
    if (result > 0 && find(file)) notice_expired_timers();
    return result;
}

/* Whether a setting starts a timer. A value of zero stops it. */
static bool starts(const struct itimerspec *setting) { return setting && from_timespec(&setting->it_value) > 0; }

static struct itimerspec to_relative(const struct itimerspec *absolute) {
    const struct timespec *deadline = &absolute->it_value;
    nanoseconds left = from_timespec(deadline) - fixed_time(clock_of(deadline));
    /* A deadline that has passed must still start the timer. */
    return (struct itimerspec){.it_interval = absolute->it_interval, .it_value = to_timespec(left > 0 ? left : 1)};
}

int timerfd_settime(int file, int flags, const struct itimerspec *setting, struct itimerspec *old) {
    struct timer *earlier = find(file);
    if (earlier) forget(earlier);
    if (!(flags & TFD_TIMER_ABSTIME) || !starts(setting) || CALLER == EXEMPT)
        return NEXT(timerfd_settime)(file, flags, setting, old);

    struct itimerspec relative = to_relative(setting);
    nanoseconds left = from_timespec(&relative.it_value);
    struct timer timer = {.file = file, .wait = begin_wait(left), .expiry = real_time(CLOCK_MONOTONIC) + left};
    int result = NEXT(timerfd_settime)(file, flags & ~TFD_TIMER_ABSTIME, &relative, old);
    if (result == 0 && left > 1 && timer_count < MAX_TIMERS) timers[timer_count++] = timer;
    return result;
}

int timer_settime(timer_t timer, int flags, const struct itimerspec *setting, struct itimerspec *old) {
    if (!(flags & TIMER_ABSTIME) || !starts(setting) || CALLER == EXEMPT)
        return NEXT(timer_settime)(timer, flags, setting, old);
    struct itimerspec relative = to_relative(setting);
    return NEXT(timer_settime)(timer, flags & ~TIMER_ABSTIME, &relative, old);
}
