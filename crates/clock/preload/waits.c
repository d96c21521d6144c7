/* Waits take their real time, so that what is waited for can happen. One that runs out moves the fixed clock by
 * exactly its length, and one that is cut short does not move it. A loop thus meets its deadline on the dot. */
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <unistd.h>

#include "clock.h"

static nanoseconds length(const struct timespec *time) {
    /* Programs say "never" with the largest time there is. */
    const time_t never = INT64_MAX / SECOND / 2;
    return !time || time->tv_sec < 0 ? 0 : (time->tv_sec < never ? time->tv_sec : never) * SECOND + time->tv_nsec;
}

/* For calls that return 0 when their time has run out. Some overwrite their timeout, so it is read first. */
#define WAIT_FOR(duration, call)                                    \
    ({                                                              \
        nanoseconds asked = CALLER == EXEMPT ? 0 : (duration);      \
        int result = (call);                                        \
        if (result == 0 && asked > 0) pass_time(asked);             \
        result;                                                     \
    })

unsigned sleep(unsigned seconds) { return WAIT_FOR(seconds * SECOND, NEXT(sleep)(seconds)); }

int usleep(useconds_t duration) { return WAIT_FOR(duration * MICROSECOND, NEXT(usleep)(duration)); }

int nanosleep(const struct timespec *duration, struct timespec *left) {
    return WAIT_FOR(length(duration), NEXT(nanosleep)(duration, left));
}

int poll(struct pollfd *files, nfds_t count, int timeout) {
    return WAIT_FOR(timeout * MILLISECOND, NEXT(poll)(files, count, timeout));
}

int ppoll(struct pollfd *files, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
    return WAIT_FOR(length(timeout), NEXT(ppoll)(files, count, timeout, mask));
}

int select(int count, fd_set *in, fd_set *out, fd_set *odd, struct timeval *timeout) {
    struct timespec duration = {0};
    if (timeout) duration = (struct timespec){timeout->tv_sec, timeout->tv_usec * MICROSECOND};
    return WAIT_FOR(length(&duration), NEXT(select)(count, in, out, odd, timeout));
}

int pselect(int count, fd_set *in, fd_set *out, fd_set *odd, const struct timespec *timeout, const sigset_t *mask) {
    return WAIT_FOR(length(timeout), NEXT(pselect)(count, in, out, odd, timeout, mask));
}

int epoll_wait(int set, struct epoll_event *events, int count, int timeout) {
    return WAIT_FOR(timeout * MILLISECOND, NEXT(epoll_wait)(set, events, count, timeout));
}

/* Moves a deadline from the fixed clock to the real one, and returns how far off it is. */
static nanoseconds translate(clockid_t clock, struct timespec *deadline) {
    struct timespec real;
    nanoseconds now = fixed_time(clock), left = length(deadline) - now;
    if (now < 0 || left <= 0 || NEXT(clock_gettime)(clock, &real) != 0) return 0;
    *deadline = to_timespec(length(&real) + left);
    return left;
}

/* `call` waits until `real`, and `ran_out` judges its `result`. */
#define WAIT_UNTIL(clock, deadline, call, ran_out)                         \
    ({                                                                     \
        struct timespec real = *(deadline);                                \
        nanoseconds left = CALLER == EXEMPT ? 0 : translate(clock, &real); \
        int result = (call);                                               \
        if (ran_out) pass_time(left);                                      \
        result;                                                            \
    })

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *rest) {
    if (!(flags & TIMER_ABSTIME)) return WAIT_FOR(length(time), NEXT(clock_nanosleep)(clock, flags, time, rest));
    return WAIT_UNTIL(clock, time, NEXT(clock_nanosleep)(clock, flags, &real, rest), result == 0);
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline) {
    /* A condition variable does not tell its clock, but a date is decades above an uptime. */
    clockid_t clock = length(deadline) > fixed_time(CLOCK_REALTIME) / 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_cond_timedwait)(condition, mutex, &real), result == ETIMEDOUT);
}

int sem_timedwait(sem_t *semaphore, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(sem_timedwait)(semaphore, &real), result && errno == ETIMEDOUT);
}

#if __GLIBC_PREREQ(2, 30)
int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_cond_clockwait)(condition, mutex, clock, &real),
                      result == ETIMEDOUT);
}

int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(sem_clockwait)(semaphore, clock, &real), result && errno == ETIMEDOUT);
}
#endif
