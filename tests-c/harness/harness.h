/* A test file is a list of cases. Each runs in a process of its own, and the results are printed as TAP.
 *
 *     #include "harness.h"
 *
 *     TEST(clear_fills_the_buffer) {
 *         glClearColor(1, 0, 0, 1);
 *         glClear(GL_COLOR_BUFFER_BIT);
 *         CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 0, 0, 255);
 *     }
 *
 * A failed CHECK is reported and the case goes on; a failed REQUIRE ends it. A case with a context also fails if it
 * leaves a GL error behind. A test program given the names of cases runs only those. */
#ifndef HARNESS_H
#define HARNESS_H

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The width and height of a case's framebuffer: single-buffered RGBA8, with depth, stencil and accumulation. */
enum { TEST_SIZE = 64 };

#define TEST(name) TEST_IN(name, TEST_COMPATIBILITY)
#define TEST_CORE(name) TEST_IN(name, TEST_CORE_PROFILE)
/* Runs once in each profile; `test_is_core` tells which. */
#define TEST_BOTH(name) TEST_IN(name, TEST_COMPATIBILITY | TEST_CORE_PROFILE)
/* Starts with no context. */
#define TEST_BARE(name) TEST_IN(name, TEST_NO_CONTEXT)

#define CHECK(condition) test_check(HERE, (condition), "%s", #condition)
/* Like CHECK, with a printf message in place of the condition's text. */
#define CHECK_THAT(condition, ...) test_check(HERE, (condition), __VA_ARGS__)
#define REQUIRE(condition) (CHECK(condition) ? (void)0 : test_abandon())
#define CHECK_EQ(actual, expected) test_equal(HERE, #actual, (long long)(actual), (long long)(expected))
#define CHECK_NEAR(actual, expected, tolerance) test_near(HERE, #actual, (actual), (expected), (tolerance))
#define CHECK_BYTES(actual, expected, size) test_bytes(HERE, #actual, (actual), (expected), (size))
/* Checks that no error is pending, makes the call, and checks the error that it raises. */
#define CHECK_ERROR(expected, call) \
    (test_error(HERE, "before " #call, GL_NO_ERROR), (void)(call), test_error(HERE, #call, (expected)))
/* These read the current read buffer as RGBA bytes, through the pack state that the case has set. */
#define CHECK_PIXEL(x, y, ...) CHECK_RECT(x, y, 1, 1, __VA_ARGS__)
#define CHECK_RECT(x, y, width, height, ...) CHECK_RECT_NEAR(x, y, width, height, 0, __VA_ARGS__)
#define CHECK_RECT_NEAR(x, y, width, height, tolerance, ...) \
    test_rect(HERE, (x), (y), (width), (height), (tolerance), (const int[4]){__VA_ARGS__})

#define COUNT(array) (sizeof(array) / sizeof *(array))

extern bool test_is_core;

/* glGetIntegerv of a single value. */
GLint get_integer(GLenum name);
/* `size` zeroed bytes that end where an inaccessible page begins. */
void *guarded_bytes(size_t size);

/* The rest is what the macros expand to. */

enum { TEST_NO_CONTEXT = 1, TEST_COMPATIBILITY = 2, TEST_CORE_PROFILE = 4 };

#define TEST_IN(name, contexts)                                                                                 \
    static void name(void);                                                                                     \
    __attribute__((constructor)) static void register_##name(void) { test_register(#name, name, (contexts)); } \
    static void name(void)

#define HERE __FILE__, __LINE__

void test_register(const char *name, void (*body)(void), int contexts);
_Noreturn void test_abandon(void);
__attribute__((format(printf, 4, 5))) bool test_check(const char *file, int line, bool holds, const char *format, ...);
bool test_equal(const char *file, int line, const char *what, long long actual, long long expected);
bool test_near(const char *file, int line, const char *what, double actual, double expected, double tolerance);
bool test_bytes(const char *file, int line, const char *what, const void *actual, const void *expected, size_t size);
bool test_error(const char *file, int line, const char *what, GLenum expected);
bool test_rect(const char *file, int line, int x, int y, int width, int height, int tolerance, const int expected[4]);

#endif
