/* The randomness that programs seed their generators with. */
#include <sys/random.h>
#include <unistd.h>

#include "clock.h"

/* SplitMix64. Each thread has the sequence to itself, so that their order does not matter. */
static uint32_t next_random(void) {
    static THREAD_LOCAL uint64_t state;
    uint64_t bits = state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

static void fill(unsigned char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) bytes[i] = next_random();
}

ssize_t getrandom(void *buffer, size_t size, unsigned flags) {
    if (CALLER == EXEMPT) return NEXT(getrandom)(buffer, size, flags);
    fill(buffer, size);
    return size;
}

int getentropy(void *buffer, size_t size) {
    if (CALLER == EXEMPT) return NEXT(getentropy)(buffer, size);
    fill(buffer, size);
    return 0;
}

/* libstdc++'s std::random_device, which would ask the processor. */
unsigned random_device_value(void *device) __asm__("_ZNSt13random_device9_M_getvalEv");
unsigned random_device_value(void *device) {
    (void)device;
    return next_random();
}
