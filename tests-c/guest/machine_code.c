/* The native tier in someone else's process: what it maps, where it may not, and what it leaves behind. */
#include "scene.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static bool has_native_tier(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && !getenv("FERROGL_SIMD");
#else
    return false;
#endif
}

/* The bytes of executable memory that no file is behind. None of them may be writable. */
static size_t generated_code(void) {
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512], rights[8], name[256];
    size_t total = 0, start, end;
    while (fgets(line, sizeof line, maps)) {
        bool is_anonymous = sscanf(line, "%zx-%zx %7s %*s %*s %*s %255s", &start, &end, rights, name) == 3;
        CHECK(strncmp(rights, "rwx", 3) != 0);
        if (is_anonymous && rights[2] == 'x') total += end - start;
    }
    fclose(maps);
    return total;
}

/* The scene's hash from a new process, which calls `prepare` first. That process must print nothing. */
static uint64_t hash_in_child(const char *tiering, void (*prepare)(void), bool has_code) {
    int ends[2], status;
    uint64_t hashes[2] = {0};
    REQUIRE(pipe(ends) == 0);
    if (fork() == 0) {
        dup2(ends[1], STDERR_FILENO);
        setenv("FERROGL_JIT", tiering, 1);
        if (prepare) prepare();
        uint64_t hash = draw_scene(open_canvas(NULL), 3);
        _exit(write(ends[1], &hash, sizeof hash) < 0 || (generated_code() > 0) != has_code);
    }
    close(ends[1]);
    wait(&status);
    CHECK_EQ(status, 0);
    CHECK_EQ(read(ends[0], hashes, sizeof hashes), sizeof *hashes);
    return hashes[0];
}

/* As a sandbox would, fails every call that makes memory executable. */
static void forbid_with_seccomp(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 1, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){COUNT(rules), rules}) == 0);
}

/* Linux has had PR_SET_MDWE since 6.3. */
static void forbid_with_mdwe(void) {
    enum { SET_MDWE = 65, REFUSE_EXEC_GAIN = 1 };
    if (prctl(SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0) != 0) forbid_with_seccomp();
}

TEST_BARE(the_picture_is_the_same_with_and_without_executable_memory) {
    uint64_t expected = hash_in_child("0", NULL, false);
    CHECK(hash_in_child("always", NULL, has_native_tier()) == expected);
    CHECK(hash_in_child("always", forbid_with_seccomp, false) == expected);
    CHECK(hash_in_child("always", forbid_with_mdwe, false) == expected);
}

TEST_BARE(code_is_freed_with_its_context) {
    setenv("FERROGL_JIT", "always", 1);
    struct canvas *canvas = open_canvas(NULL);
    draw_scene(canvas, 3);
    CHECK_EQ(generated_code() > 0, has_native_tier());
    close_canvas(canvas);
    CHECK_EQ(generated_code(), 0);
}

TEST_BARE(code_is_freed_with_its_program) {
    setenv("FERROGL_JIT", "always", 1);
    open_canvas(NULL);
    size_t after_few = 0;
    for (int count = 0; count < 200; count++) {
        char source[100];
        snprintf(source, sizeof source, "void main() { gl_FragColor = sin(gl_FragCoord * %d.5); }", count);
        GLuint program = program_of(source);
        glUseProgram(program);
        glRectf(0, 0, 0.1f, 0.1f);
        glDeleteProgram(program);
        glFinish();
        if (count == 10) after_few = generated_code();
    }
    CHECK_THAT(generated_code() <= 2 * after_few, "%zu bytes grew to %zu", after_few, generated_code());
}

TEST_BARE(a_child_of_fork_runs_the_code_of_its_parent_and_makes_its_own) {
    setenv("FERROGL_JIT", "always", 1);
    struct canvas *canvas = open_canvas(NULL);
    uint64_t expected = draw_scene(canvas, 3);
    int status;
    if (fork() == 0) _exit(draw_scene(canvas, 3) != expected || draw_scene(open_canvas(NULL), 3) != expected);
    wait(&status);
    CHECK_EQ(status, 0);
}

TEST_BARE(code_is_named_for_perf_on_request) {
    char path[64], name[64] = "";
    setenv("FERROGL_JIT", "always", 1);
    setenv("FERROGL_PERF_MAP", "1", 1);
    draw_scene(open_canvas(NULL), 3);
    snprintf(path, sizeof path, "/tmp/perf-%d.map", getpid());
    FILE *map = fopen(path, "r");
    unlink(path);
    CHECK_EQ(map && fscanf(map, "%*x %*x %63s", name) == 1 && strstr(name, "ferrogl_shader_"), has_native_tier());
}
