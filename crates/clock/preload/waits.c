/* Waits take their real time, so that what is waited for can happen. One that runs out moves the fixed clock by
 * exactly its length, and one that is cut short does not move it. A loop thus meets its deadline on the dot. */
#include <errno.h>
#include <link.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "clock.h"

/* Waits for a length of time. */

/* For calls that return 0 when their time has run out, and more when a file is ready. Some overwrite their timeout,
 * so it is read first. */
#define WAIT_FOR(duration, call)                                          \
    ({                                                                    \
        struct wait wait = begin_wait(CALLER == EXEMPT ? 0 : (duration)); \
        int result = (call);                                              \
        if (result == 0) wait_ran_out(wait);                              \
        if (result > 0) notice_expired_timers();                          \
        result;                                                           \
    })

unsigned sleep(unsigned seconds) { return WAIT_FOR(seconds * SECOND, NEXT(sleep)(seconds)); }

int usleep(useconds_t duration) { return WAIT_FOR(duration * MICROSECOND, NEXT(usleep)(duration)); }

int nanosleep(const struct timespec *duration, struct timespec *left) {
    return WAIT_FOR(from_timespec(duration), NEXT(nanosleep)(duration, left));
}

int poll(struct pollfd *files, nfds_t count, int timeout) {
    return WAIT_FOR(timeout * MILLISECOND, NEXT(poll)(files, count, timeout));
}

int ppoll(struct pollfd *files, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
    return WAIT_FOR(from_timespec(timeout), NEXT(ppoll)(files, count, timeout, mask));
}

int select(int count, fd_set *in, fd_set *out, fd_set *odd, struct timeval *timeout) {
    struct timespec duration = {0};
    if (timeout) duration = (struct timespec){timeout->tv_sec, timeout->tv_usec * MICROSECOND};
    return WAIT_FOR(from_timespec(&duration), NEXT(select)(count, in, out, odd, timeout));
}

int pselect(int count, fd_set *in, fd_set *out, fd_set *odd, const struct timespec *timeout, const sigset_t *mask) {
    return WAIT_FOR(from_timespec(timeout), NEXT(pselect)(count, in, out, odd, timeout, mask));
}

int epoll_wait(int set, struct epoll_event *events, int count, int timeout) {
    return WAIT_FOR(timeout * MILLISECOND, NEXT(epoll_wait)(set, events, count, timeout));
}

/* Waits until a deadline. */

/* Moves a deadline from the fixed clock to the real one, and returns how far off it is. One that has passed, or that
 * the call is going to refuse, is left alone. */
static nanoseconds translate(clockid_t clock, struct timespec *deadline) {
    nanoseconds now = fixed_time(clock);
    nanoseconds left = from_timespec(deadline) - now;
    if (now < 0 || left <= 0) return 0;
    *deadline = to_timespec(real_time(clock) + left);
    return left;
}

/* `call` waits until `real`, and `ran_out` judges its `result`. Some calls take null for no deadline. */
#define WAIT_UNTIL(clock, deadline, call, ran_out)                                             \
    ({                                                                                         \
        /* Being volatile, it is tested even where the header says that it cannot be null. */ \
        const struct timespec *volatile given = (deadline);                                    \
        struct timespec moved = given ? *given : (struct timespec){0};                         \
        const struct timespec *real = given ? &moved : NULL;                                   \
        struct wait wait = begin_wait(CALLER == EXEMPT ? 0 : translate(clock, &moved));        \
        __auto_type result = (call);                                                           \
        if (ran_out) wait_ran_out(wait);                                                       \
        result;                                                                                \
    })
/* The two ways in which calls say that their time has run out. */
#define IN_RESULT (result == ETIMEDOUT)
#define IN_ERRNO (result < 0 && errno == ETIMEDOUT)

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *rest) {
    if (!(flags & TIMER_ABSTIME)) return WAIT_FOR(from_timespec(time), NEXT(clock_nanosleep)(clock, flags, time, rest));
    return WAIT_UNTIL(clock, time, NEXT(clock_nanosleep)(clock, flags, real, rest), result == 0);
}

/* The variable that holds the interpreter's state, where Python is part of the executable. */
static uintptr_t python_runtime, python_runtime_size;

__attribute__((constructor)) static void find_python(void) {
    void *runtime = dlsym(RTLD_DEFAULT, "_PyRuntime");
    Dl_info place;
    ElfW(Sym) *symbol;
    if (runtime && dladdr1(runtime, &place, (void **)&symbol, RTLD_DL_SYMENT) && symbol) {
        python_runtime = (uintptr_t)runtime;
        python_runtime_size = symbol->st_size;
    }
    dlerror();
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline) {
    /* A Python thread that wants the interpreter's lock reads the clock and waits for 5 ms, before it asks a busy
     * thread to give way. How often that happens is chance, so it must leave no trace. The interpreter's other timed
     * waits use semaphores. */
    bool is_for_python_lock = CALLER == PYTHON || (uintptr_t)condition - python_runtime < python_runtime_size;
    int status = WAIT_UNTIL(clock_of(deadline), deadline, NEXT(pthread_cond_timedwait)(condition, mutex, real),
                            IN_RESULT && !is_for_python_lock);
    if (is_for_python_lock) forget_last_read();
    return status;
}

int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(pthread_mutex_timedlock)(mutex, real), IN_RESULT);
}

int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(pthread_rwlock_timedrdlock)(lock, real), IN_RESULT);
}

int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(pthread_rwlock_timedwrlock)(lock, real), IN_RESULT);
}

int pthread_timedjoin_np(pthread_t thread, void **value, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(pthread_timedjoin_np)(thread, value, real), IN_RESULT);
}

int sem_timedwait(sem_t *semaphore, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(sem_timedwait)(semaphore, real), IN_ERRNO);
}

int mq_timedsend(mqd_t queue, const char *message, size_t size, unsigned priority, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(mq_timedsend)(queue, message, size, priority, real), IN_ERRNO);
}

ssize_t mq_timedreceive(mqd_t queue, char *message, size_t size, unsigned *priority, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(mq_timedreceive)(queue, message, size, priority, real), IN_ERRNO);
}

#if __GLIBC_PREREQ(2, 28)
#include <threads.h>

int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(cnd_timedwait)(condition, mutex, real), result == thrd_timedout);
}

int mtx_timedlock(mtx_t *mutex, const struct timespec *deadline) {
    return WAIT_UNTIL(CLOCK_REALTIME, deadline, NEXT(mtx_timedlock)(mutex, real), result == thrd_timedout);
}
#endif

#if __GLIBC_PREREQ(2, 30)
int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_cond_clockwait)(condition, mutex, clock, real), IN_RESULT);
}

int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock, const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_mutex_clocklock)(mutex, clock, real), IN_RESULT);
}

int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock, const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_rwlock_clockrdlock)(lock, clock, real), IN_RESULT);
}

int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock, const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_rwlock_clockwrlock)(lock, clock, real), IN_RESULT);
}

int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(sem_clockwait)(semaphore, clock, real), IN_ERRNO);
}
#endif

#if __GLIBC_PREREQ(2, 31)
int pthread_clockjoin_np(pthread_t thread, void **value, clockid_t clock, const struct timespec *deadline) {
    return WAIT_UNTIL(clock, deadline, NEXT(pthread_clockjoin_np)(thread, value, clock, real), IN_RESULT);
}
#endif

/* C++'s futures and semaphores, and Rust's standard library, make this call themselves. */
long call_futex(long arguments[6], void *return_address) {
    enum { OPERATION = 1, TIMEOUT = 3 };
    int operation = arguments[OPERATION];
    int command = operation & FUTEX_CMD_MASK;
    const struct timespec *deadline = (const struct timespec *)arguments[TIMEOUT];
    bool has_deadline = command == FUTEX_WAIT_BITSET || command == FUTEX_WAIT_REQUEUE_PI || command == FUTEX_LOCK_PI;

    struct timespec moved;
    struct wait wait = {0};
    if (has_deadline && deadline && caller_at(return_address) != EXEMPT) {
        bool is_date = (operation & FUTEX_CLOCK_REALTIME) || command == FUTEX_LOCK_PI;
        moved = *deadline;
        wait = begin_wait(translate(is_date ? CLOCK_REALTIME : CLOCK_MONOTONIC, &moved));
        arguments[TIMEOUT] = (long)&moved;
    }
    long result = NEXT(syscall)(SYS_futex, SIX(arguments));
    if (IN_ERRNO) wait_ran_out(wait);
    return result;
}
