/* Clearing and reading back, which most other tests rest on. */
#include "harness.h"

TEST_BOTH(clear_fills_the_buffer) {
    glClearColor(1, 0.2f, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_RECT(0, 0, TEST_SIZE, TEST_SIZE, 255, 51, 0, 255);
}

TEST_BOTH(an_unknown_bit_is_refused) { CHECK_ERROR(GL_INVALID_VALUE, glClear(1)); }
