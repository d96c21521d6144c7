/* The program's floating-point environment, locale and settings. */
#include "scene.h"

#include <fenv.h>
#include <ferrogl.h>
#include <locale.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __x86_64__
#include <xmmintrin.h>
enum { FLUSH_TO_ZERO = 0x8040, STICKY_FLAGS = 0x3f };
static unsigned control(void) { return _mm_getcsr() & ~STICKY_FLAGS; }
static void flush_to_zero(void) { _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO); }
#else
static unsigned control(void) { return __builtin_aarch64_get_fpcr(); }
static void flush_to_zero(void) { __builtin_aarch64_set_fpcr(control() | 1 << 24); }
#endif

/* The frame of a process that has changed nothing. Its threads must not be the ones that the test then uses. */
static uint64_t usual_frame(void) {
    int ends[2];
    uint64_t hash = 0;
    setenv("FERROGL_THREADS", "2", 1);
    REQUIRE(pipe(ends) == 0);
    if (fork() == 0) hash = draw_scene(open_canvas(NULL), 3), _exit(write(ends[1], &hash, sizeof hash) < 0);
    close(ends[1]);
    REQUIRE(read(ends[0], &hash, sizeof hash) == sizeof hash);
    wait(NULL);
    return hash;
}

static void check_unchanged(uint64_t expected) {
    unsigned before = control();
    struct canvas *canvas = open_canvas(NULL);
    CHECK(draw_scene(canvas, 3) == expected);
    close_canvas(canvas);
    CHECK_EQ(control(), before);
}

TEST_BARE(the_rounding_mode_changes_nothing) {
    uint64_t expected = usual_frame();
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (size_t mode = 0; mode < COUNT(modes); mode++) fesetround(modes[mode]), check_unchanged(expected);
}

TEST_BARE(flushing_to_zero_changes_nothing) {
    uint64_t expected = usual_frame();
    flush_to_zero(), check_unchanged(expected);
}

TEST_BARE(enabled_traps_raise_no_signal) {
    uint64_t expected = usual_frame();
    feenableexcept(FE_ALL_EXCEPT), check_unchanged(expected);
    open_canvas(NULL);
    glBegin(GL_POINTS);
    glColor3ub(1, 2, 3), glColor3d(.1, 1e300, 1e-300), glNormal3i(1, 2, 3), glVertex2d(.1, 1e300), glVertex2i(1 << 30 | 1, 0);
    glEnd(), glFinish();
    fedisableexcept(FE_ALL_EXCEPT);
}

TEST_BARE(a_decimal_comma_changes_nothing) {
    char folder[] = "/tmp/ferrogl-locale-XXXXXX", command[200];
    uint64_t expected = usual_frame();
    REQUIRE(mkdtemp(folder));
    snprintf(command, sizeof command, "localedef -i de_DE -f ISO-8859-1 %s/de_DE", folder);
    CHECK(system(command) == 0 && setenv("LOCPATH", folder, 1) == 0 && setlocale(LC_ALL, "de_DE"));
    check_unchanged(expected);
    CHECK(strcmp(localeconv()->decimal_point, ",") == 0);
    snprintf(command, sizeof command, "rm -r %s", folder);
    CHECK(system(command) == 0);
}

TEST_BARE(a_bad_setting_gets_one_line_and_the_default) {
    const char *names[] = {"FERROGL_THREADS", "FERROGL_SIMD", "FERROGL_DEBUG"};
    char text[1000] = "";
    uint64_t expected = usual_frame();
    FILE *errors = tmpfile();
    REQUIRE(errors && dup2(fileno(errors), STDERR_FILENO) >= 0);
    for (size_t name = 0; name < COUNT(names); name++) setenv(names[name], "plenty", 1);
    check_unchanged(expected), check_unchanged(expected);
    rewind(errors);
    size_t length = fread(text, 1, sizeof text - 1, errors), lines = 0;
    while (length--) lines += text[length] == '\n';
    CHECK_THAT(lines == COUNT(names), "stderr has: %s", text);
    for (size_t name = 0; name < COUNT(names); name++) CHECK(strstr(text, names[name]));
    CHECK(ferroglGetThreadCount() >= 1);
}
