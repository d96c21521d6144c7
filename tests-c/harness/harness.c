/* Runs the cases of a test file, and does the work of the checks. */
#include "harness.h"

#include <GL/osmesa.h>
#include <math.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_CASES = 1024, SECONDS_A_CASE = 120 };

static struct test_case {
    const char *name;
    void (*body)(void);
    int context;
} cases[MAX_CASES];
static int case_count, failures;

bool test_is_core;

void test_register(const char *name, void (*body)(void), int contexts) {
    for (int context = 1; context <= contexts; context <<= 1) {
        if (!(contexts & context)) continue;
        if (case_count == MAX_CASES) abort();
        cases[case_count++] = (struct test_case){name, body, context};
    }
}

void test_abandon(void) { exit(1); }

bool test_check(const char *file, int line, bool holds, const char *format, ...) {
    if (holds) return true;
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "# %s:%d: ", file, line);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    failures++;
    return false;
}

bool test_equal(const char *file, int line, const char *what, long long actual, long long expected) {
    return test_check(file, line, actual == expected, "%s is %lld (%#llx), not %lld (%#llx)", what, actual, actual,
                      expected, expected);
}

bool test_near(const char *file, int line, const char *what, double actual, double expected, double tolerance) {
    return test_check(file, line, fabs(actual - expected) <= tolerance, "%s is %.9g, not %.9g", what, actual, expected);
}

bool test_bytes(const char *file, int line, const char *what, const void *actual, const void *expected, size_t size) {
    const unsigned char *found = actual, *wanted = expected;
    for (size_t i = 0; i < size; i++)
        if (found[i] != wanted[i])
            return test_check(file, line, false, "byte %zu of %s is %d, not %d", i, what, found[i], wanted[i]);
    return true;
}

bool test_error(const char *file, int line, const char *what, GLenum expected) {
    GLenum error = glGetError();
    return test_check(file, line, error == expected, "%s: the GL error is %#x, not %#x", what, error, expected);
}

bool test_rect(const char *file, int line, int x, int y, int width, int height, int tolerance, const int expected[4]) {
    /* An unlikely value, so that a read that does nothing cannot pass for black. */
    size_t size = (size_t)width * height * 4;
    GLubyte *pixels = memset(malloc(size), 0xa7, size);
    glReadPixels(x, y, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    bool holds = true;
    for (int i = 0; holds && i < width * height * 4; i++) {
        const GLubyte *pixel = &pixels[i / 4 * 4];
        holds = test_check(file, line, abs(pixels[i] - expected[i % 4]) <= tolerance,
                           "pixel (%d, %d) is %d %d %d %d, not %d %d %d %d", x + i / 4 % width, y + i / 4 / width,
                           pixel[0], pixel[1], pixel[2], pixel[3], expected[0], expected[1], expected[2], expected[3]);
    }
    free(pixels);
    return holds;
}

GLint get_integer(GLenum name) {
    GLint value = -12345;
    glGetIntegerv(name, &value);
    return value;
}

void *guarded_bytes(size_t size) {
    size_t page = sysconf(_SC_PAGESIZE), usable = (size + page - 1) / page * page;
    char *start = mmap(NULL, usable + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(start != MAP_FAILED && mprotect(start + usable, page, PROT_NONE) == 0);
    return start + usable - size;
}

static void make_context(void) {
    static GLubyte pixels[TEST_SIZE * TEST_SIZE * 4];
    const int attributes[] = {
        OSMESA_PROFILE, test_is_core ? OSMESA_CORE_PROFILE : OSMESA_COMPAT_PROFILE,
        OSMESA_CONTEXT_MAJOR_VERSION, 3,
        OSMESA_CONTEXT_MINOR_VERSION, 3,
        OSMESA_DEPTH_BITS, 24,
        OSMESA_STENCIL_BITS, 8,
        OSMESA_ACCUM_BITS, test_is_core ? 0 : 16,
        0,
    };
    REQUIRE(OSMesaMakeCurrent(OSMesaCreateContextAttribs(attributes, NULL), pixels, GL_UNSIGNED_BYTE, TEST_SIZE, TEST_SIZE));
}

static bool passes(const struct test_case *test) {
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_A_CASE);
        test_is_core = test->context == TEST_CORE_PROFILE;
        if (test->context != TEST_NO_CONTEXT) make_context();
        test->body();
        if (test->context != TEST_NO_CONTEXT) test_error(HERE, "at the end of the case", GL_NO_ERROR);
        exit(failures > 0);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child) return false;
    if (WIFSIGNALED(status)) fprintf(stderr, "# %s: %s\n", test->name, strsignal(WTERMSIG(status)));
    return status == 0;
}

static bool is_selected(const char *name, char **names) {
    if (!*names) return true;
    while (*names && strcmp(*names, name) != 0) names++;
    return *names;
}

int main(int argc, char **argv) {
    int run = 0, failed = 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (const struct test_case *test = cases; test < cases + case_count; test++) {
        if (argc > 1 && !is_selected(test->name, argv + 1)) continue;
        bool passed = passes(test);
        failed += !passed;
        printf("%sok %d - %s%s\n", passed ? "" : "not ", ++run, test->name, test->context == TEST_CORE_PROFILE ? " (core)" : "");
    }
    printf("1..%d\n", run);
    return failed > 0 || run == 0;
}
