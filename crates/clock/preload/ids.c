/* The process's id, which programs seed their generators with.
 *
 * The executable is told a fixed one. So that it can still use what it is told, the calls that take an id, or a path
 * under /proc, change it back: in this process, and in those that it starts. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "clock.h"

/* Above the kernel's highest, so that it is never that of another process. Stored pictures depend on it. */
#define FIXED_ID 4194305
#define FIXED_ID_TEXT "4194305"
/* Passes `meant` on to other programs. */
#define MEANT_VARIABLE "_FERROGL_REAL_PID"

/* The process that is told FIXED_ID, if that is this one or one that it was forked from. */
static pid_t disguised;
/* The process that FIXED_ID stands for, if any. */
static pid_t meant;

/* Shells, interpreters and forked children name files and each other by their ids, and must keep the real ones. So
 * only a program that is itself linked to OpenGL, or to a toolkit that loads it, gets the fixed one. */
__attribute__((constructor)) static void choose_id(void) {
    bool draws = dlsym(RTLD_DEFAULT, "glClear") || dlsym(RTLD_DEFAULT, "SDL_Init") || dlsym(RTLD_DEFAULT, "glfwInit");
    dlerror();
    if (draws) {
        disguised = NEXT(syscall)(SYS_getpid);
        meant = disguised;
        char text[16];
        snprintf(text, sizeof text, "%d", (int)meant);
        setenv(MEANT_VARIABLE, text, 1);
    } else {
        const char *text = getenv(MEANT_VARIABLE);
        meant = text ? atoi(text) : 0;
    }
}

/* The id as the code at `address` is to see it. */
static long told_id(long real, void *address) {
    bool is_disguised = disguised && (pid_t)real == disguised;
    return is_disguised && caller_at(address) == EXECUTABLE ? FIXED_ID : real;
}

/* A negative id names a process group. */
static long real_id(long told) {
    if (meant && (pid_t)told == FIXED_ID) return meant;
    if (meant && (pid_t)told == -FIXED_ID) return -meant;
    return told;
}

/* For "/proc/4194305/task/4194305/stat" in process 77, puts "/proc/77/task/77/stat" into `buffer`. Other paths are
 * returned as they are. */
static const char *real_path(const char *path, char buffer[static 256]) {
    if (!meant || !path || strncmp(path, "/proc/", 6) != 0 || !strstr(path, FIXED_ID_TEXT)) return path;
    if (strlen(path) >= 256) return path;
    const size_t id_length = strlen(FIXED_ID_TEXT);
    char *end = buffer;
    for (const char *rest = path; *rest;) {
        size_t length = 1 + strcspn(rest + 1, "/");
        /* A real id has no more digits than the fixed one, so the path does not grow. */
        if (length == 1 + id_length && strncmp(rest + 1, FIXED_ID_TEXT, id_length) == 0)
            end += snprintf(end, length + 1, "/%u", (unsigned)meant % FIXED_ID);
        else
            end = mempcpy(end, rest, length);
        rest += length;
    }
    *end = '\0';
    return buffer;
}

/* Defines `name` to run `prepare` on its `arguments`, call the C library's function, and return `answer`.
 *
 * None of these functions takes more than six arguments, and each argument is an integer or a pointer. Passing six
 * words on is thus right for all of them, and the label keeps the headers' declarations out of it. */
#define FORWARD(name, prepare, answer)                                               \
    long forward_##name(long, long, long, long, long, long) __asm__(#name);          \
    long forward_##name(long a, long b, long c, long d, long e, long f) {            \
        long arguments[6] = {a, b, c, d, e, f};                                      \
        long (*next)(long, ...) = NEXT_NAMED(#name);                                 \
        if (!next) {                                                                 \
            errno = ENOSYS;                                                          \
            return -1;                                                               \
        }                                                                            \
        prepare;                                                                     \
        long result = next(SIX(arguments));                                          \
        return answer;                                                               \
    }
#define RESTORE_ID(position) arguments[position] = real_id(arguments[position])

/* The first argument is at position 0. */
#define TAKES_ID(name, position) FORWARD(name, RESTORE_ID(position), result)
#define TAKES_TWO_IDS(name) FORWARD(name, RESTORE_ID(0); RESTORE_ID(1), result)
#define GIVES_ID(name) FORWARD(name, RESTORE_ID(0), told_id(result, __builtin_return_address(0)))
#define TAKES_PATH(name, position) \
    FORWARD(name, char buffer[256]; arguments[position] = (long)real_path((char *)arguments[position], buffer), result)

/* Programs compare these with one another, to learn whether they are the main thread or have lost their parent. */
GIVES_ID(getpid)
GIVES_ID(getppid)
GIVES_ID(gettid)
GIVES_ID(getpgrp)
GIVES_ID(getpgid)
GIVES_ID(getsid)

TAKES_ID(kill, 0)
TAKES_ID(killpg, 0)
TAKES_ID(sigqueue, 0)
TAKES_ID(pidfd_open, 0)
TAKES_ID(prlimit, 0)
TAKES_ID(prlimit64, 0)
TAKES_ID(clock_getcpuclockid, 0)
TAKES_ID(process_vm_readv, 0)
TAKES_ID(process_vm_writev, 0)
TAKES_ID(sched_getaffinity, 0)
TAKES_ID(sched_setaffinity, 0)
TAKES_ID(sched_getparam, 0)
TAKES_ID(sched_setparam, 0)
TAKES_ID(sched_getscheduler, 0)
TAKES_ID(sched_setscheduler, 0)
TAKES_ID(sched_rr_get_interval, 0)
TAKES_ID(getpriority, 1)
TAKES_ID(setpriority, 1)
TAKES_ID(tcsetpgrp, 1)
TAKES_ID(ptrace, 1)
TAKES_TWO_IDS(setpgid)
TAKES_TWO_IDS(tgkill)
FORWARD(fcntl, if ((int)arguments[1] == F_SETOWN) RESTORE_ID(2), result)
FORWARD(fcntl64, if ((int)arguments[1] == F_SETOWN) RESTORE_ID(2), result)

/* Names with 64 are those of large-file builds, with "_2" or "_chk" of fortified ones, and with "xstat" of old ones. */
TAKES_PATH(open, 0)
TAKES_PATH(open64, 0)
TAKES_PATH(__open_2, 0)
TAKES_PATH(__open64_2, 0)
TAKES_PATH(openat, 1)
TAKES_PATH(openat64, 1)
TAKES_PATH(fopen, 0)
TAKES_PATH(fopen64, 0)
TAKES_PATH(opendir, 0)
TAKES_PATH(scandir, 0)
TAKES_PATH(scandir64, 0)
TAKES_PATH(chdir, 0)
TAKES_PATH(access, 0)
TAKES_PATH(faccessat, 1)
TAKES_PATH(readlink, 0)
TAKES_PATH(__readlink_chk, 0)
TAKES_PATH(readlinkat, 1)
TAKES_PATH(realpath, 0)
TAKES_PATH(__realpath_chk, 0)
TAKES_PATH(canonicalize_file_name, 0)
TAKES_PATH(stat, 0)
TAKES_PATH(stat64, 0)
TAKES_PATH(lstat, 0)
TAKES_PATH(lstat64, 0)
TAKES_PATH(fstatat, 1)
TAKES_PATH(fstatat64, 1)
TAKES_PATH(statx, 1)
TAKES_PATH(__xstat, 1)
TAKES_PATH(__xstat64, 1)
TAKES_PATH(__lxstat, 1)
TAKES_PATH(__lxstat64, 1)
TAKES_PATH(execv, 0)
TAKES_PATH(execve, 0)
TAKES_PATH(execvp, 0)
TAKES_PATH(posix_spawn, 1)

int timer_create(clockid_t clock, struct sigevent *event, timer_t *timer) {
    if (!event || event->sigev_notify != SIGEV_THREAD_ID) return NEXT(timer_create)(clock, event, timer);
    struct sigevent restored = *event;
    restored._sigev_un._tid = real_id(event->_sigev_un._tid);
    return NEXT(timer_create)(clock, &restored, timer);
}

/* What the C library has no function for, or had none, programs call by number. */
long forward_syscall(long number, long a, long b, long c, long d, long e, long f) __asm__("syscall");
long forward_syscall(long number, long a, long b, long c, long d, long e, long f) {
    long arguments[6] = {a, b, c, d, e, f};
    switch (number) {
    case SYS_futex:
        return call_futex(arguments, __builtin_return_address(0));
    case SYS_getpid:
    case SYS_getppid:
    case SYS_gettid:
        return told_id(NEXT(syscall)(number), __builtin_return_address(0));
    case SYS_tgkill:
    case SYS_rt_tgsigqueueinfo:
    case SYS_kcmp:
        RESTORE_ID(0);
        RESTORE_ID(1);
        break;
    case SYS_kill:
    case SYS_tkill:
    case SYS_rt_sigqueueinfo:
    case SYS_sched_getaffinity:
    case SYS_sched_setaffinity:
    case SYS_sched_getattr:
    case SYS_sched_setattr:
    case SYS_process_vm_readv:
    case SYS_process_vm_writev:
#ifdef SYS_pidfd_open
    case SYS_pidfd_open:
#endif
        RESTORE_ID(0);
        break;
    case SYS_getpriority:
    case SYS_setpriority:
    case SYS_ioprio_get:
    case SYS_ioprio_set:
    case SYS_perf_event_open:
        RESTORE_ID(1);
        break;
    }
    return NEXT(syscall)(number, SIX(arguments));
}
