/* What the parts of the fixed clock share. */
#pragma once

#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define PRIVATE __attribute__((visibility("hidden")))
/* A preload's thread-locals can be in the static block, where reaching them never allocates. */
#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

/* The definition that ours hides. */
#define NEXT(name)                                                            \
    ({                                                                        \
        static void *_Atomic next;                                            \
        (__typeof__(name) *)(next ? next : (next = next_definition(#name))); \
    })
PRIVATE void *next_definition(const char *name);

enum caller {
    EXECUTABLE,
    LIBRARY,
    /* A library that must keep the real time and real randomness. */
    EXEMPT,
};
PRIVATE enum caller caller_at(void *address);
/* Only for the body of an exported function. */
#define CALLER caller_at(__builtin_return_address(0))

typedef int64_t nanoseconds;
#define MICROSECOND ((nanoseconds)1000)
#define MILLISECOND ((nanoseconds)1000000)
#define SECOND ((nanoseconds)1000000000)

/* What a clock shows, or -1 for one that is left alone. */
PRIVATE nanoseconds fixed_time(clockid_t clock);
/* Takes note that this thread has waited for so long. */
PRIVATE void pass_time(nanoseconds duration);

static inline struct timespec to_timespec(nanoseconds time) { return (struct timespec){time / SECOND, time % SECOND}; }
