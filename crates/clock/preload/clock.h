/* What the parts of the fixed clock share. */
#pragma once

#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

#define PRIVATE __attribute__((visibility("hidden")))
/* A preload's thread-locals can be in the static block, where reaching them never allocates. */
#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

/* callers.c */

/* A definition that one of ours hides. The linker gathers these in one section, so that all can be looked up at the
 * start: a later dlsym would take the loader's lock, and clear an error that the program has yet to read. */
struct hidden_definition {
    const char *name;
    void *_Atomic address;
};
PRIVATE void *resolve(struct hidden_definition *definition);
#define NEXT_NAMED(text)                                                                                      \
    ({                                                                                                        \
        static struct hidden_definition definition                                                            \
            __attribute__((section("hidden_definitions"), aligned(sizeof(void *)))) = {.name = text};         \
        resolve(&definition);                                                                                 \
    })
/* The C library's function of this name. */
#define NEXT(name) ((__typeof__(name) *)NEXT_NAMED(#name))

enum caller {
    EXECUTABLE,
    LIBRARY,
    /* Python's interpreter, where that is a library. */
    PYTHON,
    /* A library that must keep the real time and real randomness. */
    EXEMPT,
};
PRIVATE enum caller caller_at(void *address);
/* Only for the body of an exported function. */
#define CALLER caller_at(__builtin_return_address(0))

/* time.c */

typedef int64_t nanoseconds;
#define MICROSECOND ((nanoseconds)1000)
#define MILLISECOND ((nanoseconds)1000000)
#define SECOND ((nanoseconds)1000000000)

static inline struct timespec to_timespec(nanoseconds time) { return (struct timespec){time / SECOND, time % SECOND}; }

static inline nanoseconds from_timespec(const struct timespec *time) {
    if (!time || time->tv_sec < 0) return 0;
    /* Programs say "never" with the largest time there is, which must not overflow. */
    const int64_t never = INT64_MAX / SECOND / 2;
    return (time->tv_sec < never ? time->tv_sec : never) * SECOND + time->tv_nsec;
}

/* The fixed time since the program began. */
PRIVATE extern _Atomic nanoseconds elapsed;
/* The id of the thread that ended the last frame, or 0 before the first. */
PRIVATE extern _Atomic pid_t drawing_thread_id;
/* Its clock of processor time. */
PRIVATE extern _Atomic clockid_t drawing_thread_clock;
/* Set whenever this thread reads the fixed clock. */
PRIVATE extern THREAD_LOCAL bool has_read_clock;

PRIVATE bool is_drawing_thread(void);
/* What a clock shows, or -1 for one that is left alone. */
PRIVATE nanoseconds fixed_time(clockid_t clock);
/* What a clock really shows, or -1 if there is no such clock. */
PRIVATE nanoseconds real_time(clockid_t clock);
/* The clock that a deadline is on, for calls that do not tell. */
PRIVATE clockid_t clock_of(const struct timespec *deadline);
/* Undoes all that this thread's last reading of the clock did. */
PRIVATE void forget_last_read(void);

/* stalls.c */

/* A wait with a time limit, and how things stood when it began. */
struct wait {
    nanoseconds length;
    nanoseconds elapsed;
    /* The processor time that the drawing thread had used. */
    nanoseconds drawing_work;
};
PRIVATE struct wait begin_wait(nanoseconds length);
/* Call if the wait lasted its whole length. It keeps errno. */
PRIVATE void wait_ran_out(struct wait wait);

/* waits.c */

/* The elements of an array, as the arguments of a call. */
#define SIX(array) (array)[0], (array)[1], (array)[2], (array)[3], (array)[4], (array)[5]
/* The futex system call, whose `arguments` it may change. */
PRIVATE long call_futex(long arguments[6], void *return_address);

/* timers.c */

/* Call when something that this thread waited for has happened. It keeps errno. */
PRIVATE void notice_expired_timers(void);
